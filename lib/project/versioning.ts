// Reading, changing and spreading a unit's version.
import { nextCandidate, requireChannel } from '../version/candidate';
import { isDevelopment } from '../version/development';
import { VersionError } from '../version/errors';
import type { VersionFile } from '../version-files/file';
import { requireInLine } from '../version/range';
import type { Snapshot } from '../version/snapshot';
import { secondsAfter, withStamp } from '../version/stamp';
import type { VersionTag } from '../version/tags';
import { editsFor, editVersions, openTargets, withCompanions, type Edit } from '../version-files/update';
import {
  bump,
  compareVersions,
  describeLostZeros,
  formatVersion,
  NO_RELEASE,
  prefixOf,
  releaseOf,
  requireVersion,
  type Version,
} from '../version/version';
import { refuseGitsOwn, warnOfOutside } from './bounds';
import { currentTag, versionInFile } from './current';
import { knownTags, releaseAtHead } from './history/tags';
import type { UnitStanding } from './standings';
import { filesToWrite, type Unit } from './unit';

export type Step = 'major' | 'minor' | 'patch' | 'pre' | 'rc' | 'release' | 'next';

export interface VersioningOptions {
  /** Goes before the version that is printed or written. */
  prefix?: string;
  /** The stamp's time, in Unix seconds. */
  time?: number;
  offline?: boolean;
  /** The word of a candidate, in place of `rc`. */
  channel?: string;
  /** Refuse to step to a version outside this npm range. */
  range?: string;
  dryRun?: boolean;
}

export interface Outcome {
  version: Version;
  /** The version with its prefix. */
  spelling: string;
  previous?: Version;
  /** The files that were written or, in a dry run, would be. */
  changed: string[];
}

/** A tag keeps its own spelling, unless a prefix is asked for. */
export function outcomeOf(version: Version & { name?: string }, { prefix }: VersioningOptions): Outcome {
  const spelling = prefix ? prefix + formatVersion(version) : (version.name ?? formatVersion(version));
  return { version, spelling, changed: [] };
}

export async function currentVersion(unit: Unit, options: VersioningOptions): Promise<Outcome> {
  return outcomeOf((await currentTag(unit)) ?? versionInFile(unit), options);
}

/** The second argument is what the file holds, which differs from the first when starting from a tag. */
type Rule = (version: Version, inFile?: Version) => Version;

/** A step whose slow work (git, the network) is done, so that the files are locked only while the rule is applied. */
interface Stepping {
  /** The version to start from, in place of the file's. */
  from?: Version;
  /** The `v` of the tag that it starts from, where that is kept. */
  letter: string;
  rule: Rule;
}

async function ruleFor(unit: Unit, step: Exclude<Step, 'next'>, options: VersioningOptions): Promise<Rule> {
  const { context } = unit;
  if (step === 'release') return releaseOf;
  if (step === 'pre') {
    const branch = await unit.checkout.branchForStamp();
    const rising = (version: Version, inFile = version): number =>
      secondsAfter(inFile, secondsAfter(version, Math.floor(context.now() / 1000)));
    return (version, inFile) => withStamp(version, branch, options.time ?? rising(version, inFile));
  }
  if (step === 'rc') {
    const tagNames = await knownTags(unit.checkout, options.offline ?? false);
    const counting = { series: unit.series(), tagNames, channel: options.channel };
    return (version, inFile) => nextCandidate(version, { ...counting, current: inFile }, context.warn);
  }
  return (version) => bump(version, step);
}

async function prepareStep(unit: Unit, step: Exclude<Step, 'next'>, options: VersioningOptions): Promise<Stepping> {
  const from = await currentTag(unit);
  if (filesToWrite(unit).length === 0)
    unit.context.warn('nothing is written, as there is no version file; "semver cut" makes the tag');
  return { from, letter: prefixOf(from?.name ?? ''), rule: await ruleFor(unit, step, options) };
}

/** `next` goes by this branch's history, also where other steps would take the highest tag of any. */
async function prepareNext(unit: Unit): Promise<Stepping> {
  const { planAloud, readStandings } = await import('./standings');
  const { printedLetter } = await import('../plan/plan');
  const request = { step: 'next' } as const;
  const [standing] = (await readStandings([unit], request)) as [UnitStanding];
  const { goesByTags, lastCandidate, lastRelease = NO_RELEASE } = standing;
  const rule: Rule = (_, inFile) => {
    const next = planAloud([{ ...standing, inFile }], request)[0]?.next;
    if (next?.problem) throw next.problem;
    if (next) return next.wanted;
    return inFile && isDevelopment(inFile) ? inFile : releaseOf(lastRelease);
  };
  const from = goesByTags ? (lastCandidate ?? lastRelease) : undefined;
  return { from, letter: printedLetter(standing, request), rule };
}

/** A new version, as `decide` gives it from the source as it is under the lock. */
interface Decision {
  version: Version;
  previous?: Version;
  prefix?: string;
  /** The source holds this version already, and keeps its own spelling of it. */
  sparesSource?: boolean;
  /** The version as the user typed it, if they did. */
  typed?: string;
}

