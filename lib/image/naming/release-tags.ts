// The tags of a release or a pre-release, and which of them belong to a higher release.
import { placedTags } from '../../project/history/tags';
import type { Unit } from '../../project/unit';
import { compareTags, type VersionTag } from '../../version/tags';
import { compareVersions, formatVersion, type Version } from '../../version/version';
import { legalTag } from '../reference';
import { dayOf, fill, fillSome, uses, valuesOfVersion, type BuildFacts } from './placeholders';
import { templatesOfVersion } from './templates';
import { warnOnce } from './warn-once';

export interface ReleaseTag {
  name: string;
  /** It holds the whole version, so it never moves to another image. */
  isFixed: boolean;
  /** Whether another release gets this tag too. */
  isSharedWith(release: Version): boolean;
}

/** The unit's releases in git that are above a version, the highest first. A pre-release also yields to its own kind. */
function higherInGit(unit: Unit, version: Version): VersionTag[] {
  const tags = unit.series().read(unit.checkout.tagNames());
  const rivals = tags.filter((tag) => version.prerelease || !tag.prerelease);
  const higher = rivals.filter((tag) => compareVersions(tag, version) > 0);
  return higher.sort((a, b) => compareTags(b, a));
}

/** The day of each higher release's commit, by its version. */
async function daysOfHigher(unit: Unit, version: Version): Promise<Map<string, string>> {
  const days = new Map<string, string>();
  for (const tag of await placedTags(unit)) {
    if (tag.prerelease || compareVersions(tag, version) <= 0) continue;
    days.set(formatVersion(tag), dayOf(await unit.checkout.repository().objects.earliestTime([tag.commit])));
  }
  return days;
}

export async function releaseTags(facts: BuildFacts, templates: readonly string[]): Promise<ReleaseTag[]> {
  const { unit } = facts;
  const version = await facts.version();
  const days = templates.some((template) => uses(template, 'date')) ? await daysOfHigher(unit, version) : undefined;
  // Another release has another commit, so a tag with the commit or the branch keeps its braces here, and equals none.
  const namesOf = (release: Version): string[] => {
    const values = { ...valuesOfVersion(release), date: days?.get(formatVersion(release)) };
    return templatesOfVersion(unit, release).map((template) => fillSome(template, values));
  };
  const tags = new Map<string, ReleaseTag>();
  for (const template of templates) {
    const name = legalTag(await fill(template, facts));
    const isFixed = uses(template, 'version');
    tags.set(name, { name, isFixed, isSharedWith: (release) => !isFixed && namesOf(release).includes(name) });
  }
  return [...tags.values()];
}

/** A CI system's usual checkout has no tag but its own, and so shows no higher release. */
function warnOfMissingTags(unit: Unit, version: Version, tags: readonly ReleaseTag[]): void {
  const floating = tags.filter((tag) => tag.isSharedWith(version)).map(({ name }) => name);
  if (floating.length === 0 || !unit.checkout.findRepository()?.isShallow()) return;
  const known = unit.series().read(unit.checkout.tagNames());
  if (known.every((tag) => compareVersions(tag, version) === 0))
    warnOnce(
      unit,
      `this clone is shallow and has no other version's tag, so a higher release may own ${floating.join(', ')}; run "git fetch --tags", or check out with fetch-depth: 0`,
    );
}

/** Leaves out each tag that a higher release in git gets too. */
export function withoutTaken(unit: Unit, version: Version, tags: readonly ReleaseTag[]): ReleaseTag[] {
  const higher = tags.every(({ isFixed }) => isFixed) ? [] : higherInGit(unit, version);
  return tags.filter((tag) => {
    const owner = higher.find((release) => tag.isSharedWith(release));
    if (owner) warnOnce(unit, `${tag.name} is left out, as ${unit.series().nameOf(owner)} is higher`);
    return !owner;
  });
}

/** The tags that a build gets for its version. With none left, that is the version itself. */
export async function tagsOfVersion(facts: BuildFacts, templates: readonly string[]): Promise<string[]> {
  const version = await facts.version();
  const tags = withoutTaken(facts.unit, version, await releaseTags(facts, templates));
  if (!version.prerelease) warnOfMissingTags(facts.unit, version, tags);
  return tags.length > 0 ? tags.map(({ name }) => name) : [await fill('{version}', facts)];
}
