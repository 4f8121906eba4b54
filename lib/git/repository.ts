import { join } from 'node:path';
import type { Context } from '../system/context';
import { reasonOf } from '../system/errors';
import { readOptional, statOf } from '../system/files/read';
import { lazy } from '../system/lazy';
import { branchFromCi, defaultBranchFromCi } from './ci';
import { GitCommand } from './command';
import { parseConfig, type Setting } from './config';
import { extraHeaders } from './extra-headers';
import { History } from './history';
import { findLayout, shallowCommits, usesReftable, type Layout } from './layout';
import type { Objects } from './objects/objects';
import { openObjects } from './objects/open';
import { commandRefs, fileRefs, type Head, type Refs, type WantedTags } from './refs';
import { findRemote, userSettings, type Remote } from './remote';
import { remoteTagNames } from './remote-tags';

/** A git repository. Each fact is read when first asked for. */
export class Repository {
  readonly root: string;
  readonly objects: Objects;
  readonly git: GitCommand;
  private sharedHistory?: History;

  private constructor(
    private readonly context: Context,
    private readonly layout: Layout,
  ) {
    this.root = layout.root;
    this.git = new GitCommand(context, layout);
    this.objects = openObjects(context, layout, this.git, () => this.reasonToUseGitCommand());
  }

  /** The repository that holds a folder, if one does. */
  static find(context: Context, folder: string): Repository | undefined {
    const layout = findLayout(context, folder);
    return layout && new Repository(context, layout);
  }

  private readonly settings = lazy((): Setting[] => parseConfig(readOptional(this.path('config')) ?? ''));
  private readonly refs = lazy((): Refs =>
    usesReftable(this.layout) ? commandRefs(this.git) : fileRefs(this.layout, this.git),
  );

  readonly head = lazy((): Promise<Head> => this.refs().head());
  readonly remote = lazy((): Promise<Remote | undefined> =>
    findRemote(this.context, this.root, this.settings(), this.git),
  );

  /** The checked-out branch or, on a detached HEAD, the one that the CI system names. */
  async branch(): Promise<string | undefined> {
    return (await this.head()).branch ?? branchFromCi(this.context.env);
  }

  /** The names that the default branch may have: the one that the CI system or origin gives, or else the usual ones. */
  defaultBranches(): string[] {
    const ofOrigin = /^ref: refs\/remotes\/origin\/(.+)/.exec(
      readOptional(this.path('refs/remotes/origin/HEAD')) ?? '',
    );
    const named = defaultBranchFromCi(this.context.env) ?? ofOrigin?.[1];
    return named ? [named] : ['main', 'master', 'trunk'];
  }

  /** Whether one of these branches has HEAD, here or on origin. False where the git command cannot tell. */
  async isHeadIn(branches: readonly string[]): Promise<boolean> {
    const refs = branches.flatMap((name) => [`refs/heads/${name}`, `refs/remotes/origin/${name}`]);
    const args = ['for-each-ref', '--count=1', '--contains=HEAD', ...refs];
    return Boolean(await this.git.run(args).catch((error: unknown) => void this.context.debug(reasonOf(error))));
  }

  tagNames(): string[] {
    return this.refs().tagNames();
  }

  hasManyLooseTags(): boolean {
    return this.refs().hasManyLooseTags();
  }

  /** The commit of each tag, or at least of those that are wanted. */
  async tagCommits(wanted?: WantedTags): Promise<Map<string, string>> {
    const { commit: head } = await this.head();
    const targets = [...(await this.refs().tagTargets(wanted))];
    const unsure = [...new Set(targets.filter(([, { id, peeled }]) => !peeled && id !== head).map(([, { id }]) => id))];
    const commits = await this.objects.peel(unsure);
    const peeled = new Map(unsure.map((id, index) => [id, commits[index]]));
    return new Map(targets.map(([name, { id }]) => [name, peeled.get(id) ?? id]));
  }

  async tagsAtHead(): Promise<string[]> {
    const { commit } = await this.head();
    return commit
      ? [...(await this.tagCommits({ commit }))].filter(([, id]) => id === commit).map(([name]) => name)
      : [];
  }

  remoteTagNames(remote: Remote): Promise<string[]> {
    const { context, layout } = this;
    const headersFor = (url: URL): Record<string, string> =>
      extraHeaders([...userSettings(context), ...this.settings()], layout, context.env, url);
    return remoteTagNames(context, remote, this.git, headersFor);
  }

  /** Lends `use` the history of a commit, or else of HEAD. It is read only as far as the questions need. */
  async withHistory<T>(use: (history: History) => Promise<T>, commit?: string): Promise<T> {
    if (this.sharedHistory && commit === undefined) return use(this.sharedHistory);
    const history = new History(this.objects, commit ?? (await this.head()).commit, shallowCommits(this.layout));
    try {
      return await use(history);
    } finally {
      await history.close();
    }
  }

  /** While `work` runs, all that ask for the history of HEAD get the same one, so it is read once. */
  sharingHistory<T>(work: () => Promise<T>): Promise<T> {
    return this.withHistory(async (history) => {
      const outer = this.sharedHistory;
      this.sharedHistory = history;
      try {
        return await work();
      } finally {
        this.sharedHistory = outer;
      }
    });
  }

  /** Whether any commit of HEAD's history has this path. Undefined where the git command cannot tell. */
  async hasEverHad(path: string): Promise<boolean | undefined> {
    const args = ['rev-list', '--max-count=1', 'HEAD', '--', `:(top,literal)${path}`];
    const output = await this.askQuietly(args);
    return output === undefined || this.isShallow() ? undefined : output !== '';
  }

  /** The tracked text files that hold one of these texts. */
  async filesWith(texts: readonly string[]): Promise<string[]> {
    const patterns = texts.flatMap((text) => ['-e', text]);
    return (await this.askQuietly(['grep', '-l', '-z', '-I', '-F', ...patterns]))?.split('\0').filter(Boolean) ?? [];
  }

  /** The tags that HEAD's history has. */
  async mergedTags(): Promise<Set<string>> {
    return new Set((await this.askQuietly(['tag', '--merged', 'HEAD', '--no-column']))?.split('\n'));
  }

  /** The commit that follows this one on the way to HEAD. */
  async childOf(commit: string): Promise<string | undefined> {
    const lines = (await this.askQuietly(['rev-list', '--ancestry-path', '--parents', `${commit}..HEAD`]))?.split('\n');
    return lines?.findLast((line) => line.split(' ')[1] === commit)?.split(' ')[0];
  }

  /** For advice. Undefined where the git command cannot tell. */
  private askQuietly(args: readonly string[]): Promise<string | undefined> {
    return this.git.run(args).catch((error: unknown) => void this.context.debug(reasonOf(error)));
  }

  /** The path of a file that git keeps for this working tree alone, such as MERGE_HEAD. */
  ownFile(name: string): string {
    return join(this.layout.gitDir, name);
  }

  /** Where git keeps its own files: those of this working tree, and those that all working trees share. */
  gitFolders(): string[] {
    return [this.layout.gitDir, this.layout.commonDir];
  }

  isShallow(): boolean {
    return statOf(this.path('shallow')) !== undefined;
  }

  private path(name: string): string {
    return join(this.layout.commonDir, name);
  }

  private reasonToUseGitCommand(): string | undefined {
    if (statOf(this.path('objects/info/alternates'))) return 'alternates';
    const format = this.settings().find(([key]) => key === 'extensions.objectformat')?.[1];
    return format === 'sha256' ? 'SHA-256 ids' : undefined;
  }
}