/** Edits the unit's `own` files and the `targets` that the user has named, within the bounds of the repository. */
async function editWithinBounds<E extends { spelling: string; edits: readonly Edit[] }>(
  unit: Unit,
  { own, targets = [] }: { own: readonly VersionFile[]; targets?: readonly VersionFile[] },
  dryRun: boolean,
  editsOf: (files: VersionFile[], now: Snapshot) => E,
): Promise<E & { changed: string[] }> {
  const pathsOf = (files: readonly VersionFile[]): string[] => withCompanions(files).map(({ path }) => path);
  const found = [...own, ...targets];
  for (const path of new Set(pathsOf(found))) refuseGitsOwn(unit.checkout, path);
  const outcome = await editVersions(unit.checkout.snapshot, found, dryRun, editsOf);
  const isChosen = own.length > 0 && unit.versionFiles().standsAlone;
  warnOfOutside(unit.checkout, outcome.changed, pathsOf(isChosen ? found : targets));
  return outcome;
}

function changeVersion(
  unit: Unit,
  found: readonly VersionFile[],
  dryRun: boolean,
  decide: (source: VersionFile | undefined) => Decision,
): Promise<Outcome> {
  if (found.length > 0) unit.warnOfNearerVersion();
  return editWithinBounds(unit, { own: found }, dryRun, (files) => {
    const { version: wanted, previous, prefix = '', sparesSource, typed } = decide(files[0]);
    const { version, edits } = editsFor(files, wanted, prefix);
    const lostZeros = describeLostZeros(typed ?? files[0]?.differences(version)[0] ?? '', version);
    if (lostZeros) unit.context.warn(lostZeros);
    return { version, spelling: prefix + formatVersion(version), previous, edits: edits.slice(sparesSource ? 1 : 0) };
  });
}

export async function stepVersion(unit: Unit, step: Step, options: VersioningOptions): Promise<Outcome> {
  requireChannel(options.channel, step);
  const files = filesToWrite(unit);
  const { from, letter, rule } = await (step === 'next' ? prepareNext(unit) : prepareStep(unit, step, options));
  return changeVersion(unit, files, options.dryRun ?? false, (source) => {
    const previous = from ?? (source as VersionFile).version();
    const version = rule(previous, source?.firstVersion());
    requireInLine(version, options.range);
    const sparesSource = !from && !options.prefix && formatVersion(version) === formatVersion(previous);
    return { version, previous, prefix: options.prefix || letter, sparesSource };
  });
}

/** Writes a version to the version files, whatever they hold now. */
export async function setVersion(unit: Unit, typed: string, options: VersioningOptions): Promise<Outcome> {
  const version = requireVersion(typed);
  requireInLine(version, options.range);
  const { source, others } = unit.versionFiles();
  return changeVersion(unit, [source, ...others], options.dryRun ?? false, (file) => ({
    version,
    previous: file?.firstVersion(),
    prefix: options.prefix,
    typed,
  }));
}

/** Replaces `from` by `to` in the version files, unless another run has moved the version on since it was read. */
export function replaceVersion(unit: Unit, from: Version, to: Version, dryRun: boolean): Promise<Outcome> {
  return changeVersion(unit, filesToWrite(unit), dryRun, (source) => {
    const held = source && formatVersion(source.version());
    if (source && held !== formatVersion(from) && held !== formatVersion(to)) {
      throw new VersionError(
        `${source.name} has changed to ${held} meanwhile, so ${formatVersion(to)} is not written to it`,
      );
    }
    return { version: to, previous: from, sparesSource: held === formatVersion(to) };
  });
}

/** The files that `apply` and `check` cover without being told: those of duat.json, and manifests. */
export function ownTargets(unit: Unit): VersionFile[] {
  const files = filesToWrite(unit);
  if (files.length === 0) return [];
  const { standsAlone, source } = unit.versionFiles();
  const held = source.firstVersion();
  if (!standsAlone) return files.filter((file) => !(held && isDevelopment(held) && file.origin.isReleaseOnly));
  // A source that is named or marked is covered for the sake of its lock files and of what asks for it.
  return !unit.goesByTags() && source.withCompanions().length > 1 ? files : [];
}

async function warnOfOlderCheckout(unit: Unit, highest: VersionTag): Promise<void> {
  const own = await releaseAtHead(unit);
  if (own && compareVersions(own, highest) < 0)
    unit.context.warn(
      `-g takes the highest tag, ${highest.name}, although HEAD is ${own.name}; to go by HEAD, set "files": [] in duat.json and leave out -g`,
    );
}

/** Writes the current version to the unit's files and all the targets, or to none. */
export async function applyVersion(
  unit: Unit,
  targets: readonly string[],
  options: VersioningOptions,
): Promise<Outcome> {
  const tag = await currentTag(unit);
  if (tag && unit.isHighestTag) await warnOfOlderCheckout(unit, tag);
  const source = tag ? undefined : unit.versionFiles().source;
  const found = { own: ownTargets(unit), targets: openTargets(unit.checkout.snapshot, targets) };
  return editWithinBounds(unit, found, options.dryRun ?? false, (files, now) => {
    // Read under the targets' locks, so that of two runs the later one writes the newer version.
    const outcome = outcomeOf(tag ?? (source as VersionFile).reopen(now).version(), options);
    return { ...outcome, edits: [{ spelling: outcome.spelling, files: withCompanions(files) }] };
  });
}

/** The unit's files and the targets that hold something other than `version`. */
export function staleTargets(
  unit: Unit,
  targets: readonly string[],
  version: Version,
): { file: string; holds: string[] }[] {
  const files = withCompanions([...ownTargets(unit), ...openTargets(unit.checkout.snapshot, targets)]);
  const stale = files
    .map((file) => ({ file: file.name, holds: file.differences(version) }))
    .filter(({ holds }) => holds.length > 0);
  return [...new Map(stale.map((each) => [JSON.stringify(each), each])).values()];
}
