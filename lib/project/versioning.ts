// Reading, changing and spreading a project's version.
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
  formatVersion,
  NO_RELEASE,
  prefixOf,
  releaseOf,
  type Version,
} from '../version/version';
import { refuseGitsOwn, warnOfOutside } from './bounds';
import type { Project } from './project';
import { warningForCandidate, highestTag, knownTags, localTags, nextCandidate, requireChannel } from './tags';
import { warnOfNearerVersion } from './version-files';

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

/** Only -g keeps a tag's `v`. Under duat.json, the shape of the tags changes nothing that is printed or written. */
const spelledFor = (project: Project, tag: VersionTag): VersionTag =>
  project.options.fromTags ? tag : { ...tag, name: formatVersion(tag) };

/** The tag that stands in for the version file, in a project that goes by its tags. */
async function startingTag(project: Project): Promise<VersionTag | undefined> {
  return project.goesByTags ? spelledFor(project, await highestTag(project)) : undefined;
}

export async function currentVersion(project: Project, options: VersioningOptions): Promise<Outcome> {
  return outcomeOf((await startingTag(project)) ?? project.version(), options);
}

/** The second argument is what the file holds, which differs from the first when starting from a tag. */
type Rule = (version: Version, inFile?: Version) => Version;

interface Stepping {
  /** The tag to start from, in place of the file's version. */
  tag?: VersionTag;
  rule: Rule;
}

async function ruleFor(project: Project, step: Exclude<Step, 'next'>, options: VersioningOptions): Promise<Rule> {
  const { context } = project;
  if (step === 'release') return releaseOf;
  if (step === 'pre') {
    const branch = await project.branchForStamp();
    const rising: (version: Version, inFile?: Version) => number = (version, inFile = version) =>
      secondsAfter(inFile, secondsAfter(version, Math.floor(context.now() / 1000)));
    return (version, inFile) => withStamp(version, branch, options.time ?? rising(version, inFile));
  }
  if (step === 'rc') {
    const tags = await knownTags(project, options.offline ?? false);
    return (version, inFile) => {
      const candidate = nextCandidate(version, tags, options.channel);
      const warning = warningForCandidate(candidate, inFile, tags);
      if (warning) context.warn(warning);
      return candidate;
    };
  }
  return (version) => bump(version, step);
}

/** `next` goes by this branch's history, also where other steps would take the highest tag of any. */
async function prepareNext(project: Project, source: VersionFile | undefined): Promise<Stepping> {
  const { checkFirstRelease, findUnreleased, nextVersion, requireUntaken } = await import('./releases');
  const unreleased = await findUnreleased(project);
  await checkFirstRelease(project, unreleased, source?.firstVersion());
  const tags = await localTags(project);
  const { last, latest } = unreleased;
  const rule: Rule = (version, inFile = version) => {
    const next = nextVersion(project, unreleased, inFile);
    const isOwn = [last, latest].some((tag) => tag && compareVersions(tag, next) === 0);
    if (!isOwn) requireUntaken(project, next, tags);
    return next;
  };
  return { rule, tag: project.goesByTags ? spelledFor(project, latest ?? { ...NO_RELEASE, name: '' }) : undefined };
}

/** Does a step's slow work (git, the network) first, so that the files are locked only while the rule is applied. */
async function prepare(
  project: Project,
  step: Step,
  source: VersionFile | undefined,
  options: VersioningOptions,
): Promise<Stepping> {
  if (step === 'next') return prepareNext(project, source);
  const tag = await startingTag(project);
  if (!source && !project.options.versionFiles?.length)
    project.context.warn('nothing is written, as there is no version file; "semver cut" makes the tag');
  return { tag, rule: await ruleFor(project, step, options) };
}

/** A new version, as `decide` gives it from the source as it is under the lock. */
interface Decision {
  version: Version;
  previous?: Version;
  prefix?: string;
  /** The source holds this version already, and keeps its own spelling of it. */
  sparesSource?: boolean;
}

