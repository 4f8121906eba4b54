// The notes of a release, through a Handlebars template.
import { resolve } from 'node:path';
import type { Project } from '../project/project';
import { DuatError, excerpt, reasonOf } from '../system/errors';
import { readBytes } from '../system/files/read';
import { readTemplate } from '../system/files/starters';
import { requireUnicode } from '../system/formats/encoding';
import { handlebars } from '../system/handlebars';
import { formatTime } from '../system/time';
import { changesOf, type CommittedChange } from '../version/conventional';
import { allEntries, latestEntry, type Entry } from './entries';
import { linksOf, type Links } from './links';
import { asMarkdown } from './markdown';

export interface ChangelogOptions {
  /** Every release in the history, and not only the latest entry. */
  all?: boolean;
  /** A Handlebars file that lays out one release, in place of the usual layout. */
  template?: string;
}

const DEFAULT_TEMPLATE = 'changelog.md.hbs';

const BREAKING = 'Breaking changes';
const OTHER = 'Other changes';

/** The heading for each type that users feel, in order. A commit without a type may be anything, so it is shown. */
const TITLES = new Map([
  ['feat', 'Features'],
  ['fix', 'Fixes'],
  ['security', 'Security'],
  ['perf', 'Performance'],
  ['revert', 'Reverts'],
  ['deps', 'Dependencies'],
  ['', OTHER],
]);

/** The commit that `cut` makes. */
const RELEASE_COMMIT = /^Release v?\d+\.\d+\S*$/;

const groupOf = ({ isBreaking, type }: CommittedChange): string | undefined =>
  isBreaking ? BREAKING : TITLES.get(type);

/** Under any wording, a commit without a type that names the version only made the release. */
function isReleaseCommit({ type, subject }: CommittedChange, release: Entry['release']): boolean {
  const words = subject.split(' ');
  const namesVersion = release && (words.includes(release.version) || words.includes(release.tag));
  return RELEASE_COMMIT.test(subject) || (!type && namesVersion === true);
}

/** A pull request's title often repeats one of its commits. The newer one is kept, as it has the number. */
function withoutRepeats(changes: readonly CommittedChange[]): CommittedChange[] {
  const kept = new Map<string, CommittedChange>();
  for (const change of changes) {
    const key = JSON.stringify([groupOf(change), change.scope, change.subject.replace(/ \([#!]\d+\)$/, '')]);
    const first = kept.get(key);
    const notes = new Set([first?.breakingNote, change.breakingNote].filter(Boolean));
    kept.set(key, { ...(first ?? change), breakingNote: [...notes].join('\n\n') });
  }
  return [...kept.values()];
}

function describeChange({ type, scope, subject, breakingNote, commit }: CommittedChange, links?: Links): object {
  const paragraphs = breakingNote ? breakingNote.split(/\n{2,}|\n(?=\s*[-*] )/) : [];
  return {
    type,
    scope: asMarkdown(scope),
    subject: asMarkdown(subject, links),
    notes: paragraphs.map((paragraph) => asMarkdown(paragraph, links)),
    commit: { id: commit, short: commit.slice(0, 7), url: links ? links.commit + commit : '' },
  };
}

/** A template's data. Every text in it is Markdown already. */
function describeEntry({ release, commits }: Entry, links?: Links): { groups: object[] } & Record<string, unknown> {
  const all = commits.flatMap((commit) => changesOf(commit)).filter((change) => change.subject && !isReleaseCommit(change, release));
  // Git itself words a revert, so one says nothing of the project's habits.
  const isConventional = all.some(({ type, isBreaking }) => isBreaking || (type && type !== 'revert'));
  const changes = withoutRepeats(all);
  const titles = isConventional ? [BREAKING, ...TITLES.values()] : [''];
  const groups = titles.map((title) => ({
    title,
    changes: changes
      .filter((change) => !title || groupOf(change) === title)
      .map((change) => describeChange(change, links)),
  }));
  return {
    version: release?.version ?? '',
    tag: asMarkdown(release?.tag ?? ''),
    date: release ? formatTime(release.time).replace(/T.*/, '') : '',
    groups: groups.filter((group) => group.changes.length > 0),
  };
}

/**
 * Gives a function from an entry to its notes, which end in one line break. With nothing unreleased, they are empty.
 */
export async function notesWriter(project: Project, template?: string): Promise<(entry: Entry) => string> {
  const name = template ?? DEFAULT_TEMPLATE;
  const bytes = template ? readBytes(resolve(project.context.cwd, template), name) : readTemplate(name);
  const source = requireUnicode(bytes, name).replace(/\r\n?/g, '\n');
  // A misspelt name is an error, and not an empty text.
  const render = handlebars().compile(source, { noEscape: true, strict: true });
  const links = linksOf(await project.repository().remote());
  return (entry) => {
    const data = describeEntry(entry, links);
    try {
      const notes = render(data).trim();
      return notes && (entry.release || data.groups.length > 0) ? `${notes}\n` : '';
    } catch (error) {
      const reason = reasonOf(error)
        .replace(' in [object Object] - ', ', at line ')
        .replace(/\n[^]*\n/, ' ');
      throw new DuatError(`cannot render ${name}: ${excerpt(reason, 200)}`, { cause: error });
    }
  };
}

export async function changelogText(project: Project, { all, template }: ChangelogOptions): Promise<string> {
  const write = await notesWriter(project, template);
  const entries = all ? await allEntries(project) : [await latestEntry(project)];
  return entries.map(write).filter(Boolean).join('\n');
}
