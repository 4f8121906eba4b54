// The release plan: each unit's next version, its reason and its tag. Nothing here reads a file, git or the clock.
import { DuatError } from '../system/errors';
import { requireInLine } from '../version/range';
import { bump, formatVersion, NO_RELEASE, prefixOf, type Version } from '../version/version';
import { requireReleasable, requireTagName } from './checks';
import { nextVersion } from './next-version';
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
  reason(): string;
  /** The units that are released too and that it needs in order to run, and those of them that leave its ranges. */
  requires: Set<Planned<S>>;
  updates: Set<Planned<S>>;
}

/** The tag whose spelling a new one follows. */
function modelOf({ lastRelease, lastCandidate }: Standing, { step }: Request): { name: string } | undefined {
  return lastRelease ?? lastCandidate ?? (typeof step === 'string' ? undefined : step);
}

/** The `v` before a unit's versions where they are printed and written, or nothing. */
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
      dependent.updates.add(unit);
      if (released.has(dependent)) continue;
      const { standing } = dependent;
      dependent.next = release(bump(standing.lastRelease ?? currentOf(standing) ?? NO_RELEASE, 'patch'), standing);
      dependent.reason = () => `its range does not fit ${unit.standing.name} ${formatVersion(version)}`;
      released.add(dependent);
    }
  }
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
    const raised = nextVersion(standing, request, tagNames, (message) => warnings.add(message));
    return {
      standing,
      next: raised && release(raised.version, standing),
      reason: () => reasonOfCommits(standing, raised),
      requires: new Set(),
      updates: new Set(),
    };
  });
  raiseDependents(units, release);
  return { units, warnings: [...warnings] };
}

/** The units with a release, each after those that it needs. In a cycle, one of them has to come first. */
export function inReleaseOrder<S extends Standing>(units: readonly Planned<S>[]): Planned<S>[] {
  const seen = new Set<Planned<S>>();
  const ordered: Planned<S>[] = [];
  for (const start of units.filter(({ next }) => next)) {
    const path = seen.has(start) ? [] : [start];
    seen.add(start);
    for (let unit = path.at(-1); unit; unit = path.at(-1)) {
      const unseen = [...unit.requires].find((each) => !seen.has(each));
      if (unseen) seen.add(unseen);
      if (unseen) path.push(unseen);
      else ordered.push(path.pop() as Planned<S>);
    }
  }
  return ordered;
}
