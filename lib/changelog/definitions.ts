// The link definitions that make a changelog's headings links, as in Keep a Changelog.
import { movedOn, type ReleaseFacts } from './form';
import { LINK_DEFINITION } from './sections';
import { readTitle } from './titles';

/** An address that compares the last release with HEAD, in its parts. */
const UP_TO_HEAD = /^(.*\/compare\/)(.+?)(\.{2,3})(HEAD|main|master|develop|dev|trunk)$/;

/** Markdown's "[1.2.0]: address", or reStructuredText's ".. _1.2.0: address". */
const ANY_DEFINITION = /^(?:\[|\.\. _`?)([^\]`:\r\n]+)(?:\]|`?):[ \t]*(\S+).*/gm;

/** The addresses for the release, and for what comes after it. */
export function splitComparison(address: string, tag: string): { released: string; unreleased: string } | undefined {
  const [, start, previous, dots, head] = UP_TO_HEAD.exec(address) ?? [];
  if (start) return { released: start + previous + dots + tag, unreleased: start + tag + dots + head };
  // Before the first release there is nothing to compare with.
  const [, home, branch] = /^(.*)\/(?:commits|tree)\/([\w-]+)\/?$/.exec(address) ?? [];
  return home ? { released: `${home}/commits/${tag}`, unreleased: `${home}/compare/${tag}...${branch}` } : undefined;
}

function definitionOf(text: string, version: string): RegExpExecArray | undefined {
  const isOwn = ([, label = '']: RegExpExecArray): boolean => label.replace(/^(?:version |v)/i, '') === version;
  return [...text.matchAll(ANY_DEFINITION)].find(isOwn);
}

export interface Neighbours {
  /** The version of the newest release in the file. */
  newest?: string;
  /** The version that the entry's heading had while it waited, such as 1.3.0-dev. */
  waiting?: string;
  isOldestFirst: boolean;
  lineEnd: string;
}

/** The link of "Unreleased" moves on, and the release gets the comparison that it had. */
function withUnreleasedMoved(
  text: string,
  { version, tag }: ReleaseFacts,
  label: string | undefined,
  lineEnd: string,
): string {
  const isNext = ([, name = '']: RegExpExecArray): boolean => {
    const title = readTitle(name);
    return title.isUnreleased && !title.version;
  };
  const definitions = [...text.matchAll(LINK_DEFINITION)];
  const unreleased =
    definitions.find(([, name = '']) => /^unreleased$/i.test(name)) ??
    definitions.find((each) => isNext(each) && text.includes(`# [${each[1]}]`));
  const own = definitionOf(text, version);
  return text.replace(LINK_DEFINITION, (line: string, _label: string, address: string, index: number) => {
    const links = splitComparison(address, tag);
    if (links && index === own?.index) return line.replace(address, () => links.released);
    if (!links || index !== unreleased?.index) return line;
    const moved = line.replace(address, () => links.unreleased);
    return own || !label ? moved : `${moved}${lineEnd}[${label}]: ${links.released}`;
  });
}

/** Gives the release a definition like the newest release's, and next to it. */
function withOwnDefinition(
  text: string,
  facts: ReleaseFacts,
  { newest = '', isOldestFirst, lineEnd }: Neighbours,
): string {
  const model = definitionOf(text, newest);
  if (!model || definitionOf(text, facts.version)) return text;
  const { 0: line, 2: address = '', index } = model;
  const moved = movedOn(address, newest, facts);
  if (!moved) {
    facts.warn(`links ${newest} to an address without its version; define the link of ${facts.version} by hand`);
    return text;
  }
  const added = line.slice(0, line.lastIndexOf(address)).replace(newest, facts.version) + moved;
  const both = isOldestFirst ? line + lineEnd + added : added + lineEnd + line;
  return text.slice(0, index) + both + text.slice(index + line.length);
}

/** One such link says little, as a first release has nothing to be compared with. */
const isReleasePage = ([, label = '', address = '']: RegExpExecArray): boolean =>
  /^v?\d+\.\d/.test(label) && !address.includes('/compare/');

export function withDefinitions(text: string, facts: ReleaseFacts, neighbours: Neighbours): string {
  const { newest = '', waiting = '', lineEnd } = neighbours;
  const { version } = facts;
  if (version.replace(/\+.*/, '').includes('-'))
    return text.includes(`${version}]`) ? withOwnDefinition(text, facts, neighbours) : text;

  const kept = definitionOf(text, waiting);
  const renamed = kept ? text.slice(0, kept.index) + text.slice(kept.index).replace(waiting, version) : text;
  // The release takes over the comparison of "Unreleased", unless the releases link to pages of another kind.
  const [, label = version, address = ''] = definitionOf(text, newest) ?? [];
  const isComparison =
    !address || [...text.matchAll(LINK_DEFINITION)].filter(isReleasePage).length < 2 || address.includes('/compare/');
  const ownLabel = label === version ? label : label.replace(newest, version);
  const moved = withUnreleasedMoved(renamed, facts, isComparison ? ownLabel : undefined, lineEnd);
  return withOwnDefinition(moved, facts, neighbours);
}
