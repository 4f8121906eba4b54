// Tags such as 1.2.3-main-aaaahecxdcs-arm64, which name one platform of a build and go with it.
import { addTo } from '../../system/collections';
import { jsonOrNothing } from '../../system/formats/data';
import { MIB } from '../../system/files/read';
import { PROCESSORS } from '../../system/platform';
import { AFTER_STAMP } from '../endings';
import { unlessRefused } from '../errors';
import { isIndex, platformIn, type Platform } from '../manifest';
import { buildOfTag } from '../reference';
import type { Image, ImageStore } from '../store';
import type { ImageGraph } from './graph';

/** The build that a tag belongs to, also when the tag has an ending such as `-arm64`. */
export const buildIdOf = (tag: string): string | undefined =>
  (buildOfTag(tag) ?? buildOfTag(AFTER_STAMP.exec(tag)?.[1] ?? ''))?.id;

const withoutPunctuation = (text: string): string => text.toLowerCase().replace(/[-_.]/g, '');

function namesPlatform(ending: string, { os, architecture, variant }: Platform): boolean {
  const names = new Map(Object.entries(PROCESSORS)).get(architecture) ?? [architecture];
  const spellings = names.flatMap((name) => [name, name + variant]).flatMap((name) => [name, os + name]);
  return spellings.map(withoutPunctuation).includes(withoutPunctuation(ending));
}

/** An image that is no index has its platform in its configuration. */
async function ownPlatform(store: ImageStore, { digest }: Image): Promise<Platform | undefined> {
  const [config] = (await store.manifest(digest))?.blobs ?? [];
  return config && config.size <= MIB
    ? platformIn(jsonOrNothing(await (await store.blobs()).bytes(config)))
    : undefined;
}

/** The platforms of `build` that `image` stands for. BuildKit wraps one platform in an index, with its attestation. */
async function platformsOf(store: ImageStore, graph: ImageGraph, build: Image, image: Image): Promise<Platform[]> {
  if (!isIndex(build.mediaType)) {
    const own = image === build ? await ownPlatform(store, image).catch(unlessRefused) : undefined;
    return own ? [own] : [];
  }
  const ofBuild = await graph.childrenOf(build);
  const wrapped = ofBuild.includes(image) ? [image] : await graph.childrenOf(image);
  if (!wrapped.every((child) => ofBuild.includes(child))) return [];
  return wrapped.flatMap((child) => graph.platforms.get(child) ?? []);
}

/** The `due` tags, each followed by its build's platform tags. In the `graph`, their images become its parts. */
export async function withPlatformTags(
  store: ImageStore,
  graph: ImageGraph,
  due: readonly string[],
  tags: readonly string[],
): Promise<string[]> {
  const endingsByBuild = new Map<string | undefined, { tag: string; ending: string }[]>();
  for (const tag of tags.toSorted()) {
    const ending = AFTER_STAMP.exec(tag)?.[2];
    if (ending && !buildOfTag(tag)) addTo(endingsByBuild, buildIdOf(tag), { tag, ending });
  }
  const all = new Set<string>();
  for (const buildTag of due) {
    all.add(buildTag);
    const build = graph.imageOf(buildTag);
    // A variant's platforms have its name first, as in -alpine-arm64.
    const variant = buildOfTag(buildTag) ? '' : `${AFTER_STAMP.exec(buildTag)?.[2]}-`;
    for (const { tag, ending } of endingsByBuild.get(buildIdOf(buildTag)) ?? []) {
      const image = graph.imageOf(tag);
      if (!build || !image || all.has(tag) || !ending.startsWith(variant)) continue;
      const platforms = await platformsOf(store, graph, build, image);
      if (!platforms.some((platform) => namesPlatform(ending.slice(variant.length), platform))) continue;
      all.add(tag);
      graph.addPart(build, image);
    }
  }
  return [...all];
}
