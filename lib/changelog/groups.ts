// Which changes the notes list, and under which headings.
import { withoutPullNumber } from '../version/commit-message';
import { changesOf, typesThatRaise, type CommittedChange, type RaiseRules } from '../version/conventional';
import type { Entry } from './entries';

export interface Group {
  /** Empty for a plain list. */
  title: string;
  changes: CommittedChange[];
}

const BREAKING = 'Breaking changes';
const OTHER = 'Other changes';

/** The heading for each type that users feel, in order. */
const ALWAYS_LISTED: [type: string, title: string][] = [
  ['feat', 'Features'],
  ['fix', 'Fixes'],
  ['security', 'Security'],
  ['perf', 'Performance'],
  ['revert', 'Reverts'],
  ['deps', 'Dependencies'],
];

/** These are listed where they raise the version. Any other such type is its own heading. */
const TITLES_OF_OTHERS = new Map([
  ['doc', 'Documentation'],
  ['docs', 'Documentation'],
  ['refactor', 'Refactoring'],
  ['test', 'Tests'],
  ['ci', 'CI'],
  ['chore', 'Chores'],
  ['feature', 'Features'],
  ['bugfix', 'Fixes'],
]);

/** A commit without a type may be anything, so it is shown. */
function titlesOf(rules: RaiseRules): Map<string, string> {
  const titles = new Map(ALWAYS_LISTED);
  for (const type of typesThatRaise(rules).filter((each) => each !== 'breaking' && !titles.has(each)))
    titles.set(type, TITLES_OF_OTHERS.get(type) ?? type.charAt(0).toUpperCase() + type.slice(1));
  return titles.set('', OTHER);
}

/** Under any wording, a commit without a type that names the version only made the release. */
function isReleaseCommit({ type, subject }: CommittedChange, release: Entry['release']): boolean {
  const words = subject.split(' ');
  return !type && release !== undefined && (words.includes(release.version) || words.includes(release.tag));
}

/** A pull request's title often repeats one of its commits. The newer one is kept, as it has the number. */
function withoutRepeats(changes: readonly CommittedChange[]): CommittedChange[] {
  const kept = new Map<string, CommittedChange>();
  for (const change of changes) {
    const key = `${change.scope}\n${withoutPullNumber(change.subject)}`;
    const first = kept.get(key);
    if (!first) {
      kept.set(key, change);
      continue;
    }
    const notes = new Set([first.breakingNote, change.breakingNote].filter(Boolean));
    const closes = [...new Set([...first.closes, ...change.closes])];
    kept.set(key, { ...first, breakingNote: [...notes].join('\n\n'), closes });
  }
  return [...kept.values()];
}

function changeOfUpdate({ name, version }: NonNullable<Entry['updates']>[number]): CommittedChange {
  const subject = `update ${name} to ${version}`;
  return { type: 'deps', scope: '', subject, isBreaking: false, breakingNote: '', closes: [], commit: '' };
}

export function groupsOf({ release, commits, updates = [] }: Entry, rules: RaiseRules): Group[] {
  const all = commits
    .flatMap((commit) => changesOf(commit, rules))
    .filter((change) => change.subject && !isReleaseCommit(change, release))
    .concat(updates.map(changeOfUpdate));
  // Git itself words a revert, so one says nothing of the project's habits.
  const isConventional = all.some(({ type, isBreaking }) => isBreaking || (type && type !== 'revert'));
  const titles = titlesOf(rules);
  const titleOf = ({ isBreaking, type }: CommittedChange): string | undefined =>
    isBreaking ? BREAKING : titles.get(type);
  const groups = isConventional
    ? [...new Set([BREAKING, ...titles.values()])].map((title) => ({
        title,
        changes: all.filter((change) => titleOf(change) === title),
      }))
    : [{ title: '', changes: all }];
  return groups
    .filter(({ changes }) => changes.length > 0)
    .map(({ title, changes }) => ({ title, changes: withoutRepeats(changes) }));
}
