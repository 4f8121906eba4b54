// Reading, changing and spreading a project's version.
import { VersionError } from '../version/errors';
import type { VersionFile } from '../version/file';
import { NoVersionFileError } from '../version/find';
import { requireInLine } from '../version/range';
import { secondsAfter, withStamp } from '../version/stamp';
import { editVersions, openTargets } from '../version/update';
import type { VersionTag } from '../version/tags';
import { bump, compareVersions, formatVersion, prefixOf, releaseOf, type Version } from '../version/version';
import type { Project } from './project';
import { checkFirstRelease, findUnreleased, nextVersion, NO_RELEASE, requireUntaken } from './releases';
import { doubtAbout, highestTag, knownTags, localTags, nextCandidate } from './tags';

export type Step = 'major' | 'minor' | 'patch' | 'pre' | 'rc' | 'release' | 'next';

export interface VersioningOptions {
  /** Start from the highest tag rather than from the version file. */
  fromTags?: boolean;
  /** Goes before the version that is printed or written. */
  prefix?: string;
  /** The stamp's time, in Unix seconds. */
  time?: number;
  offline?: boolean;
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

export async function currentVersion(project: Project, options: VersioningOptions): Promise<Outcome> {
  return outcomeOf(options.fromTags ? await highestTag(project) : project.version(), options);
}

/** The second argument is what the file holds, which differs from the first when starting from a tag. */
type Rule = (version: Version, inFile?: Version) => Version;

interface Stepping {
  /** Absent in a project that keeps its version in tags alone. */
  file?: VersionFile;
  /** The tag to start from, in place of the file's version. */
  tag?: VersionTag;
  rule: Rule;
}

async function ruleFor(project: Project, step: Exclude<Step, 'next'>, options: VersioningOptions): Promise<Rule> {
  const { context } = project;
  if (step === 'release') return releaseOf;
  if (step === 'pre') {
    const branch = await project.repository().branch();
    if (!branch) context.warn('HEAD is detached and no CI variable names a branch, so the version has none');
    const rising: (version: Version, inFile?: Version) => number = (version, inFile = version) =>
      secondsAfter(inFile, secondsAfter(version, Math.floor(context.now() / 1000)));
    return (version, inFile) => withStamp(version, branch ?? '', options.time ?? rising(version, inFile));
  }
  if (step === 'rc') {
    const tags = await knownTags(project, options.offline ?? false);
    return (version, inFile) => {
      const candidate = nextCandidate(version, tags);
      const doubt = doubtAbout(candidate, inFile, tags);
      if (doubt) context.warn(doubt);
      return candidate;
    };
  }
  return (version) => bump(version, step);
}

/** A project that keeps its version in tags alone may have no version file. */
function optionalFile(project: Project): VersionFile | undefined {
  try {
    return project.versionFile();
  } catch (error) {
    if (!(error instanceof NoVersionFileError)) throw error;
    project.context.warn(`nothing is written: ${error.message}`);
    return undefined;
  }
}

/** `next` goes by this branch's history, also where other steps would take the highest tag of any. */
async function prepareNext(project: Project, { fromTags }: VersioningOptions): Promise<Stepping> {
  const file = fromTags ? project.findVersionFile() : project.versionFile();
  const unreleased = await findUnreleased(project);
  await checkFirstRelease(project, unreleased, file?.firstVersion());
  const tags = await localTags(project);
  const { last, latest } = unreleased;
  const rule: Rule = (version, inFile = version) => {
    const next = nextVersion(unreleased, inFile);
    const isOwn = [last, latest].some((tag) => tag && compareVersions(tag, next) === 0);
    if (!isOwn) requireUntaken(project, next, tags);
    return next;
  };
  return { file, rule, tag: fromTags ? (latest ?? { ...NO_RELEASE, name: '' }) : undefined };
}

/** Does a step's slow work (git, the network) first, so that the file is locked only while the rule is applied. */
async function prepare(project: Project, step: Step, options: VersioningOptions): Promise<Stepping> {
  if (step === 'next') return prepareNext(project, options);
  const tag = options.fromTags ? await highestTag(project) : undefined;
  const file = tag ? optionalFile(project) : project.versionFile();
  return { file, tag, rule: await ruleFor(project, step, options) };
}

/** The paths to lock for a change to this file. */
const pathsOf = (file: VersionFile | undefined): string[] => file?.withCompanions().map(({ path }) => path) ?? [];

export async function stepVersion(project: Project, step: Step, options: VersioningOptions): Promise<Outcome> {
  const { file: found, tag, rule } = await prepare(project, step, options);
  return editVersions(project.context, pathsOf(found), options.dryRun ?? false, () => {
    const file = found?.reopen();
    const previous = tag ?? (file as VersionFile).version();
    const version = rule(previous, file?.firstVersion());
    requireInLine(version, options.range);
    const spelling = (options.prefix || prefixOf(tag?.name ?? '')) + formatVersion(version);
    const stays = !tag && !options.prefix && formatVersion(version) === formatVersion(previous);
    return { version, spelling, previous, files: file && !stays ? file.withCompanions() : [] };
  });
}

/** Writes a version to the version file, whatever that holds now. */
export async function setVersion(project: Project, version: Version, options: VersioningOptions): Promise<Outcome> {
  requireInLine(version, options.range);
  const found = project.versionFile();
  return editVersions(project.context, pathsOf(found), options.dryRun ?? false, () => {
    const file = found.reopen();
    return { ...outcomeOf(version, options), previous: file.firstVersion(), files: file.withCompanions() };
  });
}

/** Replaces `from` by `to` in the version file, unless another run has moved the version on since it was read. */
export function replaceVersion(project: Project, from: Version, to: Version, dryRun: boolean): Promise<Outcome> {
  const found = project.versionFile();
  return editVersions(project.context, pathsOf(found), dryRun, () => {
    const file = found.reopen();
    const held = formatVersion(file.version());
    if (held !== formatVersion(from) && held !== formatVersion(to)) {
      throw new VersionError(
        `${file.name} has changed to ${held} meanwhile, so ${formatVersion(to)} is not written to it`,
      );
    }
    return { ...outcomeOf(to, {}), previous: from, files: held === formatVersion(to) ? [] : file.withCompanions() };
  });
}

/** Writes the current version to all the targets, or to none. */
export async function applyVersion(
  project: Project,
  targets: readonly string[],
  options: VersioningOptions,
): Promise<Outcome> {
  const { context } = project;
  const tag = options.fromTags ? await highestTag(project) : undefined;
  const paths = openTargets(context, targets).map(({ path }) => path);
  return editVersions(context, paths, options.dryRun ?? false, () => {
    // Read under the targets' locks, so that of two runs the later one writes the newer version.
    const version = tag ?? project.versionFile().reopen().version();
    return { ...outcomeOf(version, options), files: openTargets(context, targets) };
  });
}

/** The targets that hold something other than `version`. */
export function staleTargets(
  project: Project,
  targets: readonly string[],
  version: Version,
): { file: string; holds: string[] }[] {
  const files = openTargets(project.context, targets);
  return files
    .map((file) => ({ file: file.name, holds: file.differences(version) }))
    .filter(({ holds }) => holds.length > 0);
}
