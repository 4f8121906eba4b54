// What one commit message says, by the Conventional Commits rules and as git hosts write messages.
import { stripVTControlCharacters } from 'node:util';

/** One thing that a commit did. A squashed commit may list several. */
export interface Change {
  /** In lower case; empty when the line is not conventional. */
  type: string;
  scope: string;
  subject: string;
  isBreaking: boolean;
  /** The text of its BREAKING CHANGE footers. */
  breakingNote: string;
  /** The issues that it closes, such as `#7` or `acme/widget#7`. */
  closes: string[];
  /** Of a squash whose title has a type: the commits that its body lists. They are only its history. */
  drafts?: Change[];
}

/** Words that a project uses as types, beside the usual ones. */
export type OwnTypes = readonly string[];

/** What a revert names: commits by their ids, and one by its first line. */
export interface Reverted {
  ids: string[];
  title?: string;
}

const HEADER = /^(\w[\w-]*)(?:\((.*?)\))?(!)?: +(.*)/;

/** Emoji and their codes, such as `:bug:`. Unicode's own class of them takes long to compile. */
const LEADING_EMOJI = /^(?:(?::[\w+-]+:|[\u203c-\u2bff\u3030-\u3299\u{1f000}-\u{1faff}]|\u200d|\ufe0f) *)+/u;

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

/** These words close the issues that follow them, on GitHub and GitLab. */
const ISSUE = String.raw`(?:[\w.-]{1,100}/[\w.-]{1,100})?#\d{1,9}\b|https?://[^\s<>]{1,300}/issues/\d{1,9}\b`;
const CLOSING = new RegExp(
  String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +((?:${ISSUE})(?:(?:,? +and +|, *| +)(?:${ISSUE})){0,50})`,
  'gi',
);

/** Below a title, such a line starts something new, also where the blank line was forgotten. */
const NO_CONTINUATION = /^(?:\s*[*+-] |\s*\d+[.)] |[\w-]+(?:\(.*?\))?!?: |\0|$)/;

/** Goes before each line of a quoted block. No message can hold it. */
const QUOTED = '\0';

const unquoted = (lines: readonly string[]): string => lines.join('\n').replaceAll(QUOTED, '');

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
 * The lines of a message, with quoted blocks marked so that no pattern fits them. A block that is never closed hides
 * nothing.
 */
function ownLines(message: string): string[] {
  const lines = (message.includes('\x1b') ? stripVTControlCharacters(message) : message)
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
    for (let inner = start; inner <= end; inner++) lines[inner] = QUOTED + lines[inner];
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
    // A comment is a template's hint, unless it is inside code. The first line's indent may make it code.
    const note = unquoted(lines)
      .replace(/(```[^]*?```|`[^`\n]*`)|<!--[^]*?-->/g, '$1')
      .replace(/^\s*\n/, '')
      .trimEnd();
    if (note && !NOTHING.test(note.split('\n')[0]?.trim() ?? '')) notes.push(note);
  }
  return notes;
}

