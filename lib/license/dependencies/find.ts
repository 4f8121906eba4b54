// Finds a project's lock files while its folders are listed. Each ecosystem has one entry here.
import type { Dirent } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { Described } from '../packages/group';
import type { Manifest } from '../packages/manifest';
import { holdsDependencies } from '../sources/kinds';
import type { LockReader } from './lock';

interface Ecosystem {
  /** The lock's name. Of several for one `type` in a folder, the first is taken. */
  name: string;
  type: Manifest['type'];
  reader(): LockReader;
}

export interface FoundLock extends Ecosystem {
  file: string;
}

const npm = (): LockReader => (require('./npm') as typeof import('./npm')).readNpmLock;
const pnpm = (): LockReader => (require('./pnpm') as typeof import('./pnpm')).readPnpmLock;
const yarn = (): LockReader => (require('./yarn') as typeof import('./yarn')).readYarnLock;
const go = (): LockReader => (require('./go') as typeof import('./go')).readGoModules;
const cargo = (): LockReader => (require('./cargo') as typeof import('./cargo')).readCargoLock;
const uv = (): LockReader => (require('./python') as typeof import('./python')).readUvLock;
const poetry = (): LockReader => (require('./python') as typeof import('./python')).readPoetryLock;
const maven = (): LockReader => (require('./maven') as typeof import('./maven')).resolvePom;
const conda = (): LockReader => (require('./conda') as typeof import('./conda')).readCondaRecords;

const ECOSYSTEMS: Ecosystem[] = [
  { name: 'pnpm-lock.yaml', type: 'npm', reader: pnpm },
  { name: 'npm-shrinkwrap.json', type: 'npm', reader: npm },
  { name: 'package-lock.json', type: 'npm', reader: npm },
  { name: 'yarn.lock', type: 'npm', reader: yarn },
  { name: 'go.mod', type: 'golang', reader: go },
  { name: 'Cargo.lock', type: 'cargo', reader: cargo },
  { name: 'uv.lock', type: 'pypi', reader: uv },
  { name: 'poetry.lock', type: 'pypi', reader: poetry },
  { name: 'pom.xml', type: 'maven', reader: maven },
  { name: 'conda-meta', type: 'conda', reader: conda },
  { name: 'environment.yml', type: 'conda', reader: conda },
  { name: 'environment.yaml', type: 'conda', reader: conda },
];

const NAMES = new Set(ECOSYSTEMS.map(({ name }) => name));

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
    const names = entries.map(({ name }) => name).filter((name) => NAMES.has(name));
    if (names.length === 0 || !this.isInProject(folder)) return true;
    const here = ECOSYSTEMS.filter(({ name }) => names.includes(name));
    const first = here.filter((each) => each === here.find(({ type }) => type === each.type));
    const isEnvironment = names.includes('conda-meta');
    this.locks.push(...first.map((each) => ({ ...each, file: join(folder, each.name) })));
    return !(this.leavesOutInstalled && isEnvironment);
  }

  /** Whether a manifest describes the scanned project, or one of its parts. */
  isOwn({ isInstalled, isListed, file }: Described): boolean {
    return isInstalled === undefined && !isListed && file !== this.input && this.isInProject(dirname(file));
  }

  private isInProject(folder: string): boolean {
    if (holdsDependencies(this.input)) return false;
    const way = relative(this.input, folder).split(sep);
    const isTestResource = way.some((name, i) => name === 'src' && ['test', 'it', 'main'].includes(way[i + 1] ?? ''));
    return !isTestResource && !way.some((name) => holdsDependencies(name) || NOT_THE_PROJECT.test(name));
  }

  private holdsInstalled(folder: string, entries: readonly Dirent[]): boolean {
    const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
    const isLocked = (type: Manifest['type']): boolean =>
      this.locks.some((lock) => lock.type === type && folder.startsWith(dirname(lock.file) + sep));
    const name = basename(folder);
    if (name === 'node_modules' || name === '.yarn' || name === '.pnpm-store') return isLocked('npm');
    if (name === 'vendor' && has('modules.txt')) return isLocked('golang');
    if (has('.cargo-checksum.json') || has('.cargo-ok') || has('.rustc_info.json')) return isLocked('cargo');
    if (/@v\d+\.\d+\.\d+/.test(name)) return isLocked('golang');
    return has('pyvenv.cfg') && isLocked('pypi');
  }
}
