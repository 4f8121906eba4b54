import { basename, join, relative, resolve } from 'node:path';
import { GitError } from '../git/errors';
import { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { FileError, UsageError } from '../system/errors';
import { displayPath, isInside, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { lazy } from '../system/lazy';
import { NoVersionError, UnsettledVersionError } from '../version/errors';
import type { VersionFile } from '../version/file';
import { Snapshot } from '../version/snapshot';
import { highest, readSeriesTags, readTags } from '../version/tags';
import type { Version } from '../version/version';
import { parseTagShape, SETTINGS_FILE, type Settings, type TagShape } from './settings/settings';
import { findVersionFiles, type VersionFiles } from './version-files';

/** What flags and the environment say. Each wins over duat.json. */
export interface ProjectOptions {
  /** The component's folder. */
  module?: string;
  /** Candidates for the version file. */
  versionFiles?: readonly string[];
  /** Look for the version file in the current folder before the repository's root, as `semver` does. */
  nearestFirst?: boolean;
  /** Go by the tags, and not by the version file. */
  fromTags?: boolean;
  /** What the tags of a monorepo's component start with, such as `api/`. */
  tagPrefix?: string;
  /** Only commits that touch one of these count. With a `tagPrefix`, the default is the version file's folder. */
  paths?: readonly string[];
}

/** What the tools know of where they run. Each fact is worked out when first asked for. */
export class Project {
  readonly folder: string;
  readonly snapshot: Snapshot;

  constructor(
    readonly context: Context,
    readonly options: ProjectOptions = {},
  ) {
    this.folder = resolve(context.cwd, options.module ?? '.');
    this.snapshot = new Snapshot(context);
    if (!statOf(this.folder)?.isDirectory()) throw new FileError(`${options.module ?? this.folder} is not a folder`);
  }

  readonly findRepository = lazy((): Repository | undefined => Repository.find(this.context, this.folder));

  repository(): Repository {
    const repository = this.findRepository();
    if (repository) return repository;
    throw new GitError(`${this.folder} is not in a git repository; run this in a checkout, or after "git init"`);
  }

  /** Where duat.json is or would be: the repository's root or, outside a repository, the current folder. */
  readonly root = lazy((): string => realTarget(this.findRepository()?.root ?? this.context.cwd));

  /** All that duat.json says. */
  private readonly storedSettings = lazy((): Settings => {
    const path = join(this.root(), SETTINGS_FILE);
    const stray = join(this.folder, SETTINGS_FILE);
    if (this.folder !== this.root() && statOf(stray) && realTarget(stray) !== realTarget(path))
      this.context.warn(`${displayPath(this.context, stray)} is not read; only ${path} is`);
    if (!statOf(path)) return {};
    const { readSettings } = require('./settings/read') as typeof import('./settings/read');
    return readSettings(path, displayPath(this.context, path));
  });

  /** Whether `-tag-prefix` selects a component, which is then not the project that duat.json describes. */
  isPickedByFlag(): boolean {
    const { tagPrefix } = this.options;
    return Boolean(tagPrefix) && tagPrefix !== parseTagShape(this.storedSettings().tag ?? '').prefix;
  }

  /** The settings of duat.json that hold for this component. */
  readonly settings = lazy((): Settings => {
    const { name, repository, files, tag, changelog, ...shared } = this.storedSettings();
    if (this.isPickedByFlag()) return shared;
    const isOtherModule = this.options.module !== undefined && realTarget(this.folder) !== this.root();
    return { ...shared, files, tag, changelog, ...(isOtherModule ? {} : { name, repository }) };
  });

  /** The absolute path that a setting names. */
  pathSetting(key: 'changelog' | 'licensePolicy'): string | undefined {
    const path = this.settings()[key];
    return path === undefined ? undefined : resolve(this.root(), path);
  }

  /** The name of duat.json or else the folder's, made fit for an image's. */
  get module(): string {
    return (this.settings().name ?? basename(this.folder)).toLowerCase().replace(/[^a-z0-9._-]/gu, '-');
  }

  private readonly tagShape = lazy((): TagShape | undefined => {
    const { tag } = this.settings();
    return tag === undefined ? undefined : parseTagShape(tag);
  });

  get tagPrefix(): string {
    return this.options.tagPrefix ?? this.tagShape()?.prefix ?? '';
  }

  /** The `v` of a new tag, or nothing. Undefined where duat.json does not say. */
  get tagLetter(): string | undefined {
    return this.tagShape()?.letter;
  }

  /** Whether the tags say what the version is. A version file is then optional. */
  get goesByTags(): boolean {
    const { fromTags, versionFiles } = this.options;
    return fromTags === true || (!versionFiles?.length && this.settings().files?.length === 0);
  }

  /** A project that goes by its tags has only the files that it names or marks. */
  readonly versionFiles = lazy((): VersionFiles => {
    const files = findVersionFiles(this, { withManifests: !this.goesByTags });
    this.context.debug(`the version file is ${files.source.name}`);
    return files;
  });

  /** For a job that can do without. Warns if the user named a file and no version is found in it. */
  readonly findVersionFiles = lazy((): VersionFiles | undefined => {
    try {
      return this.versionFiles();
    } catch (error) {
      if (error instanceof UnsettledVersionError) this.context.warn(error.message);
      else if (!(error instanceof NoVersionError)) throw error;
      else if (this.goesByTags && this.options.versionFiles?.length)
        this.context.warn(`no version file is written: ${error.message}`);
      else this.context.debug(error.message);
      return undefined;
    }
  });

  /** The files that a change of the version writes. Only a project that goes by its tags may have none. */
  filesToWrite(): VersionFile[] {
    const files = this.goesByTags ? this.findVersionFiles() : this.versionFiles();
    return files ? [files.source, ...files.others] : [];
  }

  /** As git names a file: from the root, with forward slashes. Undefined outside the repository. */
  pathInRepository(path: string): string | undefined {
    const real = realTarget(resolve(this.context.cwd, path));
    return isInside(this.root(), real) ? relative(this.root(), real).replaceAll('\\', '/') : undefined;
  }

  /** The paths whose commits count, from the repository's root. With none, all commits do. */
  readonly paths = lazy(async (): Promise<string[]> => {
    const named = this.options.paths ?? [];
    if (named.length === 0 && !this.isPickedByFlag()) return [];
    const paths = [];
    for (const given of named.length > 0 ? named : [this.versionFolder()]) {
      const path = this.pathInRepository(given);
      // A component that has moved is named by its old folder too.
      if (
        path === undefined ||
        (!statOf(join(this.root(), path)) && (await this.repository().hasEverHad(path)) === false)
      )
        throw new UsageError(`-path ${given} names nothing in the repository or its history`);
      paths.push(path);
    }
    return paths.includes('') ? [] : paths;
  });

  /** The folder that the version is of. */
  versionFolder(): string {
    if (this.settings().files && !this.options.versionFiles?.length) return this.root();
    return this.findVersionFiles()?.source.folder ?? this.folder;
  }

  /** What the version file holds. */
  version(): Version {
    return this.versionFiles().source.version();
  }

  /** The version of what is being built: the version file's or, by the tags, that of `semver build`. */
  readonly buildVersion = lazy(async (): Promise<Version> =>
    this.goesByTags ? (await import('./build')).versionOfHead(this) : this.version(),
  );

  /** The tag on HEAD: the highest version among several, else the last by name. */
  async tag(): Promise<string | undefined> {
    const names = await this.repository().tagsAtHead();
    return (highest(readTags(names)) ?? highest(readSeriesTags(names)))?.name ?? names.sort().at(-1);
  }
}