function closedIssues(body: readonly string[]): string[] {
  const own = body.filter((line) => !line.startsWith(QUOTED) && !line.startsWith('>') && /#\d|\/issues\//.test(line));
  if (own.length === 0) return [];
  const lists = own
    .join('\n')
    .replace(/`[^`\n]*`/g, '')
    .matchAll(CLOSING);
  return [...new Set([...lists].flatMap(([, list = '']) => list.match(new RegExp(ISSUE, 'g')) ?? []))];
}

/** Joins a title that was wrapped, as git does for a subject. */
function unwrapTitle([first = '', ...rest]: readonly string[]): string[] {
  const endsTitle = (line: string): boolean =>
    NO_CONTINUATION.test(line) || BREAKING_FOOTER.test(line) || OTHER_FOOTER.test(line);
  const found = SQUASH_MARK.test(first) ? 0 : rest.findIndex(endsTitle);
  const end = found < 0 ? rest.length : found;
  return [[first, ...rest.slice(0, end).map((line) => line.trim())].join(' '), ...rest.slice(end)];
}

function changeOf(lines: readonly string[], ownTypes: OwnTypes): Change {
  const [title = '', ...body] = unwrapTitle(lines);
  const [, word = '', scope = '', bang, subject = ''] = HEADER.exec(title.replace(LEADING_EMOJI, '')) ?? [];
  const type = word.toLowerCase();
  const notes = breakingNotes(lines.slice(1));
  const rest = {
    isBreaking: bang !== undefined || BREAKING_FOOTER.test(title) || notes.length > 0,
    breakingNote: notes.join('\n\n'),
    closes: closedIssues(body),
  };
  if (TYPES.test(type) || ownTypes.includes(type) || bang) return { type, scope, subject, ...rest };
  return { type: '', scope: '', subject: title.replace(BREAKING_FOOTER, ''), ...rest };
}

/** The messages in the text that `git merge --squash` proposes. Each is indented, below its commit's header. */
function squashedByGit(lines: readonly string[]): string[][] {
  const entries = unquoted(lines)
    .split(/^commit [0-9a-f]{40,64}\b.*$/m)
    .slice(1);
  return entries.map((entry) => ownLines(entry.replace(/^\S.*$|^ {4}/gm, '')));
}

/** The messages that a squashed pull request lists at the start of its body. A list further down is prose. */
function listedMessages(body: readonly string[]): string[][] {
  const bullet = /^[*-] /.exec(body.find(Boolean) ?? '')?.[0];
  if (!bullet) return [];
  const messages: string[][] = [];
  let hasFooter = false;
  for (const [index, line] of body.entries()) {
    const message = messages.at(-1);
    // A list inside one of the messages follows that message's text. The squash's own items follow a blank line or each
    // other. After a footer, items without a blank line between them are that footer's list.
    const isFootersList = hasFooter && body[index + 1]?.startsWith(bullet) && !HEADER.test(line.slice(bullet.length));
    if (line.startsWith(bullet) && !isFootersList && (!message || message.length === 1 || message.at(-1) === '')) {
      messages.push([line.slice(bullet.length)]);
      hasFooter = false;
    } else {
      message?.push(line);
      hasFooter ||= BREAKING_FOOTER.test(line);
    }
  }
  return messages;
}

/**
 * A squash whose title has a type is one change. A footer at the very end is the squash's own, as in any commit, unless
 * it explains the "!" of the last draft.
 */
function asOneChange(title: Change, listed: readonly string[][], ownTypes: OwnTypes): Change {
  const drafts = listed.map((lines) => changeOf(lines, ownTypes));
  const hasOwnFooter = drafts.at(-1)?.breakingNote && !changeOf(listed.at(-1)?.slice(0, 1) ?? [], ownTypes).isBreaking;
  const isBreaking = title.isBreaking || Boolean(hasOwnFooter);
  const notes = isBreaking ? drafts.map(({ breakingNote }) => breakingNote).filter(Boolean) : [];
  const closes = closedIssues(listed.flat());
  return { ...title, isBreaking, breakingNote: [...new Set(notes)].join('\n\n'), closes, drafts };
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
export function readChanges(message: string, ownTypes: OwnTypes = []): Change[] {
  const { lines, isFromHost } = withoutHostLines(message);
  const read = (each: readonly string[]): Change => changeOf(each, ownTypes);
  const squashed = lines[0] === 'Squashed commit of the following:' ? squashedByGit(lines) : [];
  if (squashed.length > 0) return squashed.map(read);

  const [first = '', ...body] = unwrapTitle(lines);
  const listed = listedMessages(body);
  if (listed.length === 0) return [read(lines)];
  const title = read([first]);
  if (title.type) return [isFromHost || SQUASH_MARK.test(first) ? asOneChange(title, listed, ownTypes) : read(lines)];
  const items = listed.map(read);
  const counts = ({ type, isBreaking }: Change): boolean => type !== '' || isBreaking;
  const closes = items.filter((item) => !counts(item)).flatMap((item) => item.closes);
  return [{ ...title, closes }, ...items.filter(counts)];
}

export const withoutPullNumber = (title: string): string => title.replace(/ \([#!]\d+\)$/, '');

/** The first line that the author wrote. */
export const titleOf = (message: string): string => withoutHostLines(message).lines[0] ?? '';

/** What a message reverts, if it is a revert. */
export function readRevert(message: string): Reverted | undefined {
  if (!/revert|reapply/i.test(message)) return undefined;
  const title = titleOf(message).replace(LEADING_EMOJI, '');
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
