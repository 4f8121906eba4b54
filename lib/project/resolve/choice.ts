// Which part of a repository is meant. A flag wins, then duat.json, and last what the repository shows.
import { resolve } from 'node:path';
import type { Context } from '../../system/context';
import { DuatError, FileError } from '../../system/errors';
import { isInside, statOf } from '../../system/files/read';
import { realTarget } from '../../system/files/write';
import { lazy } from '../../system/lazy';
import { NoVersionError } from '../../version/errors';
import type { VersionFile } from '../../version-files/file';
import { findVersionFile, READMES } from '../../version-files/find';
import { TagSeries } from '../../version/series';
import { Checkout } from '../checkout';
import { withoutNames, type Settings } from '../settings/settings';
import { componentAround, componentNamed, type Component } from './component';

/** What flags and the environment say. */
export interface Selection {
  /** A component's name. */
  component?: string;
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

const prefixOfShape = (shape: string | undefined): string => TagSeries.ofShape(shape).prefix;

export class Choice {
  readonly start: string;
  readonly checkout: Checkout;
  /** The version files that are named. */
  readonly named: readonly string[];
  /** Those of duat.json, or else a workspace's members. A project that is all of one piece has none. */
  readonly components: () => Component[];
  private readonly chosen?: Component;

  /** A choice may be of one `component` of an `outer` choice's repository. */
  constructor(
    readonly context: Context,
    readonly selection: Selection,
    within?: { outer: Choice; component: Component },
  ) {
    const start = resolve(context.cwd, selection.module ?? '.');
    if (!within && !statOf(start)?.isDirectory()) throw new FileError(`${selection.module ?? start} is not a folder`);
    this.checkout = within?.outer.checkout ?? new Checkout(context, start);
    const find = (): Component[] =>
      (require('./components') as typeof import('./components')).findComponents(this.checkout);
    this.components = within?.outer.components ?? lazy(find);
    const name = selection.component;
    this.chosen = name === undefined ? within?.component : componentNamed(this.components(), name);
    this.start = this.chosen?.folder ?? start;
    this.named = selection.versionFiles ?? [];
  }

  /** For a job that can do without the components, and so need not stop at a broken workspace. */
  readonly readableComponents = lazy((): Component[] => {
    try {
      return this.components();
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      this.context.debug(`the workspace is passed over: ${error.message}`);
      return [];
    }
  });

  /** The component that is named, or else that of duat.json whose folder this is in. */
  readonly declaredComponent = lazy((): Component | undefined => {
    if (this.chosen || !this.checkout.settings().components) return this.chosen;
    const around = componentAround(this.components(), realTarget(this.start));
    const { tagPrefix } = this.selection;
    return !tagPrefix || tagPrefix === prefixOfShape(around?.settings.tag) ? around : undefined;
  });

  /** The same or, where nothing else says what the version is, the workspace's member whose folder this is in. */
  readonly component = lazy((): Component | undefined => {
    const { components, files, tag } = this.checkout.settings();
    const { tagPrefix, fromTags } = this.selection;
    if (this.chosen || components) return this.declaredComponent();
    if (tagPrefix !== undefined || this.named.length > 0 || fromTags || files || tag || this.hasMarker())
      return undefined;
    const member = componentAround(this.readableComponents(), realTarget(this.start));
    // Someone who releases at the root, and names no component, means all the commits.
    return member?.folder === this.checkout.root() ? { ...member, paths: [] } : member;
  });

  /** The folder that `files` and `changelog` go from. */
  home(): string {
    return this.component()?.folder ?? this.checkout.root();
  }

  /** Whether `-tag-prefix` selects a component, which is then not the one that duat.json describes. */
  isPickedByPrefix(): boolean {
    const { tagPrefix } = this.selection;
    return Boolean(tagPrefix) && !this.declaredComponent() && tagPrefix !== prefixOfShape(this.checkout.settings().tag);
  }

  private settingsOf(component: Component | undefined): Settings {
    const { name, repository, files, tag, changelog, ...rest } = component?.settings ?? this.checkout.settings();
    const shared = { ...rest, image: withoutNames(rest.image) };
    if (this.isPickedByPrefix()) return shared;
    const { module, fromTags } = this.selection;
    const isOtherModule =
      module !== undefined && realTarget(this.start) !== (component?.folder ?? this.checkout.root());
    // -g writes no manifest that nobody has listed.
    const isUnlisted = fromTags && component && component.origin !== 'declared';
    return {
      ...shared,
      files: isUnlisted || this.named.length > 0 ? undefined : files,
      tag,
      changelog,
      ...(isOtherModule ? {} : { name, repository, image: rest.image }),
    };
  }

  /** The settings that hold here, less those that a flag replaces. */
  readonly settings = lazy((): Settings => this.settingsOf(this.component()));

  /** A member adds only its files and tags, so the other settings need no search for a workspace. */
  readonly storedSettings = lazy((): Settings => this.settingsOf(this.declaredComponent()));

  goesByTags(): boolean {
    return this.selection.fromTags === true || this.settings().files?.length === 0;
  }

  /** The tags by their spelling alone, dates and all. */
  readonly spelledSeries = lazy((): TagSeries => {
    const { prefix, letter } = TagSeries.ofShape(this.settings().tag);
    return new TagSeries(this.selection.tagPrefix ?? prefix, letter);
  });

  /** In a component, only its own folder counts. */
  private *foldersToSearch(component: Component | undefined): Generator<string> {
    const { cwd } = this.context;
    if (component) {
      // A file that -f names may go from the current folder too.
      if (this.named.length > 0 && isInside(component.folder, realTarget(cwd))) yield cwd;
      yield component.folder;
      if (this.named.length === 0) return;
    }
    if (this.selection.nearestFirst) yield cwd;
    // The root's version is not a component's.
    const root = this.isPickedByPrefix() ? undefined : this.checkout.findRepository()?.root;
    if (root) yield root;
    yield this.start;
    yield cwd;
  }

  findByName(names: readonly string[], component?: Component): VersionFile {
    const isRoot = (folder: string): boolean => realTarget(folder) === this.checkout.findRepository()?.root;
    return findVersionFile(this.checkout.snapshot, names, this.foldersToSearch(component), isRoot);
  }

  /** The README with a version, outside any component; or else why there is none. */
  readonly marker = lazy((): VersionFile | DuatError => {
    try {
      return this.findByName(READMES);
    } catch (error) {
      if (error instanceof DuatError) return error;
      throw error;
    }
  });

  /** Whether a README has the version, be it readable or not. */
  hasMarker(): boolean {
    return !(this.marker() instanceof NoVersionError);
  }
}
