// The release plan: each unit's next version, its reason and its tag. Nothing here reads a file, git or the clock.
import { DuatError } from '../system/errors';
import { isDevelopment } from '../version/development';
import { requireInLine } from '../version/range';
import { bump, compareVersions, formatVersion, NO_RELEASE, prefixOf, type Version } from '../version/version';
import { requireReleasable, requireTagName } from './checks';
import { doubtOfTags, doubtsOfVersion } from './doubts';
import { floorOf, nextVersion } from './next-version';
import { reasonOfCommits } from './reasons';
import { currentOf, type Request, type Standing } from './standing';

/** A unit's next release. */
export interface NextRelease {
  /** The version that was chosen, and the same as the unit's file will hold it. */
  wanted: Version;
  version: Version;
  tag: string;
  /** Why it must not be made. */
  problem?: DuatError;
}

/** One unit's part of the plan. */
export interface Planned<S extends Standing = Standing> {
  standing: S;
  /** Absent when there is nothing to release. */
  next?: NextRelease;
  /** The `v` before its versions where they are printed and written, or nothing. */
  letter: string;
  reason(): string;
  /** The units that are released too, and that it needs in order to run. */
  requires: Set<Planned<S>>;
  /** The new versions of those that leave its ranges, by their names. */
  updates: Map<string, Version>;
}

/** The tag whose spelling a new one follows. */
function modelOf({ lastRelease, lastCandidate }: Standing, { step }: Request): { name: string } | undefined {
  return lastRelease ?? lastCandidate ?? (typeof step === 'string' ? undefined : step);
}

export const printedLetter = (standing: Standing, request: Request): string =>
  request.letter || (standing.keepsTagLetter ? prefixOf(modelOf(standing, request)?.name ?? '') : '');

function releaseAt(wanted: Version, standing: Standing, request: Request, tagNames: readonly string[]): NextRelease {
  const { series } = standing;
  const letter = request.letter || series.letterAfter(modelOf(standing, request));
  const next: NextRelease = { wanted, version: wanted, tag: series.spell(wanted, letter) };
  try {
    requireReleasable(wanted, standing, tagNames);
    next.version = standing.asStored?.(wanted) ?? wanted;
    next.tag = series.spell(next.version, letter);
    if (formatVersion(next.version) !== formatVersion(wanted)) requireReleasable(next.version, standing, tagNames);
    requireInLine(next.version, request.range);
    requireTagName(next.tag);
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    next.problem = error;
  }
  return next;
}

/** A patch, unless the unit's development version is further on. */
export function leastRelease(standing: Standing): Version {
  const patch = bump(standing.lastRelease ?? currentOf(standing) ?? NO_RELEASE, 'patch');
  const floor = floorOf(standing);
  return compareVersions(floor, patch) > 0 ? floor : patch;
}

/** A unit whose range shuts a new version out gets at least a patch. Each is raised at most once, so a cycle ends too. */
function raiseDependents<S extends Standing>(
  units: readonly Planned<S>[],
  release: (version: Version, standing: S) => NextRelease,
): void {
  const byName = new Map(units.map((unit) => [unit.standing.name, unit]));
  const released = new Set(units.filter(({ next }) => next));
  for (const unit of released) {
    const { version } = unit.next as NextRelease;
    for (const { name, admits } of unit.standing.dependents?.() ?? []) {
      const dependent = byName.get(name);
      if (!dependent || dependent === unit) continue;
      dependent.requires.add(unit);
      if (admits(version)) continue;
      dependent.updates.set(unit.standing.name, version);
      if (released.has(dependent)) continue;
      const { standing } = dependent;
      dependent.next = release(leastRelease(standing), standing);
      dependent.reason = () => `its range does not fit ${unit.standing.name} ${formatVersion(version)}`;
      released.add(dependent);
    }
  }
}

/** Ranges follow a development version, so a unit may be released while it asks for one that nobody can install. */
function doubtsOfRanges(units: readonly Planned[]): string[] {
  const released = new Set(units.filter(({ next }) => next).map(({ standing }) => standing.name));
  return units.flatMap(({ next, standing: { name, inFile, lastRelease, dependents } }) => {
    if (next || released.size === 0 || !lastRelease || !inFile || !isDevelopment(inFile)) return [];
    const stranded = dependents?.().filter((each) => released.has(each.name) && !each.admits(lastRelease)) ?? [];
    return stranded.map(
      (each) =>
        `${each.name} asks for ${name} ${formatVersion(inFile)}, which is not released; release that with "semver -component ${name} cut release"`,
    );
  });
}

/** `tagNames` are all the tags that are known, of any unit. The `units` keep the order of the standings. */
export function plan<S extends Standing>(
  standings: readonly S[],
  request: Request,
  tagNames: readonly string[],
): { units: Planned<S>[]; warnings: string[] } {
  // One commit may touch many units, and what is wrong with it is said once.
  const warnings = new Set<string>();
  const release = (version: Version, standing: S): NextRelease => releaseAt(version, standing, request, tagNames);
  const units = standings.map((standing): Planned<S> => {
    const doubt = doubtOfTags(standing, tagNames);
    if (doubt) warnings.add(doubt);
    const raised = nextVersion(standing, request, tagNames, (message) => warnings.add(message));
    return {
      standing,
      next: raised && release(raised.version, standing),
      letter: printedLetter(standing, request),
      reason: () => reasonOfCommits(standing, raised),
      requires: new Set(),
      updates: new Map(),
    };
  });
  raiseDependents(units, release);
  const doubts = units.flatMap(({ next, standing }) =>
    next && !next.problem && !standing.isBuild ? doubtsOfVersion(next.version, standing, request) : [],
  );
  for (const doubt of [...doubts, ...doubtsOfRanges(units)]) warnings.add(doubt);
  return { units, warnings: [...warnings] };
}

/** The units with a release, each after those that it needs. In a cycle, one of them has to come first. */
export function inReleaseOrder<S extends Standing>(units: readonly Planned<S>[]): Planned<S>[] {
  const seen = new Set<Planned<S>>();
  const ordered: Planned<S>[] = [];
  function add(unit: Planned<S>): void {
    seen.add(unit);
    for (const required of unit.requires) if (!seen.has(required)) add(required);
    ordered.push(unit);
  }
  for (const unit of units) if (unit.next && !seen.has(unit)) add(unit);
  return ordered;
}
