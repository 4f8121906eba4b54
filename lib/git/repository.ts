import { join } from 'node:path';
import type { Context } from '../system/context';
import { lazy } from '../system/lazy';
import { readOptional, statOf } from '../system/read';
import { branchFromCi } from './ci';
import { GitCommand } from './command';
import { parseConfig, type Setting } from './config';
import { findLayout, usesReftable, type Layout } from './layout';
import { openObjects, type Objects } from './objects';
import { commandRefs, fileRefs, type Head, type Refs } from './refs';
import { findRemote, type Remote } from './remote';
import { remoteTagNames } from './remote-tags';

/** A git repository. Each fact is read when first asked for. */
export class Repository {
  readonly root: string;
  readonly objects: Objects;
  private readonly git: GitCommand;

  private constructor(
    private readonly context: Context,
    private readonly layout: Layout,
  ) {
    this.root = layout.root;
    this.git = new GitCommand(context, layout);
    this.objects = openObjects(context, layout, this.git, () => this.beyondLibrary());
  }

  /** The repository that holds a folder, if one does. */
  static find(context: Context, folder: string): Repository | undefined {
    const layout = findLayout(context, folder);
    return layout && new Repository(context, layout);
  }

  private readonly settings = lazy((): Setting[] => parseConfig(readOptional(this.path('config')) ?? ''));
  private readonly refs = lazy((): Refs => (usesReftable(this.layout) ? commandRefs(this.git) : fileRefs(this.layout)));

  readonly head = lazy((): Promise<Head> => this.refs().head());
  readonly tagNames = lazy((): Promise<string[]> => this.refs().tagNames());
  readonly remote = lazy((): Promise<Remote | undefined> =>
    findRemote(this.context, this.root, this.settings(), this.git),
  );

  /** The checked-out branch or, on a detached HEAD, the one that the CI system names. */
  async branch(): Promise<string | undefined> {
    return (await this.head()).branch ?? branchFromCi(this.context.env);
  }

  /** The commit of each tag; with `only`, at least of those that point at that commit. */
  async tagCommits(only?: string): Promise<Map<string, string>> {
    const { commit: head } = await this.head();
    const targets = [...(await this.refs().tagTargets(only))];
    const unsure = [...new Set(targets.filter(([, { id, peeled }]) => !peeled && id !== head).map(([, { id }]) => id))];
    const commits = await this.objects.peel(unsure);
    const peeled = new Map(unsure.map((id, index) => [id, commits[index]]));
    return new Map(targets.map(([name, { id }]) => [name, peeled.get(id) ?? id]));
  }

  async tagsAtHead(): Promise<string[]> {
    const { commit } = await this.head();
    return commit ? [...(await this.tagCommits(commit))].filter(([, id]) => id === commit).map(([name]) => name) : [];
  }

  remoteTagNames(remote: Remote): Promise<string[]> {
    return remoteTagNames(this.context, remote, this.git);
  }

  isShallow(): boolean {
    return statOf(this.path('shallow')) !== undefined;
  }

  private path(name: string): string {
    return join(this.layout.commonDir, name);
  }

  private beyondLibrary(): string | undefined {
    if (statOf(this.path('objects/info/alternates'))) return 'alternates';
    const format = this.settings().find(([key]) => key === 'extensions.objectformat')?.[1];
    return format === 'sha256' ? 'SHA-256 ids' : undefined;
  }
}
