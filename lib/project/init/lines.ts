// Learns the lines in which the last releases replaced one version by the next.
import { join } from 'node:path';
import { DuatError } from '../../system/errors';
import { MIB, statOf } from '../../system/files/read';
import { inParallel } from '../../system/parallel';
import { VersionFile } from '../../version-files/file';
import { manifestKindOf } from '../../version-files/formats';
import { openFound, type FindEntry } from '../../version-files/found';
import { withCompanions } from '../../version-files/update';
import { holdsVersion } from '../../version/formats/format';
import { findSlots } from '../../version/formats/found';
import { contentOf } from '../../version/snapshot';
import { bump, compareNumbers, formatVersion, releaseOf, type Version } from '../../version/version';
import type { Checkout } from '../checkout';
import { heldRelease, type PastRelease } from './past';
import { textsAround, textsOfNumbers, type Occurrence } from './surroundings';

/** What is known of a project before its lines are learned. */
export interface Known {
  checkout: Checkout;
  /** The files that follow the version already. What is learned is added. */
  files: VersionFile[];
  /** What those hold now, which may be a development version. */
  current?: Version;
  /** The newest first. */
  past: readonly PastRelease[];
  names: readonly string[];
  /** The folders that have releases of their own, from the root. */
  otherFolders: readonly string[];
}

const MOST_FILES = 150;
const MOST_PLACES_IN_FILE = 50;

/** These list every version, or are written by a program. */
const CHANGELOG = /(?:^|\/)(?:change|history|news|release[-_ ]?notes|releases\b)[^/]*$/i;
const GENERATED = /(?:^|\/)(?:vendor|node_modules|third_party|dist|versioned_docs)\/|\.(?:map|min\.\w+)$/;
const LOCK = /[.-]lock\b|shrinkwrap|(?:^|\/)go\.sum$/i;
const LISTS_DEPENDENCIES = /(?:^|\/)(?:requirements|gemfile|go\.mod|dockerfile|\.github\/)|\.versions\.toml$/i;

const WHOLE_SPELLINGS = [
  '{version}',
  '{major}.{minor}.{patch}.0',
  '{major}, {minor}, {patch}',
  '{major},{minor},{patch}',
];

const spell = (spelling: string, version: Version): string =>
  spelling.replace(/\{(\w+)\}/g, (_, part: 'version' | 'major' | 'minor' | 'patch') =>
    part === 'version' ? formatVersion(releaseOf(version)) : String(version[part]),
  );

const versionsKnown = ({ current, past }: Known): Version[] => [past[0]?.version ?? [], current ?? []].flat();

/** Some projects raise the version right after a release. Without a manifest, only the lines themselves show that. */
function versionsNow(known: Known): Version[] {
  const released = known.current ? undefined : known.past[0]?.version;
  const next = released ? (['patch', 'minor', 'major'] as const).map((part) => bump(released, part)) : [];
  const open = next.flatMap((version) =>
    ['SNAPSHOT', 'dev', 'dev.0'].map((prerelease) => ({ ...version, prerelease })),
  );
  return [...versionsKnown(known), ...next, ...open];
}

function textNow({ checkout }: Known, path: string): string {
  const file = join(checkout.root(), path);
  const stats = statOf(file);
  return stats?.isFile() && stats.size <= 2 * MIB ? checkout.snapshot.content(file).text : '';
}

/** Where a text spells one of these versions. */
function occurrencesIn(versions: readonly Version[], text: string, spellings: readonly string[]): Occurrence[] {
  const found = spellings.flatMap((spelling) =>
    versions.flatMap((version) => {
      const literal = spell(spelling, version);
      const occurrences: Occurrence[] = [];
      for (let start = text.indexOf(literal); start >= 0; start = text.indexOf(literal, start + 1)) {
        // The characters before it tell whether it stands inside a longer name.
        const from = Math.max(0, start - 4);
        const slots = findSlots(text.slice(from, start + 100), spelling).filter((slot) => slot.start >= start - from);
        const [first] = slots;
        if (first?.start !== start - from || !holdsVersion(first, version)) continue;
        occurrences.push({ start, end: start + (spelling === '{version}' ? first.text : literal).length, spelling });
      }
      return occurrences;
    }),
  );
  return [...new Map(found.map((each) => [each.start, each])).values()].sort((a, b) => a.start - b.start);
}

