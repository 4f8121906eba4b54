// The parts of SPDX's texts that copies leave out. The package has plain texts, without SPDX's own markup for these.

type Span = [from: number, to: number];

/** Where the terms end, and advice, exhibits or a steward's notice begin. */
const APPENDIX =
  /^\W*(?:END OF TERMS AND CONDITIONS|(?:APPENDIX|ADDENDUM)\b|(?:EXHIBIT|Exhibit|Attachment) [A1I]\b|Appendix\b|How to (?:Apply|Use This)|Creative Commons (?:Notice|is not a party)|Standard License Header)/gm;

/** From the first pattern up to the second, which is no longer part of it. */
const PASSAGES: [id: RegExp, from: RegExp, to?: RegExp][] = [
  [/^LGPL-3/, /^\s*GNU GENERAL PUBLIC LICENSE\s+Version 3/m],
  [/^(?!LGPL-3)(?:[AL]?GPL|GFDL)-/, /^/, /\n\W*(?:0\. )?preamble/i],
  [/^CC.*-4\.0/, /^/, /By exercising the Licensed Rights/],
  [/^CC/, /CREATIVE COMMONS CORPORATION IS NOT/, /\n\n/],
  [/^Unlicense$/, /For more information/],
  [/^HPND(?:-sell-variant)?$/, /,? and that the name/, /\n\n/],
  [/^HPND(?:-sell-variant)?$/, /(?<=\n\n).{0,40}DISCLAIMS ALL/],
  [/^HPND(?:-sell-variant)?$/, /(?<=permission\. ).{0,40}makes no\s+representations/, /\n\n/],
  [/^(?:PHP|Apache-1)/, /This software consists of voluntary/],
  [/^OFL/, /^/, /PREAMBLE/],
];

const TITLE_WORDS = 14;

/** The leading lines that are short and no sentence: titles, versions, dates and copyright lines. */
function titleOf(text: string): Span {
  let end = 0;
  for (const paragraph of text.split(/(?<=\n\s*\n)/)) {
    const lines = paragraph.trim().split('\n');
    const isHeading = (line: string): boolean =>
      line.trim().split(/\s+/).length <= TITLE_WORDS || /^\W*copyright/i.test(line);
    if (
      !lines.every(isHeading) ||
      /\b(?:permission|permitted|may|must|shall|provided|granted|hereby|free to|you)\b/i.test(paragraph)
    )
      break;
    end += paragraph.length;
  }
  return [0, end < text.length / 2 ? end : 0];
}

export function optionalSpans(id: string, text: string): Span[] {
  const appendix = [...text.matchAll(APPENDIX)].find(({ index }) => index > text.length * 0.6);
  const passages = PASSAGES.filter(([ids]) => ids.test(id)).flatMap(([, from, to]): Span[] => {
    const start = text.search(from);
    const length = to ? text.slice(start).search(to) : text.length;
    return start < 0 || length < 0 ? [] : [[start, start + length]];
  });
  return [titleOf(text), [appendix?.index ?? text.length, text.length], ...passages];
}

/** A longer licence has terms among its disclaimers, and is not put together from parts. */
const LONGEST_SHORT_LICENSE = 3000;

/** The sentences of a short licence that disclaim warranty and liability. People swap these freely. */
export function disclaimerSpans(text: string): Span[] {
  const sentences = text.length > LONGEST_SHORT_LICENSE ? [] : [...text.matchAll(/[^]*?(?:[.!]\s|\n\s*\n|$)/g)];
  return sentences
    .filter(
      ([sentence]) =>
        /warrant|liable|damages|as.is/i.test(sentence) &&
        !/permission|permitted(?! by)|provided that|must/i.test(sentence),
    )
    .map(({ 0: sentence, index }) => [index, index + sentence.length]);
}
