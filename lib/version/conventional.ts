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

const RAISED_BY = new Map<string, Part>([
  ['feat', 'minor'],
  ['fix', 'patch'],
  ['perf', 'patch'],
  ['revert', 'patch'],
]);

/** A merge says nothing of its own, unless its title is conventional. */
export function changesOf({ id, parents, message }: LoggedCommit): CommittedChange[] {
  const changes = readChanges(message).map((change) => ({ ...change, commit: id }));
  const [first] = changes;
  if (first && !first.type && readRevert(message)) first.type = 'revert';
  return parents.length > 1 ? changes.filter(({ type, isBreaking }) => type || isBreaking) : changes;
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

/** The release that conventional commits call for after `released`. Before 1.0.0 a break raises only the minor. */
export function raiseFor(released: Version, commits: readonly LoggedCommit[]): Version {
  const asked = new Set(
    commits.flatMap(changesOf).map(({ type, isBreaking }) => (isBreaking ? 'major' : RAISED_BY.get(type))),
  );
  const part = (['major', 'minor', 'patch'] as const).find((candidate) => asked.has(candidate));
  if (!part) return released;
  return bump(released, part === 'major' && released.major === 0 ? 'minor' : part);
}
