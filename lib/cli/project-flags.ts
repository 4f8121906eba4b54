// The flags that say which project a tool works on.
import { resolve } from 'node:path';
import { statSync } from 'node:fs';
import type { Selection } from '../project/resolve/choice';
import { resolveUnit } from '../project/resolve/resolve';
import type { Unit } from '../project/unit';
import type { Context } from '../system/context';
import { VERBOSE } from './command';
import { commaList } from './flags';

/** For a bare variable such as GIT or MODULE, which build scripts also set to a program or a Go module's name. */
export function isFolder(path: string, { cwd }: Context): boolean {
  try {
    return statSync(resolve(cwd, path)).isDirectory();
  } catch {
    return false;
  }
}

export const VERSION_FILES = {
  value: 'FILES',
  help: "the version file: the first of this comma list that exists (default duat.json's, a README's marker, or a manifest)",
  readsBareVariable: true,
} as const;

export const MODULE = {
  value: 'DIR',
  help: "the component's folder (default the current one)",
  readsBareVariable: true,
  fits: isFolder,
} as const;

export const TAG_PREFIX = { value: 'TEXT', help: "what a component's tags start with, such as api/ or web@" } as const;

export const COMPONENT = { value: 'NAME', help: "a component of duat.json, or a workspace's member" } as const;

/** Unlike semver's -g, this one is new, and so does not read the bare variable G. */
export const FROM_TAGS = { help: 'use the version of "semver build", which comes from the tags' } as const;

export const OCCASION = {
  value: 'NAME',
  help: 'release, prerelease, pullRequest, schedule, branch or branch:NAME, in place of what CI or HEAD says',
} as const;

/** The flags that the three image tools share. */
export const IMAGE_FLAGS = {
  f: VERSION_FILES,
  g: FROM_TAGS,
  component: COMPONENT,
  module: MODULE,
  repository: { value: 'NAME', help: "the image's name, in place of <owner>/<repository>/<module>" },
  registry: { value: 'HOST', help: 'the registry' },
  ecr: { help: "use the AWS account's ECR as the registry" },
  insecure: { help: 'allow plain HTTP to hosts other than loopback' },
  v: VERBOSE,
  json: { help: 'print the result as JSON' },
} as const;

interface ProjectFlags {
  component?: string;
  module?: string;
  f?: string;
  g?: boolean;
  'tag-prefix'?: string;
}

export const selectionOf = (flags: ProjectFlags): Selection => ({
  component: flags.component || undefined,
  module: flags.module,
  versionFiles: commaList(flags.f),
  fromTags: flags.g,
  tagPrefix: flags['tag-prefix'],
});

/** The unit that the flags name. */
export const unitOfFlags = (context: Context, flags: ProjectFlags): Unit => resolveUnit(context, selectionOf(flags));
