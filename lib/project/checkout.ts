// What all the components of one repository share. Each fact is worked out once, when first asked for.
import { join } from 'node:path';
import { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { displayPath, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { lazy } from '../system/lazy';
import { Snapshot } from '../version/snapshot';
import type { Component } from './components/component';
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

  /** Where duat.json is or would be: the repository's root or, outside a repository, the current folder. */
  readonly root = lazy((): string => realTarget(this.findRepository()?.root ?? this.context.cwd));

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

  /** Those of duat.json, or else a workspace's members. A project that is all of one piece has none. */
  readonly components = lazy((): Component[] =>
    (require('./components/find') as typeof import('./components/find')).findComponents(this),
  );
}
