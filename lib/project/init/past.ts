// The project's last releases, which show its habits.
import { basename } from 'node:path';
import { ownerAndName } from '../../git/remote';
import { DuatError } from '../../system/errors';
import type { VersionFile } from '../../version-files/file';
import { versionFilesIn } from '../../version-files/find';
import { holdsPlaceholder } from '../../version-files/manifests';
import { TagSeries } from '../../version/series';
import { compareTags, componentPrefixOf, highestRelease, type VersionTag } from '../../version/tags';
import { compareNumbers, compareVersions, prefixOf, type Version } from '../../version/version';
import type { Checkout } from '../checkout';
import type { Unit } from '../unit';
import { nearFolders } from './components';

/** Enough to reach back over three minor versions of most projects. */
const RELEASES_TO_READ = 40;

export interface PastRelease {
  /** The whole name of its tag. */
  name: string;
  /** All that comes before the version there. */
  start: string;
  version: Version;
  commit: string;
}

export const filesAtRoot = (checkout: Checkout): VersionFile[] => versionFilesIn(checkout.snapshot, checkout.root());

/** The version that a file held at a commit. Undefined where it was missing, or held none. */
export async function heldAt(checkout: Checkout, file: VersionFile, commit: string): Promise<Version | undefined> {
  const path = checkout.pathOf(file.path);
  try {
    const bytes = path && (await checkout.repository().objects.fileAt(commit, path));
    return bytes ? file.withBytes(bytes).firstVersion() : undefined;
  } catch (error) {
    if (error instanceof DuatError) return undefined;
    throw error;
  }
}

export async function heldRelease(
  checkout: Checkout,
  file: VersionFile,
  { commit, version }: PastRelease,
): Promise<boolean> {
  const held = await heldAt(checkout, file, commit);
  return held !== undefined && compareVersions(held, version) === 0;
}

async function placed(checkout: Checkout, series: TagSeries, tags: readonly VersionTag[]): Promise<PastRelease[]> {
  if (tags.length === 0) return [];
  const names = tags.map((tag) => series.nameOf(tag));
  const commits = await checkout.repository().tagCommits({ names: new Set(names) });
  return tags.map((version) => {
    const name = series.nameOf(version);
    return { name, start: series.prefix + prefixOf(version.name), version, commit: commits.get(name) ?? '' };
  });
}

/** What the project is called: by its remote, and by its folder. */
export async function namesOf(unit: Unit): Promise<string[]> {
  const remote = await unit.checkout.findRepository()?.remote();
  return [(remote && ownerAndName(remote).name) ?? unit.module().name, unit.module().name];
}

/** Also what has no separator at its end, as in r1.2.3. */
const prefixOfTag = (name: string): string | undefined =>
  componentPrefixOf(name) ?? /^([a-z][a-z.]*?)v?\d+\.\d+\.\d+$/i.exec(name)?.[1]?.replace(/^v$/i, '');

const SAYS_RELEASE = /^(?:releases?|rel|r|versions?|ver|v)[-/_.]?$/i;

/** Tags with a prefix are taken for a component's, unless the prefix or the root's version file shows otherwise. */
async function isOwn(unit: Unit, top: PastRelease, prefix: string): Promise<boolean> {
  const { checkout } = unit;
  const word = prefix.replace(/[-/@_]$/, '');
  if (!prefix || SAYS_RELEASE.test(prefix) || (await namesOf(unit))[0] === word) return true;
  const [source] = filesAtRoot(checkout).filter((file) => !holdsPlaceholder(file));
  if (!source || nearFolders(checkout.root()).some((folder) => basename(folder) === basename(word))) return false;
  return heldRelease(checkout, source, top);
}

/** A monorepo may have hundreds of series, and only those with the highest tags can be the root's. */
const SERIES_TO_TRY = 5;

/** The project's own series, with its highest release or else pre-release. */
export async function findSeries(unit: Unit): Promise<{ series: TagSeries; top: PastRelease } | undefined> {
  const { checkout } = unit;
  const names = checkout.tagNames();
  const own = filesAtRoot(checkout)
    .find((file) => !holdsPlaceholder(file))
    ?.firstVersion();
  const prefixes = new Set(['', ...names.flatMap((name) => prefixOfTag(name) ?? [])]);
  const all = [...prefixes].flatMap((prefix) => {
    const series = new TagSeries(prefix).like(() => own);
    const tag = highestRelease(series.read(names));
    return tag ? { series, tag } : [];
  });
  const isRelease = ({ tag }: { tag: VersionTag }): number => Number(!tag.prerelease);
  all.sort((a, b) => isRelease(b) - isRelease(a) || compareVersions(b.tag, a.tag));
  const [ownName] = await namesOf(unit);
  const likely = all.filter(
    ({ series }, index) => index < SERIES_TO_TRY || ['', ownName].includes(series.prefix.slice(0, -1)),
  );
  for (const { series, tag } of likely) {
    const [top] = (await placed(checkout, series, [tag])) as [PastRelease];
    if (all.length === 1 || (await isOwn(unit, top, series.prefix))) return { series, top };
  }
  return undefined;
}

/** The releases that HEAD goes on from, the newest first. A maintenance branch does not go on from a later line's. */
export async function pastReleases(
  checkout: Checkout,
  series: TagSeries,
  held: Version | undefined,
): Promise<PastRelease[]> {
  const releases = series.read(checkout.tagNames()).filter(({ prerelease }) => !prerelease);
  if (releases.length === 0) return [];
  releases.sort((a, b) => compareTags(b, a));
  const merged = await checkout.repository().mergedTags();
  const isReached = (tag: VersionTag): boolean =>
    merged.has(series.nameOf(tag)) || (held !== undefined && compareVersions(tag, held) <= 0);
  const reached = releases.slice(Math.max(releases.findIndex(isReached), 0));
  const distinct = reached.filter(
    (tag, index) => index === 0 || compareNumbers(tag, reached[index - 1] as VersionTag) !== 0,
  );
  return placed(checkout, series, distinct.slice(0, RELEASES_TO_READ));
}
