import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, tolerate } from '../system/errors';
import { ABSENT, MAX_GENERATED_BYTES, readOptional } from '../system/files/read';
import { lazy } from '../system/lazy';
import { linesOf, type GitCommand } from './command';
import { GitError } from './errors';
import type { Layout } from './layout';

export interface Head {
  /** Absent on a detached HEAD. */
  branch?: string;
  /** Absent before the first commit. */
  readonly commit?: string;
}

/** What a tag points at. Unless `peeled`, the id may be that of an annotated tag's own object. */
interface TagTarget {
  id: string;
  peeled: boolean;
}

/** Tags that are known not to be wanted may be left out. */
export interface WantedTags {
  commit?: string;
  names?: ReadonlySet<string>;
}

export interface Refs {
  head(): Promise<Head>;
  tagNames(): string[];
  /** Whether reading every tag's target would take long, as it does when thousands are files of their own. */
  hasManyLooseTags(): boolean;
  tagTargets(wanted?: WantedTags): Promise<Map<string, TagTarget>>;
}

const OBJECT_ID = /^[0-9a-f]{40}(?:[0-9a-f]{24})?$/;
const PACKED_TAG = /^(\w+) refs\/tags\/(.+)(?:\r?\n\^(\w+))?/gm;
const MAX_SYMBOLIC_HOPS = 5;
/** From this many loose tags on, git lists them sooner than they can be read one by one. */
const MANY_LOOSE_TAGS = 100;

const branchOf = (ref?: string): string | undefined => ref?.replace(/^refs\/heads\//, '') || undefined;

function looseNames(folder: string, prefix = ''): string[] {
  const entries = attempt(`read ${folder}`, () => tolerate(ABSENT, () => readdirSync(folder, { withFileTypes: true })));
  return (entries ?? []).flatMap((entry) => {
    if (entry.isDirectory()) return looseNames(join(folder, entry.name), `${prefix}${entry.name}/`);
    return entry.name.startsWith('.') || entry.name.endsWith('.lock') ? [] : [prefix + entry.name];
  });
}

/** Every tag with its commit; undefined when git is absent or cannot list them. */
async function listedTags(git: GitCommand): Promise<Map<string, TagTarget> | undefined> {
  const listing = await git.run(['show-ref', '--tags', '--dereference']).catch(() => undefined);
  if (!listing) return undefined;
  const targets = new Map<string, TagTarget>();
  // An annotated tag has a second line, for its commit.
  for (const [, id = '', name = ''] of listing.matchAll(/^(\w+) refs\/tags\/([^^\n]+)/gm))
    targets.set(name, { id, peeled: true });
  return targets;
}

/** Refs as loose files and `packed-refs`. Reading them touches no object, whatever the size of the history. */
export function fileRefs({ gitDir, commonDir }: Layout, git?: GitCommand): Refs {
  const packed = lazy(
    () => readOptional(join(commonDir, 'packed-refs'), { limit: MAX_GENERATED_BYTES })?.replaceAll('\r', '') ?? '',
  );
  const looseTags = lazy((): string[] => looseNames(join(commonDir, 'refs/tags')));
  const hasManyLooseTags = (): boolean => looseTags().length >= MANY_LOOSE_TAGS;

  function resolveRef(name: string, hops = 0): string | undefined {
    const content = readOptional(join(commonDir, name))?.trim();
    if (content === undefined) {
      const end = packed().indexOf(` ${name}\n`);
      return end < 0 ? undefined : packed().slice(packed().lastIndexOf('\n', end) + 1, end);
    }
    if (content.startsWith('ref:') && hops < MAX_SYMBOLIC_HOPS) return resolveRef(content.slice(4).trim(), hops + 1);
    return OBJECT_ID.test(content) ? content : undefined;
  }

  function head(): Head {
    const path = join(gitDir, 'HEAD');
    const content = readOptional(path)?.trim();
    if (content === undefined) throw new GitError(`the git folder ${gitDir} is missing`);
    if (OBJECT_ID.test(content)) return { commit: content };
    const ref = /^ref:\s*(refs\/.+)$/.exec(content)?.[1];
    if (!ref) throw new GitError(`${path} is damaged: it names neither a branch nor a commit`);
    // The commit is looked up only on demand: that may read thousands of packed refs, and a stamp needs only the
    // branch.
    const commit = lazy(() => resolveRef(ref));
    return {
      branch: branchOf(ref),
      get commit() {
        return commit();
      },
    };
  }

  /** The lines of `packed-refs` that hold an id, each tag together with its peeled id. */
  function linesAround(id: string): string {
    const text = packed();
    let lines = '';
    for (let at = text.indexOf(id); at >= 0; at = text.indexOf(id, at + 1)) {
      const start = text[at - 1] === '^' ? text.lastIndexOf('\n', at - 3) + 1 : at;
      lines += `${text.slice(start, at)}${/.*(?:\n\^.*)?/.exec(text.slice(at, at + 4096))?.[0]}\n`;
    }
    return lines;
  }

  function tagTargets({ commit: wanted, names }: WantedTags): Map<string, TagTarget> {
    const allPeeled = /^# pack-refs with:.* (?:fully-)?peeled/.test(packed());
    const targets = new Map<string, TagTarget>();
    for (const [, id = '', name = '', commit] of (wanted && allPeeled ? linesAround(wanted) : packed()).matchAll(
      PACKED_TAG,
    )) {
      targets.set(name, { id: commit ?? id, peeled: allPeeled || commit !== undefined });
    }
    for (const name of looseTags()) {
      if (names && !names.has(name)) continue;
      const id = resolveRef(`refs/tags/${name}`);
      if (id) targets.set(name, { id, peeled: false });
    }
    return targets;
  }

  const packedTags = (): string[] =>
    packed()
      .match(/ refs\/tags\/.+/g)
      ?.map((ref) => ref.slice(' refs/tags/'.length)) ?? [];

  const tagNames = lazy((): string[] => {
    const inPack = packedTags();
    const loose = looseTags();
    return inPack.length > 0 && loose.length > 0 ? [...new Set(inPack.concat(loose))] : inPack.concat(loose);
  });

  return {
    head: async () => head(),
    tagNames,
    hasManyLooseTags,
    async tagTargets(wanted = {}) {
      const listed = git && !wanted.names && hasManyLooseTags() ? await listedTags(git) : undefined;
      return listed ?? tagTargets(wanted);
    },
  };
}

/** Refs in the reftable format, which only git reads. */
export function commandRefs(git: GitCommand): Refs {
  const ask = async (...args: string[]): Promise<string> => (await git.require('reftable', args)).trim();
  async function tagTargets(): Promise<Map<string, TagTarget>> {
    const listing = await ask('for-each-ref', '--format=%(objectname) %(refname:strip=2)', 'refs/tags');
    const rows = linesOf(listing).map((line) => line.split(' '));
    return new Map(rows.map(([id = '', name = '']) => [name, { id, peeled: false }]));
  }
  return {
    head: async () => ({
      branch: branchOf(await ask('symbolic-ref', '-q', 'HEAD')),
      commit: (await ask('rev-parse', '-q', '--verify', 'HEAD')) || undefined,
    }),
    tagNames: lazy(() =>
      linesOf(git.requireNow('reftable', ['for-each-ref', '--format=%(refname:strip=2)', 'refs/tags'])),
    ),
    hasManyLooseTags: () => false,
    tagTargets,
  };
}
