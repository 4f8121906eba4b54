import { resolve } from 'node:path';
import type { Selection } from '../project/resolve/choice';
import { resolveUnit } from '../project/resolve/resolve';
import type { Unit } from '../project/unit';
import type { Context } from '../system/context';
import { currentRun } from '../tasks/run';

/** What every function takes. Relative paths are resolved against its folder. */
export interface Options {
  /** In place of the process's environment. The AWS SDK still reads its credentials from the process's. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Without it, warnings are dropped; under wand, they are printed. */
  onWarning?: (message: string) => void;
}

export interface ProjectOptions extends Options {
  /** The name of a component of duat.json, or of a workspace's member. */
  component?: string;
  /** The version file is the first of these that exists, in place of the `files` of duat.json, a marker or a manifest. */
  versionFiles?: readonly string[];
}

export interface BuildOptions extends ProjectOptions {
  /** Use the version of `semver build`, which comes from the tags, in place of the version file's. */
  fromTags?: boolean;
}

/** For one component of a monorepo. */
export interface ComponentOptions extends ProjectOptions {
  /** What its tags start with, such as `api/`. */
  tagPrefix?: string;
  /** Only commits that touch one of these count. With a `tagPrefix`, the default is the version file's folder. */
  paths?: readonly string[];
}

export const isOffline = ({ env }: Context): boolean => /^(?:1|t|true)$/i.test(env.SEMVER_OFFLINE ?? '');

export function contextOf(folder: string, { env, onWarning }: Options): Context {
  const base = currentRun().context;
  return { ...base, cwd: resolve(base.cwd, folder), env: env ?? base.env, warn: onWarning ?? base.warn };
}

export function selectionOf(options: ComponentOptions & BuildOptions, nearestFirst: boolean): Selection {
  const { component, versionFiles, fromTags, tagPrefix, paths } = options;
  return { component, versionFiles, fromTags, tagPrefix, paths, nearestFirst };
}

export const open = (folder: string, options: ComponentOptions & BuildOptions, nearestFirst = false): Unit =>
  resolveUnit(contextOf(folder, options), selectionOf(options, nearestFirst));
