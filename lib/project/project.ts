import { basename, dirname, relative, resolve } from 'node:path';
import { GitError } from '../git/errors';
import { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { FileError, UsageError } from '../system/errors';
import { isInside, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { lazy } from '../system/lazy';
import { NoVersionError } from '../version/errors';
import type { VersionFile } from '../version/file';
import { DEFAULT_VERSION_FILES, findVersionFile, NoVersionFileError } from '../version/find';
import { highest, readSeriesTags, readTags } from '../version/tags';
import type { Version } from '../version/version';

export interface ProjectOptions {
  /** The component's folder. */
  module?: string;
  /** Candidates for the version file. */
  versionFiles?: readonly string[];
  /** Look for the version file in the current folder before the repository's root, as `semver` does. */
  nearestFirst?: boolean;
  /** What the tags of a monorepo's component start with, such as `api/`. */
  tagPrefix?: string;
  /** Only commits that touch one of these count. With a `tagPrefix`, the default is the version file's folder. */
  paths?: readonly string[];
}

/** What the tools know of where they run. Each fact is worked out when first asked for. */
export class Project {
  readonly folder: string;
  readonly tagPrefix: string;

  constructor(
    readonly context: Context,
    private readonly options: ProjectOptions = {},
  ) {
    this.folder = resolve(context.cwd, options.module ?? '.');
    this.tagPrefix = options.tagPrefix ?? '';
    if (!statOf(this.folder)?.isDirectory()) throw new FileError(`${options.module ?? this.folder} is not a folder`);
  }

  /** The folder's name, made fit for an image's. */
  get module(): string {
    return basename(this.folder)
      .toLowerCase()
      .replace(/[^a-z0-9._-]/gu, '-');
  }

  readonly findRepository = lazy((): Repository | undefined => Repository.find(this.context, this.folder));

  repository(): Repository {
    const repository = this.findRepository();
    if (repository) return repository;
    throw new GitError(`${this.folder} is not in a git repository; run this in a checkout, or after "git init"`);
  }

  readonly versionFile = lazy((): VersionFile => {
    const names = this.options.versionFiles?.length ? this.options.versionFiles : DEFAULT_VERSION_FILES;
    const file = findVersionFile(this.context, names, this.versionFolders());
    this.context.debug(`the version file is ${file.name}`);
    return file;
  });

  /** For a project that may keep its version in tags alone. Warns if the user named a file and no version is found in it. */
  readonly findVersionFile = lazy((): VersionFile | undefined => {
    try {
      return this.versionFile();
    } catch (error) {
      if (!(error instanceof NoVersionError || error instanceof NoVersionFileError)) throw error;
      const named = this.options.versionFiles?.join() || DEFAULT_VERSION_FILES.join();
      if (named === DEFAULT_VERSION_FILES.join()) this.context.debug(error.message);
      else this.context.warn(`no version file is written: ${error.message}`);
      return undefined;
    }
  });

  /** The paths whose commits count, from the repository's root. With none, all commits do. */
  readonly paths = lazy((): string[] => {
    const named = this.options.paths ?? [];
    if (named.length === 0 && !this.tagPrefix) return [];
    const root = realTarget(this.repository().root);
    const given = named.length > 0 ? named : [this.versionFolder()];
    const paths = given.map((path) => {
      const real = realTarget(resolve(this.context.cwd, path));
      if (!statOf(real) || !isInside(root, real)) throw new UsageError(`-path ${path} names nothing in the repository`);
      return relative(root, real).replaceAll('\\', '/');
    });
    return paths.includes('') ? [] : paths;
  });

  /** Where the version file is or, in a project without one, would be. */
  versionFolder(): string {
    const file = this.findVersionFile();
    return file ? dirname(file.path) : this.folder;
  }

  version(): Version {
    return this.versionFile().version();
  }

  /** The tag on HEAD: the highest version among several, else the last by name. */
  async tag(): Promise<string | undefined> {
    const names = await this.repository().tagsAtHead();
    return (highest(readTags(names)) ?? highest(readSeriesTags(names)))?.name ?? names.sort().at(-1);
  }

  private *versionFolders(): Generator<string> {
    if (this.options.nearestFirst) yield this.context.cwd;
    // The root's version is not a component's.
    const root = this.tagPrefix ? undefined : this.findRepository()?.root;
    if (root) yield root;
    yield this.folder;
    yield this.context.cwd;
  }
}
