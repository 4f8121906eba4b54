// Reading, changing and spreading a project's version.
import { resolve } from 'node:path';
import { VersionError } from '../version/errors';
import { VersionFile } from '../version/file';
import { NoVersionFileError } from '../version/find';
import { secondsAfter, withStamp } from '../version/stamp';
import { editVersions, openTargets } from '../version/update';
import { bump, compareVersions, formatVersion, parseVersion, releaseOf, type Version } from '../version/version';
import type { Project } from './project';
import { highestTag, knownTags, nextCandidate, nextRelease } from './tags';

export type Step = 'major' | 'minor' | 'patch' | 'pre' | 'rc' | 'release' | 'next';

export interface VersioningOptions {
  /** Start from the highest tag rather than from the version file. */
  fromTags?: boolean;
  /** Goes before the version that is printed or written. */
  prefix?: string;
  /** The stamp's time, in Unix seconds. */
  time?: number;
  offline?: boolean;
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

const prefixOf = (spelling: string): string => /^v?/i.exec(spelling)?.[0] ?? '';

/** A tag keeps its own spelling, unless a prefix is asked for. */
export function outcomeOf(version: Version & { name?: string }, { prefix }: VersioningOptions): Outcome {
  const spelling = prefix ? prefix + formatVersion(version) : (version.name ?? formatVersion(version));
  return { version, spelling, changed: [] };
}

export async function currentVersion(project: Project, options: VersioningOptions): Promise<Outcome> {
  return outcomeOf(options.fromTags ? await highestTag(project.repository()) : project.version(), options);
}

/** The second argument is what the file holds, which differs from the first when starting from a tag. */
type Rule = (version: Version, inFile?: Version) => Version;

/** Does a step's slow work (git, the network) first, so that the file is locked only for the rule that it returns. */
async function ruleFor(project: Project, step: Step, options: VersioningOptions): Promise<Rule> {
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
    const tags = await knownTags(context, project.repository(), options.offline ?? false);
    return (version) => nextCandidate(version, tags);
  }
  if (step === 'next') {
    const next = await nextRelease(context, project.repository());
    return (version, inFile = version) => (compareVersions(next, inFile) >= 0 ? next : inFile);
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

export async function stepVersion(project: Project, step: Step, options: VersioningOptions): Promise<Outcome> {
  const { context } = project;
  const tag = options.fromTags ? await highestTag(project.repository()) : undefined;
  const path = (tag ? optionalFile(project) : project.versionFile())?.path;
  const rule = await ruleFor(project, step, options);
  return editVersions(context, path ? [path] : [], options.dryRun ?? false, () => {
    const file = path === undefined ? undefined : new VersionFile(context, path);
    const previous = tag ?? (file as VersionFile).version();
    const version = rule(previous, parseVersion(file?.held() ?? ''));
    const spelling = (options.prefix || prefixOf(tag?.name ?? '')) + formatVersion(version);
    const stays = !tag && !options.prefix && formatVersion(version) === formatVersion(previous);
    return { version, spelling, previous, files: file && !stays ? file.withCompanions() : [] };
  });
}

/** Writes a version to the version file, whatever that holds now. */
export function setVersion(project: Project, version: Version, options: VersioningOptions): Promise<Outcome> {
  const { path } = project.versionFile();
  return editVersions(project.context, [path], options.dryRun ?? false, () => {
    const file = new VersionFile(project.context, path);
    return { ...outcomeOf(version, options), previous: parseVersion(file.held()), files: file.withCompanions() };
  });
}

/** Replaces `from` by `to` in the version file, unless another run has moved the version on since it was read. */
export function replaceVersion(project: Project, from: Version, to: Version, dryRun: boolean): Promise<Outcome> {
  const { path } = project.versionFile();
  return editVersions(project.context, [path], dryRun, () => {
    const file = new VersionFile(project.context, path);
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
  const tag = options.fromTags ? await highestTag(project.repository()) : undefined;
  const paths = targets.map((target) => resolve(context.cwd, target));
  return editVersions(context, paths, options.dryRun ?? false, () => {
    // Read under the targets' locks, so that of two runs the later one writes the newer version.
    const version = tag ?? new VersionFile(context, project.versionFile().path).version();
    return { ...outcomeOf(version, options), files: openTargets(context, paths) };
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
