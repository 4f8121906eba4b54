// The settings that a project's history shows, beside its files and its tags.
import { join, posix } from 'node:path';
import { readOptional, statOf } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import type { VersionFile } from '../../version-files/file';
import { readChanges } from '../../version/commit-message';
import { isDevelopment } from '../../version/development';
import { findSlots } from '../../version/formats/found';
import { compareVersions, parseVersion, type Version } from '../../version/version';
import type { Checkout } from '../checkout';
import type { StoredSettings } from '../settings/settings';
import { heldAt, type PastRelease } from './past';

const RECENT_COMMITS = 50;

/** A setting, and why it was chosen. */
export interface Proposal {
  key: keyof StoredSettings;
  value: unknown;
  reason: string;
}

export async function learnCommit(checkout: Checkout): Promise<Proposal | undefined> {
  const recent = await checkout.findRepository()?.withHistory((history) => history.newest(RECENT_COMMITS));
  const commits = recent?.filter(({ parents }) => parents.length < 2) ?? [];
  const typed = commits.filter(({ message }) => readChanges(message)[0]?.type);
  if (typed.length * 2 <= commits.length) return undefined;
  const reason = `${typed.length} of the last ${commits.length} commits are conventional`;
  return { key: 'commit', value: 'chore(release): {tag}', reason };
}

const CHANGELOG =
  /^(?:change[-_]?logs?|changes|history|news|release[-_ ]?notes|releases)(?:\.(?:md|markdown|rst|txt|rdoc|adoc))?$/i;

/** A version near the start of a line, as a heading has it. */
function hasHeading(text: string, version: Version): boolean {
  const isNearStart = (start: number): boolean => start - text.lastIndexOf('\n', start) < 40;
  const isVersion = (found: string): boolean => compareVersions(parseVersion(found) ?? version, version) === 0;
  return findSlots(text, '{version}').some((slot) => isVersion(slot.text) && isNearStart(slot.start));
}

/** The file with the newest release's entry. CHANGELOG.md needs no setting. */
export function learnChangelog(checkout: Checkout, past: readonly PastRelease[]): Proposal | undefined {
  const root = checkout.root();
  const paths = ['', 'docs', 'doc'].flatMap((folder) =>
    entriesIn(join(root, folder)).flatMap(({ name }) => (CHANGELOG.test(name) ? posix.join(folder, name) : [])),
  );
  const isUsual = (path: string): boolean => path.toLowerCase() === 'changelog.md';
  const files = paths
    .filter((path) => statOf(join(root, path))?.isFile())
    .sort((a, b) => Number(isUsual(b)) - Number(isUsual(a)));
  // A release that is missing there may have been made on another branch.
  for (const { name, version } of past.slice(0, 10)) {
    const path = files.find((each) => hasHeading(readOptional(join(root, each)) ?? '', version));
    if (path)
      return isUsual(path) ? undefined : { key: 'changelog', value: path, reason: `it has an entry for ${name}` };
  }
  return undefined;
}

/** The word of a development version, such as 1.2.1-SNAPSHOT or 1.2.1.dev0. */
export function developmentWordOf(version: Version | undefined): string | undefined {
  if (!version || !isDevelopment(version)) return undefined;
  return /^dev/i.test(version.prerelease) ? 'dev' : 'SNAPSHOT';
}

/** Only where the very next commit after each of the last releases opened a development version. */
export async function learnDevelopment(
  checkout: Checkout,
  source: VersionFile | undefined,
  past: readonly PastRelease[],
): Promise<Proposal | undefined> {
  const word = developmentWordOf(source?.firstVersion());
  if (!source || !word || !past[0]) return undefined;
  for (const { commit } of past.slice(0, 3)) {
    const child = await checkout.repository().childOf(commit);
    if (!child || developmentWordOf(await heldAt(checkout, source, child)) !== word) return undefined;
  }
  return { key: 'development', value: word, reason: `the commit after ${past[0].name} opened a ${word} version` };
}
