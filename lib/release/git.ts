// The git commands of a release. They run as the user's own would, with hooks, signing and credentials.
import { rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { GitError } from '../git/errors';
import { Repository } from '../git/repository';
import { refuseGitsOwn } from '../project/bounds';
import type { Checkout } from '../project/checkout';
import type { Context } from '../system/context';
import { attempt, redact } from '../system/errors';
import { isInside, slashedPath, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import type { Captured } from '../system/processes/capture';

/** Hooks may print a whole test run. Its end says most. */
const MOST_LINES = 40;
const MOST_PATHS = 50;

/** What git and its hooks printed. */
function wordsOf({ stdout, stderr }: Captured): string {
  const lines = redact(`${stdout}\n${stderr}`)
    .split(/[\r\n]+/)
    .map((line) => line.trimEnd())
    .filter(Boolean);
  return lines.slice(-MOST_LINES).join('\n');
}

export const failureOf = (args: readonly string[], result: Captured): GitError =>
  new GitError(`git ${args.find((word) => !word.startsWith('-'))} failed:\n${wordsOf(result) || 'it gave no reason'}`);

/** Paths as git must take them: from the root, and not as patterns. */
export const literally = (paths: readonly string[]): string[] => paths.map((path) => `:(top,literal)${path}`);

/** Makes a command read its paths from its input, where there is no limit to their number. */
export const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul'];

export const pathOfEntry = (indexEntry: string): string => indexEntry.slice(indexEntry.indexOf('\t') + 1);

export class Git {
  readonly context: Context;
  readonly repository: Repository;
  private readonly names = new Map<string, string>();

  constructor(private readonly checkout: Checkout) {
    this.context = checkout.context;
    this.repository = checkout.repository();
  }

  /** The name that git has for a file, or for the file that a link leads to. */
  pathOf(path: string): string {
    const known = this.names.get(path);
    if (known !== undefined) return known;
    refuseGitsOwn(this.checkout, path);
    const [root, real] = [this.checkout.root(), realTarget(path)];
    const owner = statOf(dirname(real)) ? Repository.find(this.context, dirname(real)) : this.repository;
    if (!isInside(root, real) || owner?.root !== this.repository.root)
      throw new GitError(`${path} is not in this repository, so the release's commit cannot hold it`);
    const name = slashedPath(root, real);
    this.names.set(path, name);
    return name;
  }

  attempt(args: readonly string[], input?: Buffer | string): Promise<Captured> {
    return this.repository.git.runAsUser(args, input);
  }

  /** Its output. A failure is an error that holds git's words. */
  async run(args: readonly string[], input?: Buffer | string): Promise<string> {
    const result = await this.attempt(args, input);
    if (result.status === 0) return result.stdout;
    throw failureOf(args, result);
  }

  /** For a question. Undefined is git's "no", which it gives as status 1. Any other failure is an error. */
  async ask(args: readonly string[], input?: string): Promise<string | undefined> {
    const result = await this.attempt(args, input);
    if (result.status === 0) return result.stdout;
    if (result.status === 1) return undefined;
    throw failureOf(args, result);
  }

  /** Lends `use` the flag that gives git a message. Through a pipe, a kill would cut it short, and git would go on. */
  async withMessage<T>(message: string, use: (flag: string) => Promise<T>): Promise<T> {
    const path = this.repository.ownFile('duat-message');
    attempt(`write ${path}`, () => writeFileSync(path, message));
    try {
      return await use(`--file=${path}`);
    } finally {
      rmSync(path, { force: true });
    }
  }

  /** The items of an output that NULs separate. */
  async list(args: readonly string[]): Promise<string[]> {
    return (await this.run(args)).split('\0').filter(Boolean);
  }

  /** The id that a name stands for now, if it stands for any. */
  async idOf(name: string): Promise<string | undefined> {
    return (await this.ask(['rev-parse', '--quiet', '--verify', name]))?.trim();
  }

  /** The tracked files that differ from HEAD, in the index or on disk. */
  async changedPaths(): Promise<string[]> {
    const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=no'];
    const entries = await this.list(['--no-optional-locks', 'status', ...flags]);
    return entries.map((entry) => entry.slice('XY '.length));
  }

  /** Makes the index hold these files as they are on disk, and drop those that are gone. */
  async stageAsOnDisk(paths: readonly string[]): Promise<void> {
    const args = ['update-index', '--add', '--remove', '--replace', '-z', '--stdin'];
    if (paths.length > 0) await this.run(args, paths.map((path) => `${path}\0`).join(''));
  }

  /** The files that differ from the index. */
  unstagedPaths(): Promise<string[]> {
    return this.list(['diff', '--name-only', '-z', '--no-renames', '--ignore-submodules=dirty']);
  }

  /** The index's entries for these files, in the form that `git update-index --index-info` reads. */
  async indexEntries(paths: readonly string[]): Promise<string[]> {
    // Git compares each of its files with each path that it is given, so many paths are picked out here.
    const named = paths.length > MOST_PATHS ? [] : literally(paths);
    const entries = paths.length > 0 ? await this.list(['ls-files', '--stage', '-z', '--', ...named]) : [];
    const wanted = new Set(paths);
    return entries.filter((entry) => wanted.has(pathOfEntry(entry)));
  }
}
