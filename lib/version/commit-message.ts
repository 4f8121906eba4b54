// What one commit message says, by the Conventional Commits rules and as git hosts write messages.

/** One thing that a commit did. A squashed commit may list several. */
export interface Change {
  /** In lower case; empty when the line is not conventional. */
  type: string;
  scope: string;
  subject: string;
  isBreaking: boolean;
  /** The text of its BREAKING CHANGE footers. */
  breakingNote: string;
}

/** What a revert names: commits by their ids, and one by its first line. */
export interface Reverted {
  ids: string[];
  title?: string;
}

const HEADER = /^(\w+)(?:\((.*?)\))?(!)?: +(.*)/;

/** Any other word before a colon is more likely a part of the program, as in "parser: accept tabs". */
const TYPES = /^(?:feat|fix|perf|revert|security|deps|docs?|style|refactor|tests?|build|ci|chore|release)$/;

/** Azure DevOps puts this before a pull request's title. */
const AZURE_PREFIX = /^Merged PR \d+: /;

/** A first line that GitHub, GitLab or Bitbucket wrote. The pull request's title is the next paragraph. */
const HOST_MERGE =
  /^(?:Merge pull request #\d+ |Merge branch '.+' into '|Merged in \S+ \(pull request #\d+\)|Pull request #\d+: )/;

/** How hosts end the title of a squashed pull request. */
const SQUASH_MARK = /\([#!]\d+\)$/;

const BREAKING_FOOTER = /^BREAKING[ -]CHANGES?:(?: +|$)/;
const OTHER_FOOTER = /^(?:[A-Z][a-z]*(?:-[A-Za-z]+)+: |(?:Closes|Fixes|Resolves|Refs?)(?:: | #| https?:)|-{3,}$)/;

/** The answer that people give when a pull request's template asks. */
const NOTHING = /^(?:none|no|n\/a|nothing|-)\.?$/i;

/** A line that ends so is a sentence that was wrapped, and the next line is its rest. */
const UNFINISHED = / (?:a|an|the|no|not|any|as|with|without|of|is|for|like|says?)$/;

/** Code, a template's comments, and the release notes that update bots paste in. */
const QUOTED_BLOCKS = [
  { opens: /^\s*```[^`]*$/, closes: /^\s*```/ },
  { opens: /^\s*<details(?!.*<\/details>)/, closes: /<\/details>/ },
  { opens: /^\s*<!--(?!.*-->)/, closes: /-->/ },
];

/**
 * The lines of a message, with quoted blocks indented so that no pattern fits them. A block that is never closed hides
 * nothing.
 */
function ownLines(message: string): string[] {
  const lines = message
    .trim()
    .split('\n')
    .map((line) => line.trimEnd());
  const kinds = new Set(QUOTED_BLOCKS);
  for (let start = 1; start < lines.length; start++) {
    const kind = [...kinds].find(({ opens }) => opens.test(lines[start] ?? ''));
    if (!kind) continue;
    let end = start + 1;
    while (end < lines.length && !kind.closes.test(lines[end] ?? '')) end++;
    if (end === lines.length) {
      kinds.delete(kind);
      continue;
    }
    for (let inner = start; inner <= end; inner++) lines[inner] = `  ${lines[inner]}`;
    start = end;
  }
  return lines;
}

function breakingNotes(body: readonly string[]): string[] {
  const notes = [];
  for (const [index, line] of body.entries()) {
    if (!BREAKING_FOOTER.test(line) || UNFINISHED.test(body[index - 1] ?? '')) continue;
    const lines = [line.replace(BREAKING_FOOTER, '')];
    for (let next = index + 1; next < body.length; next++) {
      const text = body[next] ?? '';
      if (BREAKING_FOOTER.test(text) || OTHER_FOOTER.test(text)) break;
      lines.push(text);
    }
    const note = lines
      .join('\n')
      .replace(/<!--[^]*?-->/g, '')
      .trim();
    if (note && !NOTHING.test(note.split('\n')[0] ?? '')) notes.push(note);
  }
  return notes;
}

function changeOf([title = '', ...body]: readonly string[]): Change {
  const [, word = '', scope = '', bang, subject = ''] = HEADER.exec(title) ?? [];
  const type = word.toLowerCase();
  const isTitleFooter = BREAKING_FOOTER.test(title);
  const notes = breakingNotes(body);
  const breaking = {
    isBreaking: bang !== undefined || isTitleFooter || notes.length > 0,
    breakingNote: notes.join('\n\n'),
  };
  if (TYPES.test(type) || bang) return { type, scope, subject, ...breaking };
  return { type: '', scope: '', subject: title.replace(BREAKING_FOOTER, ''), ...breaking };
}

/** The messages in the text that `git merge --squash` proposes. Each is indented, below its commit's header. */
function squashedByGit(lines: readonly string[]): string[][] {
  const entries = lines
    .join('\n')
    .split(/^commit [0-9a-f]{40,64}\b.*$/m)
    .slice(1);
  return entries.map((entry) => ownLines(entry.replace(/^\S.*$|^ {4}/gm, '')));
}

/** Parts a squashed pull request into its title and the messages that it lists. A list further down is prose. */
function splitSquash(lines: readonly string[], isFromHost: boolean): string[][] {
  const [title = '', ...body] = lines;
  const bullet = /^[*-] /.exec(body.find(Boolean) ?? '')?.[0];
  const hasOwnType = changeOf([title]).type !== '';
  if (!bullet || (hasOwnType && !isFromHost && !SQUASH_MARK.test(title))) return [[...lines]];
  const parts = [[title]];
  for (const line of body) {
    const part = parts.at(-1) as string[];
    // A list inside one of the messages follows that message's text. The squash's own items follow a blank line or each
    // other.
    const startsMessage = line.startsWith(bullet) && (part.length === 1 || part.at(-1) === '');
    if (startsMessage) parts.push([line.slice(bullet.length)]);
    else part.push(line);
  }
  return parts;
}

/** The message's lines from its real title on, and whether a host has put something before that. */
function withoutHostLines(message: string): { lines: string[]; isFromHost: boolean } {
  const [first = '', ...rest] = ownLines(message);
  if (AZURE_PREFIX.test(first)) return { lines: [first.replace(AZURE_PREFIX, ''), ...rest], isFromHost: true };
  if (!HOST_MERGE.test(first)) return { lines: [first, ...rest], isFromHost: false };
  if (first.startsWith('Pull request')) return { lines: [first.replace(HOST_MERGE, ''), ...rest], isFromHost: true };
  const start = rest.findIndex(Boolean);
  return { lines: start < 0 ? [first] : rest.slice(start), isFromHost: true };
}

/** The changes that a message tells of. The first is its title's. */
export function readChanges(message: string): Change[] {
  const { lines, isFromHost } = withoutHostLines(message);
  const listed = lines[0] === 'Squashed commit of the following:' ? squashedByGit(lines) : [];
  if (listed.length > 0) return listed.map(changeOf);
  const [title, ...items] = splitSquash(lines, isFromHost).map(changeOf);
  return [title as Change, ...items.filter(({ type, isBreaking }) => type || isBreaking)];
}

/** The first line that the author wrote. */
export const titleOf = (message: string): string => withoutHostLines(message).lines[0] ?? '';

/** What a message reverts, if it is a revert. */
export function readRevert(message: string): Reverted | undefined {
  if (!/revert|reapply/i.test(message)) return undefined;
  const title = titleOf(message);
  const quoted = /^(?:Revert|Reapply|revert(?:\(.*?\))?!?:) "(.*)"(?: \([#!]\d+\))?$/.exec(title)?.[1];
  const typed = /^revert(?:\(.*?\))?!?: +(.*)/i.exec(title)?.[1];
  // The text of a conventional revert may name its commits in a Refs footer.
  const mentions = message.matchAll(/^(?:This reverts commit|Refs:) ((?:[0-9a-f]{7,64}(?:, )?)+)/gm);
  const ids = [...mentions].flatMap(([, list = '']) => list.split(', ')).filter(Boolean);
  const isRevert = quoted !== undefined || typed !== undefined || (/^Revert\b/i.test(title) && ids.length > 0);
  return isRevert ? { ids, title: title.startsWith('Reapply') ? undefined : (quoted ?? typed) } : undefined;
}

/** The value of a `Release-As:` footer. */
export function readReleaseAs(message: string): string | undefined {
  if (!/release-as/i.test(message)) return undefined;
  const footers = ownLines(message)
    .slice(1)
    .flatMap((line) => /^Release-As: *(\S+)$/i.exec(line)?.[1] ?? []);
  return footers.at(-1);
}
