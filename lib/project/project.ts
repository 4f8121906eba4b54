import { basename, join, relative, resolve } from 'node:path';
import { GitError } from '../git/errors';
import type { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { DuatError, FileError, UsageError } from '../system/errors';
import { isInside, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { lazy } from '../system/lazy';
import { NoVersionError, UnsettledVersionError } from '../version/errors';
import type { VersionFile } from '../version-files/file';
import type { Snapshot } from '../version/snapshot';
import { highest, readSeriesTags, readTags } from '../version/tags';
import type { Version } from '../version/version';
import { Checkout } from './checkout';
import { componentAround, componentNamed, type Component } from './components/component';
import { parseTagShape, type Settings, type TagShape } from './settings/settings';
import { findVersionFiles, hasMarker, type VersionFiles } from './version-files';

/** What flags and the environment say. Each wins over duat.json. */
export interface ProjectOptions {
  /** A component, or its name. */
  component?: string | Component;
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
  readonly checkout: Checkout;
  readonly snapshot: Snapshot;
  private readonly chosen?: Component;

  /** The projects of one repository's components may share a `checkout`. */
  constructor(
    readonly context: Context,
    readonly options: ProjectOptions = {},
    checkout?: Checkout,
  ) {
    const start = resolve(context.cwd, options.module ?? '.');
    if (!statOf(start)?.isDirectory()) throw new FileError(`${options.module ?? start} is not a folder`);
    this.checkout = checkout ?? new Checkout(context, start);
    this.snapshot = this.checkout.snapshot;
    const { component } = options;
    this.chosen = typeof component === 'string' ? componentNamed(this.checkout.components(), component) : component;
    this.folder = this.chosen?.folder ?? start;
  }

  findRepository(): Repository | undefined {
    return this.checkout.findRepository();
  }

  repository(): Repository {
    const repository = this.findRepository();
    if (repository) return repository;
    throw new GitError(`${this.folder} is not in a git repository; run this in a checkout, or after "git init"`);
  }

  root(): string {
    return this.checkout.root();
  }

  /** The component that is named, or else that of duat.json whose folder this is in. */
  private readonly declaredComponent = lazy((): Component | undefined => {
    if (this.chosen || !this.checkout.settings().components) return this.chosen;
    const around = componentAround(this.checkout.components(), realTarget(this.folder));
    const { tagPrefix } = this.options;
    return !tagPrefix || tagPrefix === parseTagShape(around?.settings.tag ?? '').prefix ? around : undefined;
  });

  /** The same or, where nothing else says what the version is, the workspace's member whose folder this is in. */
  readonly component = lazy((): Component | undefined => {
    const { components, files, tag } = this.checkout.settings();
    const { tagPrefix, versionFiles, fromTags } = this.options;
    if (this.chosen || components) return this.declaredComponent();
    if (tagPrefix !== undefined || versionFiles?.length || fromTags || files || tag || hasMarker(this))
      return undefined;
    try {
      const member = componentAround(this.checkout.components(), realTarget(this.folder));
      // Someone who releases at the root, and names no component, means all the commits.
      return member?.folder === this.root() ? { ...member, paths: [] } : member;
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      this.context.debug(`the workspace is passed over: ${error.message}`);
      return undefined;
    }
  });

  /** The folder that `files` and `changelog` go from. */
  home(): string {
    return this.component()?.folder ?? this.root();
  }

  /** Whether `-tag-prefix` selects a component, which is then not the one that duat.json describes. */
  isPickedByFlag(): boolean {
    const { tagPrefix } = this.options;
    if (!tagPrefix || this.declaredComponent()) return false;
    return tagPrefix !== parseTagShape(this.checkout.settings().tag ?? '').prefix;
  }

  private settingsOf(component: Component | undefined): Settings {
    const { name, repository, files, tag, changelog, ...shared } = component?.settings ?? this.checkout.settings();
    if (this.isPickedByFlag()) return shared;
    const isOtherModule =
      this.options.module !== undefined && realTarget(this.folder) !== (component?.folder ?? this.root());
    // -g writes no manifest that nobody has listed.
    const isUnlisted = this.options.fromTags && component && component.origin !== 'declared';
    return {
      ...shared,
      files: isUnlisted ? undefined : files,
      tag,
      changelog,
      ...(isOtherModule ? {} : { name, repository }),
    };
  }

  /** The settings that hold for this component. */
  readonly settings = lazy((): Settings => this.settingsOf(this.component()));

  /** A member adds only its files and tags, so the other settings need no search for a workspace. */
  private readonly storedSettings = lazy((): Settings => this.settingsOf(this.declaredComponent()));

  /** The absolute path that a setting names. */
  pathSetting(key: 'changelog' | 'licensePolicy'): string | undefined {
    const path = this.storedSettings()[key];
    return path === undefined ? undefined : resolve(key === 'changelog' ? this.home() : this.root(), path);
  }

  /** The folder that the module is named after. Anywhere inside a component of duat.json, that is the component's. */
  get moduleFolder(): string {
    return (this.options.module === undefined && this.declaredComponent()?.folder) || this.folder;
  }

  /** Whether duat.json gives the module its name. */
  isNamed(): boolean {
    return this.storedSettings().name !== undefined;
  }

  /** The name of duat.json or else the folder's, in lower case. Beside ".", "_" and "-", it keeps only letters and digits. */
  get name(): string {
    return (this.storedSettings().name ?? basename(this.moduleFolder))
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\d._-]/gu, '-');
  }

  /** The name, made fit for an image's. */
  get module(): string {
    return this.name.replace(/[^\0-\x7f]/gu, '-');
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
    if (this.component() || (this.settings().files && !this.options.versionFiles?.length)) return this.home();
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

  async branchForStamp(): Promise<string> {
    const branch = await this.repository().branch();
    if (!branch) this.context.warn('HEAD is detached and no CI variable names a branch, so the version has none');
    return branch ?? '';
  }

  /** The tag on HEAD: the highest version among several, else the last by name. */
  async tag(): Promise<string | undefined> {
    const names = await this.repository().tagsAtHead();
    return (highest(readTags(names)) ?? highest(readSeriesTags(names)))?.name ?? names.sort().at(-1);
  }
}
