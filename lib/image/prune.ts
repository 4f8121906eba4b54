// Clears away old development builds.
import type { Project } from '../project/project';
import { UsageError } from '../system/errors';
import { inParallel } from '../system/parallel';
import { mayBeIndex } from './manifest';
import type { ImageOptions } from './naming';
import { openStore } from './open';
import { buildOfTag, isCommitTag } from './reference';
import type { ImageStore, TaggedImage } from './store';

export interface PruneOptions extends ImageOptions {
  /** How many of each branch's newest builds stay. The default is 3. */
  keep?: number;
  /** Only builds stamped more than this long ago go. */
  olderThanMs?: number;
  /** Without it, nothing is removed. */
  delete?: boolean;
}

export interface Pruning {
  /** The builds that went or, without `delete`, would go; oldest first. */
  tags: string[];
  /** The builds that are due, but whose image is still needed. */
  spared: { tag: string; reason: string }[];
  /** The builds that the registry did not delete. */
  failed: { tag: string; reason: string }[];
}

export const DEFAULT_KEEP = 3;
const WIDTH = 8;

/** The tags past the newest `keep` of their branch that are stamped before `cutoff` (Unix seconds), oldest first. */
export function dueTags(tags: readonly string[], keep: number, cutoff: number): string[] {
  const builds = tags.flatMap((tag) => {
    const build = buildOfTag(tag);
    return build ? [{ tag, ...build }] : [];
  });
  const counts = new Map<string, number>();
  return builds
    .sort((a, b) => b.seconds - a.seconds || (a.tag < b.tag ? 1 : -1))
    .filter(({ branch, seconds }) => {
      const newer = counts.get(branch) ?? 0;
      counts.set(branch, newer + 1);
      return newer >= keep && seconds < cutoff;
    })
    .map(({ tag }) => tag)
    .reverse();
}

/** The manifests that the indexes among `images` list, however deep, each with a tag that leads to it. */
async function partsOf(store: ImageStore, images: readonly TaggedImage[]): Promise<Map<string, string>> {
  const parts = new Map<string, string>();
  async function visit(digest: string, tag: string): Promise<void> {
    const index = await store.manifest(digest);
    for (const child of index?.children ?? []) {
      const known = parts.has(child.digest);
      parts.set(child.digest, tag);
      if (!known && mayBeIndex(child.mediaType)) await visit(child.digest, tag);
    }
  }
  await inParallel(
    images.filter(({ mediaType }) => mayBeIndex(mediaType)),
    WIDTH,
    ({ digest, tags }) => visit(digest, tags[0] ?? digest),
  );
  return parts;
}

export async function pruneImages(project: Project, options: PruneOptions): Promise<Pruning> {
  const { keep = DEFAULT_KEEP, olderThanMs } = options;
  if (!Number.isInteger(keep) || keep < 0) throw new UsageError('-keep takes a whole number, 0 or more');
  const store = await openStore(project, options);
  const images = await store.images();
  if (images.length === 0) project.context.warn(`${store.name} has no tags`);
  const imageOf = new Map(images.flatMap((image) => image.tags.map((tag) => [tag, image])));
  const due = new Set(
    dueTags(
      [...imageOf.keys()],
      keep,
      olderThanMs === undefined ? Infinity : (project.context.now() - olderThanMs) / 1000,
    ),
  );
  const holder = ({ tags }: TaggedImage): string | undefined => tags.find((tag) => !due.has(tag) && !isCommitTag(tag));
  const isDue = (image: TaggedImage): boolean => image.tags.some((tag) => due.has(tag)) && !holder(image);
  const parts = images.some(isDue)
    ? await partsOf(
        store,
        images.filter((image) => !isDue(image)),
      )
    : new Map<string, string>();
  const doomed = images.filter((image) => isDue(image) && !parts.has(image.digest));
  const failures = new Map<string, string>();
  // Indexes go first: a registry may refuse to delete a manifest that one still lists.
  for (const indexes of options.delete ? [true, false] : []) {
    const failed = await store.remove(doomed.filter(({ mediaType }) => mayBeIndex(mediaType) === indexes));
    for (const [digest, reason] of failed) failures.set(digest, reason);
  }
  const pruning: Pruning = { tags: [], spared: [], failed: [] };
  for (const tag of due) {
    const image = imageOf.get(tag) as TaggedImage;
    const [other, index, reason] = [holder(image), parts.get(image.digest), failures.get(image.digest)];
    if (other ?? index) pruning.spared.push({ tag, reason: other ? `it is also ${other}` : `it is part of ${index}` });
    else if (reason) pruning.failed.push({ tag, reason });
    else pruning.tags.push(tag);
  }
  return pruning;
}
