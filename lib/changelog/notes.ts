// The notes of a release, through a Handlebars template.
import { resolve } from 'node:path';
import type { Checkout } from '../project/checkout';
import type { Unit } from '../project/unit';
import { DuatError, excerpt, reasonOf } from '../system/errors';
import { readBytes, readNamed, statOf } from '../system/files/read';
import { readTemplate } from '../system/files/starters';
import { requireUnicode } from '../system/formats/encoding';
import { handlebars } from '../system/handlebars';
import { formatTime } from '../system/time';
import type { CommittedChange, RaiseRules } from '../version/conventional';
import { asRst, asRstBlocks } from './body';
import { allEntries, currentEntry, type Entry } from './entries';
import { changelogPath, readEntry } from './file';
import { groupsOf, type Group } from './groups';
import { issueAddress, linksOf, type Links } from './links';
import { asBlocks, asMarkdown, asName, indentLaterLines, oneLine } from './markdown';

export interface ChangelogOptions {
  /** Every release in the history, and not only the latest entry. */
  all?: boolean;
  /** A Handlebars file that lays out one release, in place of the usual layout. */
  template?: string;
  /** The file whose entry is given for a release at HEAD. The default is the one that `cut` writes. */
  changelog?: string;
}

const DEFAULT_TEMPLATE = 'changelog.md.hbs';

/** How the words of commits are written. */
interface Style {
  line(text: string, links?: Links): string;
  blocks(text: string, links?: Links): string[];
  name(tag: string): string;
  links?: Links;
}

/** For a tag's message, which git shows as it is. */
const PLAIN: Style = {
  line: oneLine,
  name: oneLine,
  blocks: (text) => [text.replace(/(?![\n\t])\p{Cc}/gu, '').trim()],
};

const RST: Style = { line: asRst, name: asRst, blocks: asRstBlocks };

function describeChange(change: CommittedChange, { line, blocks, links }: Style): object {
  const { type, scope, subject, breakingNote, commit } = change;
  const named: string[] = subject.match(/#\d+/g) ?? [];
  const closes = change.closes.filter((issue) => !named.includes(issue));
  return {
    type,
    scope: line(scope),
    subject: line(subject, links),
    // In the usual layout, each block stands inside a list's item.
    notes: breakingNote ? blocks(breakingNote, links).map((block) => indentLaterLines(block, 2)) : [],
    closes: closes.map((issue) => {
      const url = links ? issueAddress(issue, links) : '';
      return { name: line(url ? issue.replace(/^\w+:\/\/[^/]*\/(.*?)(?:\/-)?\/issues\//, '$1#') : issue), url };
    }),
    commit: { id: commit, short: commit.slice(0, 7), url: links && commit ? links.commit + commit : '' },
  };
}

/** A template's data. */
function describeEntry({ release }: Entry, groups: readonly Group[], style: Style): object {
  const { previous, tag = '' } = release ?? {};
  return {
    version: release?.version ?? '',
    tag: style.name(tag),
    date: release ? dateOf(release.time) : '',
    groups: groups.map(({ title, changes }) => ({
      title,
      changes: changes.map((each) => describeChange(each, style)),
    })),
    comparison: {
      name: previous ? style.name(`${previous}...${tag}`) : '',
      url: (previous && style.links?.compare(previous, tag)) ?? '',
    },
  };
}

const dateOf = (seconds: number): string => formatTime(seconds).replace(/T.*/, '');

/** Each gives an entry's notes, which end in one line break. With nothing unreleased, they are empty. */
export interface NotesWriter {
  markdown(entry: Entry, rules: RaiseRules): string;
  plain(entry: Entry, rules: RaiseRules): string;
  /** The layout is Markdown's still, but each text is reStructuredText. */
  rst(entry: Entry, rules: RaiseRules): string;
  hasOwnLayout: boolean;
}

export async function notesWriter(checkout: Checkout, template?: string): Promise<NotesWriter> {
  const name = template ?? DEFAULT_TEMPLATE;
  const bytes = template ? readNamed(resolve(checkout.context.cwd, template), name) : readTemplate(name);
  const source = requireUnicode(bytes, name).replace(/\r\n?/g, '\n');
  // A misspelt name is an error, and not an empty text.
  const render = handlebars().compile(source, { noEscape: true, strict: true });
  const links = linksOf(await checkout.repository().remote());

  function write(entry: Entry, rules: RaiseRules, style: Style): string {
    const groups = groupsOf(entry, rules);
    const data = describeEntry(entry, groups, style);
    try {
      const notes = render(data).trim();
      return notes && (entry.release || groups.length > 0) ? `${notes}\n` : '';
    } catch (error) {
      const reason = reasonOf(error)
        .replace(' in [object Object] - ', ', at line ')
        .replace(/\n[^]*\n/, ' ');
      throw new DuatError(`cannot render ${name}: ${excerpt(reason, 200)}`, { cause: error });
    }
  }

  return {
    markdown: (entry, rules) => write(entry, rules, { line: asMarkdown, blocks: asBlocks, name: asName, links }),
    plain: (entry, rules) => write(entry, rules, PLAIN),
    rst: (entry, rules) => write(entry, rules, RST),
    hasOwnLayout: Boolean(template),
  };
}

/** What the changelog file says of a release. Someone may have written or edited it by hand. */
function storedNotes(unit: Unit, version: string, named: string | undefined): string | undefined {
  const path = changelogPath(unit, named);
  return path && statOf(path) ? readEntry(readBytes(path), version, path)?.whole : undefined;
}

export async function changelogText(unit: Unit, { all, template, changelog }: ChangelogOptions): Promise<string> {
  const writer = await notesWriter(unit.checkout, template);
  const markdown = (entry: Entry): string => writer.markdown(entry, unit.settings());
  if (all) return (await allEntries(unit)).map(markdown).filter(Boolean).join('\n');
  const entry = await currentEntry(unit);
  const stored = entry.release && !template ? storedNotes(unit, entry.release.version, changelog) : undefined;
  return stored ?? markdown(entry);
}
