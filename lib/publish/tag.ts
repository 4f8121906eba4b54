// Which tag a release has, and where that is or will be made.
import { ReleaseError } from '../forge/errors';
import type { Forge } from '../forge/forge';
import { tagFromCi } from '../git/ci';
import { versionInFile } from '../project/current';
import { releaseAtHead, tagsAtHead } from '../project/history/tags';
import type { Unit } from '../project/unit';
import { TagSeries } from '../version/series';
import { readStamp } from '../version/stamp';
import { highest, highestRelease, type VersionTag } from '../version/tags';
import { compareNumbers, compareVersions, formatVersion, type Version } from '../version/version';

/** Which release a unit means, and where. */
export interface Target {
  unit: Unit;
  forge: Forge;
  tag: string;
  version: Version;
  /** What the tag has between the unit's prefix and the version. */
  prefix: string;
}

/** What may stand before the version in a tag, whoever made it. */
const LETTERS = ['v', '', 'V'];

/** The series that the release's tag is in. That is the unit's own, unless -p holds more than a `v`. */
export const seriesOf = ({ unit, version, prefix }: Target): TagSeries =>
  new TagSeries(unit.series().prefix + prefix.replace(/v$/i, '')).like(() => version);

/** A unit that goes by its tags has a release only where HEAD has one. The one that started a CI job goes first. */
async function headTag(unit: Unit): Promise<VersionTag> {
  const atHead = await unit.checkout.repository().tagsAtHead();
  const pushed = atHead.filter((name) => name === tagFromCi(unit.context.env));
  const tag = new TagSeries(unit.series().prefix).read(pushed)[0] ?? (await releaseAtHead(unit));
  if (tag) return tag;
  throw new ReleaseError('HEAD has no version tag to release; check one out, or make one with "semver cut"');
}

/** The first of these letters with which the version has a tag on the forge, or else here, or else a draft. */
async function letterInUse(
  { unit, forge, version }: Pick<Target, 'unit' | 'forge' | 'version'>,
  letters: readonly string[],
): Promise<string | undefined> {
  const tagWith = (letter: string): string => unit.series().spell(version, letter);
  for (const letter of letters) if (await forge.commitOfTag(tagWith(letter))) return letter;
  const among = (tags: string[]): string | undefined => letters.find((letter) => tags.includes(tagWith(letter)));
  return among(unit.checkout.tagNames()) ?? among((await forge.drafts(...letters.map(tagWith))).map(({ tag }) => tag));
}

/** `given` is the value of -p. Without it, a tag that the version has already is used, with or without its `v`. */
export async function chooseTag(unit: Unit, forge: Forge, given: string | undefined): Promise<Target> {
  const series = unit.series();
  if (unit.goesByTags()) {
    const version = await headTag(unit);
    return { unit, forge, tag: series.nameOf(version), version, prefix: '' };
  }
  const version = versionInFile(unit);
  const usual = series.letterAfter(highestRelease(series.read(unit.checkout.tagNames())));
  const prefix = given ?? (await letterInUse({ unit, forge, version }, [...new Set([usual, ...LETTERS])])) ?? usual;
  return { unit, forge, tag: series.spell(version, prefix), version, prefix };
}

/** The tag of another version, which this is a build of. */
async function otherBuiltTag(target: Target): Promise<string | undefined> {
  const { unit, forge, version } = target;
  const isOwn = (tag: Version): boolean => compareVersions(tag, version) === 0;
  const pushed = tagFromCi(unit.context.env) ?? '';
  const [built] = [unit.series(), seriesOf(target)].flatMap((series) => series.read([pushed]));
  if (built) return isOwn(built) ? undefined : pushed;

  // Outside CI, a version file that is past HEAD's tag has just been raised or stamped.
  const atHead = await tagsAtHead(unit);
  const top = highest(atHead);
  const compare = readStamp(version) ? compareNumbers : compareVersions;
  if (!top || atHead.some(isOwn) || compare(top, version) <= 0) return undefined;
  const name = unit.series().nameOf(top);
  return (await forge.commitOfTag(name)) ? name : undefined;
}

/** Someone has pushed a version tag, and forgotten the version file. Its old version must not be released again. */
export async function requireBuiltTag(target: Target): Promise<void> {
  const { unit, version } = target;
  const other = !unit.goesByTags() && (await otherBuiltTag(target));
  if (other)
    throw new ReleaseError(
      `this is a build of the tag ${other}, but ${unit.versionFiles().source.name} holds ${formatVersion(version)}\n` +
        'Make the two agree, or give -g to release the tag as it is.',
    );
}

/** Warns of a tag that the one which the forge is about to make will contradict or repeat. */
async function warnOfOtherTags(target: Target): Promise<void> {
  const { unit, tag, version, prefix } = target;
  const { checkout, context } = unit;
  if ((await checkout.repository().tagsAtHead()).includes(tag)) return;
  if (checkout.tagNames().includes(tag))
    context.warn(`the local tag ${tag} is on another commit than HEAD, where GitHub will make it`);
  const others = LETTERS.filter((letter) => letter !== prefix);
  const other = LETTERS.includes(prefix) ? await letterInUse(target, others) : undefined;
  if (other !== undefined)
    context.warn(
      `there is a tag or a draft ${unit.series().spell(version, other)}, but ${tag} will be made; to use the first, leave out -p`,
    );
}

/** Where the forge is to make the tag. Naming a commit needs more rights, so there is none when the tag is there. */
export async function commitToTag(target: Target, head: string): Promise<string | undefined> {
  const { unit, forge, tag } = target;
  const tagged = await forge.commitOfTag(tag);
  if (!tagged) {
    await forge.requireCommit(head);
    await warnOfOtherTags(target);
    return head;
  }
  if (tagged !== head) {
    const places = `on another commit (${tagged.slice(0, 8)}) than HEAD (${head.slice(0, 8)})`;
    unit.context.warn(`on GitHub the tag ${tag} is ${places}, and it is not moved; check it out, or raise the version`);
  }
  return undefined;
}
