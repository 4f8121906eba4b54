// The licence sections of a README in Markdown, reST, AsciiDoc, HTML or plain text.

const TITLE =
  /^(?:(?:the|software|project|open source|copyright|copyrights|legal|authors?|credits?|contributing|disclaimer|information|info|terms|notice|agreement|and|amp|mit|isc|bsd|apache|gpl|warranty) )*(?:licen[sc](?:es?|ing)|copying|copyright)(?: (?:and|amp|copyright|legal|credits?|authors?|information|info|terms|notice|agreement|attributions?|disclaimer|contributing|contributions?|acknowledge?ments|mit|isc))*$/;

interface ReadmeHeading {
  title: string;
  level: number;
}

const UNDERLINES = '=-~^*#+';
/** Below every real heading, so that any of them ends such a section. */
const LABEL = 9;

function headingAt(lines: readonly string[], i: number): ReadmeHeading | undefined {
  const line = lines[i]?.trim() ?? '';
  if (!line || line.length > 200) return undefined;
  const [, marks, level, title] = /^(?:(#{1,6}|={1,6}(?= ))|<h([1-6])[^>]*>)(.*\w.*)/i.exec(line) ?? [];
  if (title) return { title, level: marks?.length ?? Number(level) };
  const underline = /^\s*([=\-~^*#+])\1{2,}\s*$/.exec(lines[i + 1] ?? '')?.[1];
  if (underline) return { title: line, level: UNDERLINES.indexOf(underline) + 1 };
  return /^(?:\*\*[^*]+\*\*:?|[A-Z][A-Z &]+:?|Licen[sc]e:?)$/.test(line) && !lines[i - 1]?.trim()
    ? { title: line, level: LABEL }
    : undefined;
}

function isAboutLicense({ title }: ReadmeHeading): boolean {
  const words = title
    .replace(/\]\([^)]*\)|<[^>]*>|:\w+:/g, ' ')
    .toLowerCase()
    .match(/[a-z]+/g);
  return TITLE.test(words?.join(' ') ?? '');
}

/** A line such as "License: MIT" or "Released under the MIT License." counts anywhere outside code. */
const ONE_LINE =
  /^\W{0,8}(?:licen[sc]e\W{0,4}:|(?:(?:this \w+|it|\S+) is )?(?:dual[ -])?(?:licen[sc]ed|released|distributed) under\b)/i;

/** Each section, with the number of its first line. */
export function licenseSections(text: string): { text: string; line: number }[] {
  const lines = text.replace(/<\/h[1-6]>/gi, ' ').split('\n');
  const sections: { text: string; line: number }[] = [];
  let level = 0;
  let fenced = false;
  lines.forEach((line, i) => {
    if (/^\s*(?:```|~~~\w)/.test(line)) fenced = !fenced;
    const heading = fenced ? undefined : headingAt(lines, i);
    const current = sections.at(-1);
    // A licence's own title, or a paragraph in capitals, does not end its section.
    if (heading && heading.level <= level && heading.level !== LABEL) level = 0;
    if (level > 0 && current) current.text += `\n${line}`;
    else if ((heading && isAboutLicense(heading)) || (!fenced && ONE_LINE.test(line))) {
      level = heading?.level ?? 0;
      sections.push({ text: line, line: i + 1 });
    }
  });
  return sections;
}