function withoutCovered({ checkout, files }: Known, path: string, occurrences: readonly Occurrence[]): Occurrence[] {
  if (occurrences.length === 0) return [];
  const own = withCompanions(files).filter((file) => file.path === join(checkout.root(), path));
  return occurrences.filter(({ start }) => !own.some((file) => file.covers(start)));
}

/** Whether a text finds something, and nothing but one of these versions. */
function findsOnly(text: string, find: string, versions: readonly Version[]): boolean {
  const slots = findSlots(text, find);
  return slots.length > 0 && slots.every((slot) => versions.some((version) => holdsVersion(slot, version)));
}

/** A file as it is now, and as it was at each of some releases. */
interface Witness {
  path: string;
  now: string;
  earlier: { text: string; version: Version }[];
}

/** In a list of all versions, a new line takes the place of the first, but the old line is still there below it. */
function isKept(find: string, version: Version, before: string, after: string): boolean {
  // A single number may well stay as it is.
  if (!/\{version\}|\{major\}\.\{minor\}(?!\.\{)/.test(find)) return false;
  const line = find.replace(/^[^{]*\n\s*/, '');
  const count = (text: string): number =>
    findSlots(text, line).filter((slot) => slot.holds !== 'major' && holdsVersion(slot, version)).length;
  return count(after) >= count(before);
}

/** For how many releases in a row a text has found just that release's version. */
function runOf(known: Known, { now, earlier }: Witness, find: string): number {
  if (!findsOnly(now, find, versionsNow(known))) return 0;
  const isReplaced = ({ text, version }: Witness['earlier'][number], index: number): boolean =>
    findsOnly(text, find, [version]) && !isKept(find, version, text, earlier[index - 1]?.text ?? '');
  const broken = earlier.findIndex((each, index) => !isReplaced(each, index));
  return broken < 0 ? earlier.length : broken;
}

/** A dependency can move from one of our numbers to the next by chance, but hardly twice. So once needs a sign. */
function isSafe(known: Known, witness: Witness, find: string): boolean {
  const run = runOf(known, witness, find);
  if (run !== 2) return run > 2;
  const words = find.replace(/\{\w+\}/g, ' ').toLowerCase();
  if (known.names.some((name) => name.length > 2 && words.includes(name.toLowerCase()))) return true;
  const { path } = witness;
  const listsDependencies = manifestKindOf(path) || LOCK.test(path) || LISTS_DEPENDENCIES.test(path);
  return (
    !listsDependencies && (/version|release|\bver\b/.test(`${words} ${path.toLowerCase()}`) || !/[a-z]{2}/.test(words))
  );
}

/** The files that changed between the first two of `releases`, and that `isWorthReading` now. */
async function witnessesOf(
  known: Known,
  releases: readonly PastRelease[],
  isWorthReading: (path: string, text: string) => boolean,
): Promise<Witness[]> {
  const [newest, previous] = releases;
  if (!newest || !previous) return [];
  const { objects } = known.checkout.repository();
  const step = { id: newest.commit, parents: [previous.commit], time: 0, message: '' };
  const changed = (await objects.changedPaths([step])).get(newest.commit) ?? [];
  const isOwn = (path: string): boolean => !known.otherFolders.some((folder) => path.startsWith(`${folder}/`));
  const paths = changed.filter((path) => !CHANGELOG.test(path) && !GENERATED.test(path) && isOwn(path));
  // Generated pages can be hundreds, and lie deeper than what people write.
  paths.sort((a, b) => a.split('/').length - b.split('/').length);
  const worthy = paths.filter((path) => isWorthReading(path, textNow(known, path))).slice(0, MOST_FILES);
  const witnesses = worthy.map((path): Witness => ({ path, now: textNow(known, path), earlier: [] }));
  await inParallel(witnesses, 4, async ({ path, earlier }) => {
    for (const { commit, version } of releases.slice(0, 3))
      earlier.push({ version, text: contentOf((await objects.fileAt(commit, path)) ?? Buffer.alloc(0)).text });
  });
  return witnesses;
}

/** A manifest is listed as one, so that its locks follow and its tool's rules hold. */
async function asManifest(known: Known, path: string): Promise<VersionFile | undefined> {
  const { checkout, past, files } = known;
  if (!manifestKindOf(path)) return undefined;
  try {
    const file = VersionFile.open(checkout.snapshot, { path: join(checkout.root(), path) });
    const isNew = !files.some((each) => each.path === file.path) && versionsNow(known).some((each) => file.holds(each));
    for (const release of past.slice(0, 2))
      if (!isNew || !(await heldRelease(checkout, file, release))) return undefined;
    file.withCompanions();
    return file;
  } catch (error) {
    if (error instanceof DuatError) return undefined;
    throw error;
  }
}

function findsIn(
  known: Known,
  witness: Witness,
  spellings: readonly string[],
  fits: (find: string) => boolean,
): string[] {
  const { path, now } = witness;
  const all = occurrencesIn(versionsNow(known), now, spellings);
  const finds: string[] = [];
  const found = new Set<number>();
  for (const occurrence of withoutCovered(known, path, all).slice(0, MOST_PLACES_IN_FILE)) {
    const find = found.has(occurrence.start) ? undefined : textsAround(now, occurrence, all).find(fits);
    if (!find) continue;
    finds.push(find);
    for (const { start } of findSlots(now, find)) found.add(start);
  }
  return finds;
}

/** All three numbers, or none. */
function findsOfNumbers(known: Known, witness: Witness): string[] {
  const finds = textsOfNumbers(witness.now).map((texts) => texts.find((find) => runOf(known, witness, find) >= 2));
  return finds.every((find) => find !== undefined) ? finds : [];
}

/** The last release of each minor version. */
const minorsOf = (past: readonly PastRelease[]): PastRelease[] =>
  past.filter(({ version }, index) => {
    const newer = past[index - 1]?.version;
    return !newer || compareNumbers({ ...version, patch: 0 }, { ...newer, patch: 0 }) !== 0;
  });

/** The entries for `files` that the last releases show. Manifests come first. */
export async function learnLines(known: Known): Promise<(string | FindEntry)[]> {
  const { checkout, files, past } = known;
  const hasOpen = (spellings: readonly string[]) => (path: string, text: string) =>
    withoutCovered(known, path, occurrencesIn(versionsNow(known), text, spellings)).length > 0;
  const isWorthReading = (path: string, text: string): boolean =>
    hasOpen(WHOLE_SPELLINGS)(path, text) || /major\w*[^\d\n]{1,20}\d[^]{1,200}minor/i.test(text);
  const witnesses = await witnessesOf(known, past, isWorthReading);

  const manifests: string[] = [];
  for (const { path, now } of witnesses) {
    const file = hasOpen(WHOLE_SPELLINGS)(path, now) && (await asManifest(known, path));
    if (file) files.push(file);
    if (file) manifests.push(path);
  }

  const byPath = new Map<string, string[]>();
  function add(path: string, finds: readonly string[]): void {
    if (finds.length === 0) return;
    byPath.set(path, [...(byPath.get(path) ?? []), ...finds]);
    files.push(...openFound(checkout.snapshot, checkout.root(), { path, find: finds }));
  }
  for (const witness of witnesses) {
    add(
      witness.path,
      findsIn(known, witness, WHOLE_SPELLINGS, (find) => isSafe(known, witness, find)),
    );
    add(witness.path, findsOfNumbers(known, witness));
  }
  // Two numbers stand in many places by chance, so they need three releases. They also cannot be the source.
  const short = ['{major}.{minor}'];
  const minors = files.length > 0 && minorsOf(past).length >= 3 ? minorsOf(past) : [];
  for (const witness of await witnessesOf(known, minors, hasOpen(short)))
    add(
      witness.path,
      findsIn(known, witness, short, (find) => runOf(known, witness, find) >= 3),
    );

  const entries = [...byPath].map(([path, finds]) => ({ path, find: finds.length > 1 ? finds : (finds[0] as string) }));
  return [...manifests, ...entries];
}

/** The files that have the version in a place which nothing follows. Only a person can tell whether it should. */
export async function filesLeftOut(known: Known): Promise<string[]> {
  const numbers = versionsKnown(known).map((version) => spell('{version}', version));
  const repository = known.checkout.findRepository();
  const paths = numbers.length > 0 && repository ? await repository.filesWith(numbers) : [];
  const isOthers = (path: string): boolean =>
    LOCK.test(path) || /(?:^|\/)(?:vendor\/|node_modules\/|go\.mod$)/.test(path);
  return paths
    .filter((path) => !CHANGELOG.test(path) && !isOthers(path))
    .filter(
      (path) =>
        withoutCovered(known, path, occurrencesIn(versionsKnown(known), textNow(known, path), ['{version}'])).length >
        0,
    );
}
