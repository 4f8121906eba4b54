// Finds a project's lock files while its folders are listed.
import type { Dirent } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { LockReader } from '../../ecosystems/lock';
import type { Described } from '../../ecosystems/manifest';
import { PACKAGE_RULES } from '../packages/ecosystems';
import { holdsDependencies } from '../sources/kinds';

export interface FoundLock {
  file: string;
  type: string;
  read: LockReader;
}

const LOCK_NAMES = new Set(PACKAGE_RULES.flatMap(({ locks = {} }) => Object.keys(locks)));

/** The projects in these folders are samples for tests, or what a build has left. */
const NOT_THE_PROJECT = /^(?:testdata|(?:__)?fixtures?(?:__)?|test-?fixtures|target|.+@v\d+\.\d+\.\d+.*)$/;

export class LockFinder {
  readonly locks: FoundLock[] = [];

  /** With `leavesOutInstalled`, what a package manager has installed is left to its lock. */
  constructor(
    private readonly input: string,
    private readonly leavesOutInstalled: boolean,
  ) {}

  /** Notes a folder's locks. False means that the folder holds locked packages, and is not to be listed. */
  visit(folder: string, entries: readonly Dirent[]): boolean {
    if (this.leavesOutInstalled && this.holdsInstalled(folder, entries)) return false;
    const names = entries.map(({ name }) => name).filter((name) => LOCK_NAMES.has(name));
    if (names.length === 0 || !this.isInProject(folder)) return true;
    for (const { type, locks = {} } of PACKAGE_RULES) {
      const [name, read] = Object.entries(locks).find(([each]) => names.includes(each)) ?? [];
      if (name && read) this.locks.push({ file: join(folder, name), type, read });
    }
    const isEnvironment = PACKAGE_RULES.some(({ environmentLock = '' }) => names.includes(environmentLock));
    return !(this.leavesOutInstalled && isEnvironment);
  }

  /** Whether a manifest describes the scanned project, or one of its parts. */
  isOwn({ isInstalled, isListed, file }: Described): boolean {
    return isInstalled === undefined && !isListed && file !== this.input && this.isInProject(dirname(file));
  }

  private isInProject(folder: string): boolean {
    if (holdsDependencies(this.input)) return false;
    const subpath = relative(this.input, folder).split(sep);
    const isTestResource = subpath.some(
      (name, i) => name === 'src' && ['test', 'it', 'main'].includes(subpath[i + 1] ?? ''),
    );
    return !isTestResource && !subpath.some((name) => holdsDependencies(name) || NOT_THE_PROJECT.test(name));
  }

  private holdsInstalled(folder: string, entries: readonly Dirent[]): boolean {
    const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
    const isLocked = (type: string): boolean =>
      this.locks.some((lock) => lock.type === type && folder.startsWith(dirname(lock.file) + sep));
    return PACKAGE_RULES.some(({ type, holdsInstalled }) => holdsInstalled?.(basename(folder), has) && isLocked(type));
  }
}
