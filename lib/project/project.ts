import { basename, resolve } from 'node:path';
import { GitError } from '../git/errors';
import { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { FileError } from '../system/errors';
import { lazy } from '../system/lazy';
import { statOf } from '../system/read';
import type { VersionFile } from '../version/file';
import { DEFAULT_VERSION_FILES, findVersionFile } from '../version/find';
import { highestOf, type Version } from '../version/version';

export interface ProjectOptions {
  /** The component's folder. */
  module?: string;
  /** Candidates for the version file. */
  versionFiles?: readonly string[];
  /** Look for the version file in the current folder before the repository's root, as `semver` does. */
  nearestFirst?: boolean;
}

/** What the tools know of where they run. Each fact is worked out when first asked for. */
export class Project {
  readonly folder: string;

  constructor(
    readonly context: Context,
    private readonly options: ProjectOptions = {},
  ) {
    this.folder = resolve(context.cwd, options.module ?? '.');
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

  version(): Version {
    return this.versionFile().version();
  }

  /** The tag on HEAD: the highest version among several, else the last by name. */
  async tag(): Promise<string | undefined> {
    const names = await this.repository().tagsAtHead();
    return highestOf(names)?.name ?? names.sort().at(-1);
  }

  private *versionFolders(): Generator<string> {
    if (this.options.nearestFirst) yield this.context.cwd;
    const root = this.findRepository()?.root;
    if (root) yield root;
    yield this.folder;
    yield this.context.cwd;
  }
}
