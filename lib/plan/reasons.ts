// Why a unit gets a release, or none, in words.
import { groupBy } from '../system/collections';
import { changesOf, type CommittedChange } from '../version/conventional';
import { formatVersion, NO_RELEASE } from '../version/version';
import type { Raised } from './next-version';
import type { Standing } from './standing';

const changesSince = ({ commits, rules, opening }: Standing): CommittedChange[] =>
  commits.filter(({ id }) => id !== opening).flatMap((commit) => changesOf(commit, rules));

/** Such as "1 breaking, 2 fix". */
function countTypes(standing: Standing): string {
  const kindOf = ({ type, isBreaking }: CommittedChange): string =>
    isBreaking ? 'breaking' : type || 'without a type';
  return [...groupBy(changesSince(standing), kindOf)].map(([kind, changes]) => `${changes.length} ${kind}`).join(', ');
}

export function reasonOfCommits(standing: Standing, raised: Raised | undefined): string {
  const { series, lastRelease } = standing;
  const shape = `${series.prefix}${series.letter ?? ''}X.Y.Z`;
  if (!lastRelease)
    return `there is no release tag like ${shape}, ${raised ? 'so this is its first' : 'and no commit raises it'}`;
  const tag = series.nameOf(lastRelease);
  if (raised?.isAhead) return `its version is above the last release, ${tag}`;
  const types = countTypes(standing);
  if (raised) return `${types} since ${tag}`;
  return types ? `${types} since ${tag}, which raises nothing` : `no change since ${tag}`;
}

/** For someone who asked for a release and gets none. It names the types that a setting could make count. */
export function describeNothing(standing: Standing, letter: string): string {
  const since = letter + formatVersion(standing.lastRelease ?? NO_RELEASE);
  const changes = changesSince(standing);
  if (changes.length === 0) return `there is no change since ${since}`;
  // A word that is no type yet becomes one when duat.json names it.
  const types = changes.map(({ type, subject }) => type || /^([a-z]+)(?:\(.*?\))?: /.exec(subject)?.[1] || 'no type');
  return `the commits since ${since} raise nothing (${[...new Set(types)].slice(0, 12).join(', ')})`;
}