/** Edits the project's `own` files and the `targets` that the user has named, within the bounds of the repository. */
async function editWithinBounds<E extends { spelling: string; edits: readonly Edit[] }>(
  project: Project,
  { own, targets = [] }: { own: readonly VersionFile[]; targets?: readonly VersionFile[] },
  dryRun: boolean,
  plan: (files: VersionFile[], now: Snapshot) => E,
): Promise<E & { changed: string[] }> {
  const pathsOf = (files: readonly VersionFile[]): string[] => withCompanions(files).map(({ path }) => path);
  const found = [...own, ...targets];
  for (const path of new Set(pathsOf(found))) refuseGitsOwn(project.checkout, path);
  const outcome = await editVersions(project.snapshot, found, dryRun, plan);
  const isChosen = own.length > 0 && ['named', 'marker'].includes(project.versionFiles().origin);
  warnOfOutside(project.checkout, outcome.changed, pathsOf(isChosen ? found : targets));
  return outcome;
}

function changeVersion(
  project: Project,
  found: readonly VersionFile[],
  dryRun: boolean,
  decide: (source: VersionFile | undefined) => Decision,
): Promise<Outcome> {
  if (found.length > 0) warnOfNearerVersion(project, project.versionFiles());
  return editWithinBounds(project, { own: found }, dryRun, (files) => {
    const { version: wanted, previous, prefix = '', sparesSource } = decide(files[0]);
    const { version, edits } = editsFor(files, wanted, prefix);
    return { version, spelling: prefix + formatVersion(version), previous, edits: edits.slice(sparesSource ? 1 : 0) };
  });
}

export async function stepVersion(project: Project, step: Step, options: VersioningOptions): Promise<Outcome> {
  requireChannel(options.channel, step);
  const files = project.filesToWrite();
  const { tag, rule } = await prepare(project, step, files[0], options);
  return changeVersion(project, files, options.dryRun ?? false, (source) => {
    const previous = tag ?? (source as VersionFile).version();
    const version = rule(previous, source?.firstVersion());
    requireInLine(version, options.range);
    const sparesSource = !tag && !options.prefix && formatVersion(version) === formatVersion(previous);
    return { version, previous, prefix: options.prefix || prefixOf(tag?.name ?? ''), sparesSource };
  });
}

/** Writes a version to the version files, whatever they hold now. */
export async function setVersion(project: Project, version: Version, options: VersioningOptions): Promise<Outcome> {
  requireInLine(version, options.range);
  const { source, others } = project.versionFiles();
  return changeVersion(project, [source, ...others], options.dryRun ?? false, (file) => ({
    version,
    previous: file?.firstVersion(),
    prefix: options.prefix,
  }));
}

/** Replaces `from` by `to` in the version files, unless another run has moved the version on since it was read. */
export function replaceVersion(project: Project, from: Version, to: Version, dryRun: boolean): Promise<Outcome> {
  return changeVersion(project, project.filesToWrite(), dryRun, (source) => {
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
export function ownTargets(project: Project): VersionFile[] {
  const files = project.filesToWrite();
  if (files.length === 0) return [];
  const { origin, source } = project.versionFiles();
  if (origin === 'settings' || origin === 'manifests') return files;
  // A source that is named or marked is covered for the sake of its lock files and of what asks for it.
  return !project.goesByTags && source.withCompanions().length > 1 ? files : [];
}

/** Writes the current version to the project's files and all the targets, or to none. */
export async function applyVersion(
  project: Project,
  targets: readonly string[],
  options: VersioningOptions,
): Promise<Outcome> {
  const tag = await startingTag(project);
  const source = tag ? undefined : project.versionFiles().source;
  const found = { own: ownTargets(project), targets: openTargets(project.snapshot, targets) };
  return editWithinBounds(project, found, options.dryRun ?? false, (files, now) => {
    // Read under the targets' locks, so that of two runs the later one writes the newer version.
    const outcome = outcomeOf(tag ?? (source as VersionFile).reopen(now).version(), options);
    return { ...outcome, edits: [{ spelling: outcome.spelling, files: withCompanions(files) }] };
  });
}

/** The project's files and the targets that hold something other than `version`. */
export function staleTargets(
  project: Project,
  targets: readonly string[],
  version: Version,
): { file: string; holds: string[] }[] {
  const files = withCompanions([...ownTargets(project), ...openTargets(project.snapshot, targets)]);
  const stale = files
    .map((file) => ({ file: file.name, holds: file.differences(version) }))
    .filter(({ holds }) => holds.length > 0);
  return [...new Map(stale.map((each) => [JSON.stringify(each), each])).values()];
}
