import { anyTagAtHead } from '../project/history/tags';
import * as versioning from '../project/versioning';
import { excerpt, UsageError } from '../system/errors';
import { describeVersion, type VersionInfo } from '../version/describe';
import { parseStampTime } from '../version/stamp';
import { formatVersion } from '../version/version';
import { isOffline, open, type ComponentOptions, type ProjectOptions } from './options';

export interface ProjectInfo {
  /** Absolute. */
  folder: string;
  /** The folder's name, made fit for an image's. */
  module: string;
  /** Absent when no file holds one. */
  version?: VersionInfo;
  /** Absent outside a repository. `url` is the remote's, without credentials. */
  git?: { root: string; branch?: string; commit?: string; tag?: string; url?: string };
}

export interface VersionOptions extends ComponentOptions {
  /** Start from the highest git tag, not from the version file. */
  fromTags?: boolean;
  /** Goes before the version that is written, usually `v`. */
  prefix?: string;
  dryRun?: boolean;
}

export interface BumpOptions extends VersionOptions {
  /** For `pre`: the stamp's time, in Unix seconds. */
  time?: number;
  /** For `rc`: count only local tags. SEMVER_OFFLINE=true does the same. */
  offline?: boolean;
  /** For `rc`: another word for the candidate, such as `beta`, with a count of its own. */
  channel?: string;
  /** Refuse a version outside this npm range. */
  range?: string;
}

export interface VersionChange extends VersionInfo {
  previous?: string;
  /** The files that were written or, in a dry run, would be. */
  changed: string[];
}

const STEPS: readonly versioning.Step[] = ['major', 'minor', 'patch', 'pre', 'rc', 'release', 'next'];

function changeOf({ version, previous, changed }: versioning.Outcome): VersionChange {
  return { ...describeVersion(version), previous: previous && formatVersion(previous), changed };
}

/** What the tools know of a folder. As they do, it looks for the version file at the repository's root first. */
export async function loadProject(folder: string, options: ProjectOptions = {}): Promise<ProjectInfo> {
  const unit = open(folder, options);
  const info: ProjectInfo = { folder: unit.start, module: unit.module().name };
  const version = unit.findVersionFiles()?.source.version();
  if (version) info.version = describeVersion(version);
  const repository = unit.checkout.findRepository();
  if (!repository) return info;
  const { commit } = await repository.head();
  const branch = await repository.branch();
  const tag = await anyTagAtHead(unit.checkout);
  const remote = await repository.remote();
  return {
    ...info,
    git: {
      root: repository.root,
      branch,
      commit,
      tag,
      url: remote && `${remote.scheme}://${remote.host}${remote.path}`,
    },
  };
}

/** As `semver` does, the functions for versions look in the folder first, then at the repository's root. */
export async function readVersion(
  folder: string,
  options: ProjectOptions & Pick<VersionOptions, 'fromTags' | 'tagPrefix'> = {},
): Promise<VersionInfo> {
  return describeVersion((await versioning.currentVersion(open(folder, options, true), {})).version);
}

/** Does what the `semver` command of that name does. */
export async function bumpVersion(
  folder: string,
  step: versioning.Step,
  options: BumpOptions = {},
): Promise<VersionChange> {
  if (!STEPS.includes(step))
    throw new UsageError(`"${excerpt(String(step))}" is no step; use one of ${STEPS.join(', ')}`);
  const unit = open(folder, options, true);
  const time = options.time === undefined ? undefined : parseStampTime(String(options.time));
  const offline = options.offline ?? isOffline(unit.context);
  return changeOf(await versioning.stepVersion(unit, step, { ...options, time, offline }));
}

export async function setVersion(
  folder: string,
  version: string,
  options: Omit<VersionOptions, 'fromTags'> = {},
): Promise<VersionChange> {
  return changeOf(await versioning.setVersion(open(folder, options, true), version, options));
}

/** Copies the version into the `files` of duat.json and all the targets, or into none. */
export async function applyVersion(
  folder: string,
  targets: readonly string[],
  options: VersionOptions = {},
): Promise<VersionChange> {
  return changeOf(await versioning.applyVersion(open(folder, options, true), targets, options));
}
