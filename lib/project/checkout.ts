// What all the units of one repository share. Each fact is worked out once, when first asked for.
import { join, resolve } from 'node:path';
import { GitError } from '../git/errors';
import { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { displayPath, isInside, slashedPath, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { lazy } from '../system/lazy';
import { Snapshot } from '../version/snapshot';
import { SETTINGS_FILE, type StoredSettings } from './settings/settings';

export class Checkout {
  readonly snapshot: Snapshot;

  /** `start` is any folder of it. */
  constructor(
    readonly context: Context,
    private readonly start: string,
  ) {
    this.snapshot = new Snapshot(context);
  }

  readonly findRepository = lazy((): Repository | undefined => Repository.find(this.context, this.start));

  repository(): Repository {
    const repository = this.findRepository();
    if (repository) return repository;
    throw new GitError(`${this.start} is not in a git repository; run this in a checkout, or after "git init"`);
  }

  /** Where duat.json is or would be: the repository's root or, outside a repository, the current folder. */
  readonly root = lazy((): string => realTarget(this.findRepository()?.root ?? this.context.cwd));

  /** The names of the local tags. Outside a repository there are none. */
  tagNames(): string[] {
    return this.findRepository()?.tagNames() ?? [];
  }

  private readonly sortedTagNames = lazy((): string[] => this.tagNames().toSorted());

  /** Found by bisection, as each of hundreds of units asks among thousands of tags. */
  tagNamesWith(prefix: string): string[] {
    if (!prefix) return this.tagNames();
    const names = this.sortedTagNames();
    const countBelow = (limit: string): number => {
      let [low, high] = [0, names.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((names[middle] as string) < limit) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return names.slice(countBelow(prefix), countBelow(`${prefix}\uffff`));
  }

  /** As git names a file: from the root, with forward slashes. Undefined outside the repository. */
  pathOf(path: string): string | undefined {
    const real = realTarget(resolve(this.context.cwd, path));
    return isInside(this.root(), real) ? slashedPath(this.root(), real) : undefined;
  }

  async branchForStamp(): Promise<string> {
    const branch = await this.repository().branch();
    if (!branch) this.context.warn('HEAD is detached and no CI variable names a branch, so the version has none');
    return branch ?? '';
  }

  /** All that duat.json says. */
  readonly settings = lazy((): StoredSettings => {
    const path = join(this.root(), SETTINGS_FILE);
    const stray = join(this.start, SETTINGS_FILE);
    if (this.start !== this.root() && statOf(stray) && realTarget(stray) !== realTarget(path))
      this.context.warn(`${displayPath(this.context, stray)} is not read; only ${path} is`);
    if (!statOf(path)) return {};
    const { readSettings } = require('./settings/read') as typeof import('./settings/read');
    return readSettings(path, displayPath(this.context, path));
  });
}
