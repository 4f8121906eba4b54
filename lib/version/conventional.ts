// The release that a run of commits calls for.
import { excerpt } from '../system/errors';
import { readChanges, readReleaseAs, readRevert, type Change } from './commit-message';
import { VersionError } from './errors';
import { bump, compareVersions, formatVersion, parseVersion, type Part, type Version } from './version';

export interface LoggedCommit {
  id: string;
  parents: readonly string[];
  message: string;
}

export interface CommittedChange extends Change {
  commit: string;
}

export type Raise = Part | 'none';

/** What each type of commit, in lower case, or a "breaking" one raises. The keys are those of duat.json. */
export interface RaiseRules {
  raise?: Readonly<Record<string, Raise>>;
  /** The same, while the major is 0. */
  raiseBelowOne?: Readonly<Record<string, Raise>>;
}

const USUAL: RaiseRules['raise'] = { breaking: 'major', feat: 'minor', fix: 'patch', perf: 'patch', revert: 'patch' };

const LOWEST_FIRST: readonly Raise[] = ['none', 'patch', 'minor', 'major'];

const isAbove = (a: Raise, b: Raise): boolean => LOWEST_FIRST.indexOf(a) > LOWEST_FIRST.indexOf(b);
const higherOf = (a: Raise, b: Raise): Raise => (isAbove(a, b) ? a : b);

const ruleIn = (table: RaiseRules['raise'], key: string): Raise | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;

/** Before 1.0.0, only `raiseBelowOne` can raise the major. */
function raiseOfKey(key: string, released: Version, { raise, raiseBelowOne }: RaiseRules): Raise {
  const usual = ruleIn(raise, key) ?? ruleIn(USUAL, key) ?? 'none';
  if (released.major > 0) return usual;
  return ruleIn(raiseBelowOne, key) ?? (usual === 'major' ? 'minor' : usual);
}

function raiseOf({ type, isBreaking }: Change, released: Version, rules: RaiseRules): Raise {
  return higherOf(raiseOfKey(type, released, rules), isBreaking ? raiseOfKey('breaking', released, rules) : 'none');
}

const ownTypesOf = ({ raise, raiseBelowOne }: RaiseRules): string[] => Object.keys({ ...raise, ...raiseBelowOne });

/** The types that a project's own rules make raise something. */
export function typesThatRaise(rules: RaiseRules): string[] {
  const raises = (type: string): boolean =>
    [rules.raise, rules.raiseBelowOne].some((table) => (ruleIn(table, type) ?? 'none') !== 'none');
  return ownTypesOf(rules).filter(raises);
}

/** The subject of the commit with which `cut` or Maven goes on to a development version. */
const OPENS_DEVELOPMENT = /^begin development of \S*\d|^\[maven-release-plugin\] prepare for next development/i;

/** A commit that `cut` or another tool makes for a release or a candidate. It changes nothing of its own. */
function makesRelease({ type, scope, subject, isBreaking }: Change): boolean {
  if (isBreaking || !['', 'chore', 'release'].includes(type)) return false;
  if (OPENS_DEVELOPMENT.test(subject)) return true;
  if (/^(?:release )?\d+ components\b/i.test(subject)) return true;
  if (scope === 'release' || type === 'release') return /^\S*\d+\.\d+\.\d/.test(subject);
  return /^release (?:\S*\d+\.\d+\S*,? ?)+(?:\([#!]\d+\))?$/i.test(subject);
}

/** A merge says nothing of its own, unless its title is conventional. */
export function changesOf({ id, parents, message }: LoggedCommit, rules: RaiseRules = {}): CommittedChange[] {
  const changes = readChanges(message, ownTypesOf(rules)).map((change) => ({ ...change, commit: id }));
  const [first] = changes;
  if (first && !first.type && readRevert(message)) first.type = 'revert';
  return changes.filter((change) => (parents.length < 2 || change.type || change.isBreaking) && !makesRelease(change));
}

/** The version that the newest `Release-As:` footer asks for. */
export function askedVersion(released: Version | undefined, commits: readonly LoggedCommit[]): Version | undefined {
  for (const { id, message } of commits) {
    const text = readReleaseAs(message);
    if (text === undefined) continue;
    const version = parseVersion(text);
    if (version && (!released || compareVersions(version, released) > 0)) return version;
    const problem = version && released ? `is not above ${formatVersion(released)}` : 'is not a version';
    throw new VersionError(
      `commit ${id.slice(0, 8)} has "Release-As: ${excerpt(text)}", which ${problem}; add a commit with another, or name the version yourself`,
    );
  }
  return undefined;
}

/** The release that conventional commits call for after `released`. `warn` hears of drafts that called for more. */
export function raiseFor(
  released: Version,
  commits: readonly LoggedCommit[],
  rules: RaiseRules = {},
  warn?: (message: string) => void,
): Version {
  const changes = commits.flatMap((commit) => changesOf(commit, rules));
  const part = changes.map((change) => raiseOf(change, released, rules)).reduce(higherOf, 'none');
  for (const { commit, type, drafts = [] } of changes) {
    const draft = drafts.find((each) => isAbove(raiseOf(each, released, rules), part));
    if (draft)
      warn?.(
        `the squash ${commit.slice(0, 8)} counts as its title's "${type}", although its draft "${excerpt(draft.subject)}" would raise the ${raiseOf(draft, released, rules)}; if the draft is right, name the step, as in "semver cut ${raiseOf(draft, released, rules)}"`,
      );
  }
  return part === 'none' ? released : bump(released, part);
}
