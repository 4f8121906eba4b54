// The tags that this build's image gets.
import { eventFromCi } from '../../git/ci';
import { buildVersion } from '../../project/current';
import type { Unit } from '../../project/unit';
import { excerpt, UsageError } from '../../system/errors';
import { lazy } from '../../system/lazy';
import { readStamp } from '../../version/stamp';
import type { VersionTag } from '../../version/tags';
import { compareNumbers, compareVersions, formatVersion, NO_RELEASE, type Version } from '../../version/version';
import { withoutVariant } from '../endings';
import { legalTag, tagOf } from '../reference';
import { findOccasion, pushedTag, type Occasion } from './occasion';
import { fill, uses, type BuildFacts } from './placeholders';
import { tagsOfVersion } from './release-tags';
import { entriesOf, entryFor, patternOf, templatesOfVersion } from './templates';
import { warnOnce } from './warn-once';
import type { TagChoice } from '../options';

/** Each is worked out when asked for, as all the tags may cost more than the first. */
export interface Tagging {
  facts: BuildFacts;
  first(): Promise<string>;
  all(): Promise<string[]>;
}

/** Whether the occasion chooses the tags. A project that has not asked for that names its image after its version. */
export const goesByOccasion = (unit: Unit, { occasion }: TagChoice): boolean =>
  occasion !== undefined || unit.settings().image !== undefined;

export const heldVersion = (unit: Unit): Version | undefined =>
  unit.goesByTags() ? undefined : unit.findVersionFiles()?.source.version();

/** The version of a build that is no release: the stamp in the version file, or else the commit's. */
export async function stampedVersion(unit: Unit): Promise<Version> {
  const held = heldVersion(unit);
  return held && readStamp(held) ? held : (await import('../../project/build')).stampedVersionOfHead(unit);
}

/** A build that is stamped needs to agree with a tag only in its numbers. */
const contradicts = (version: Version, tag: VersionTag): boolean =>
  (readStamp(version) ? compareNumbers : compareVersions)(version, tag) !== 0;

async function commitTagsOf({ checkout }: Unit): Promise<string[]> {
  return (await checkout.findRepository()?.head())?.commit ? ['sha-{sha}'] : [];
}

/** A stamp, SNAPSHOT and dev each mark a version between two releases. */
const canBeReleased = (version: Version): boolean =>
  !readStamp(version) && !/\b(?:snapshot|dev)\d*\b/i.test(version.prerelease);

/** Why the project's version does not belong to this CI job, if it does not. */
function doubtOfEvent(unit: Unit, version: Version): string | undefined {
  const pushed = pushedTag(unit);
  if (pushed && contradicts(version, pushed))
    return `this job is for the tag ${unit.series().nameOf(pushed)}, but the image is named after ${formatVersion(version)}; correct the version, or give -occasion ${pushed.prerelease ? 'prerelease' : 'release'}`;
  if (eventFromCi(unit.context.env) !== 'pullRequest' || !canBeReleased(version)) return undefined;
  const stamping = unit.goesByTags() ? '' : 'run "semver pre" first, or ';
  return `this job is for a pull request, but the image has the tag of the release ${formatVersion(version)}; ${stamping}give -occasion pullRequest`;
}

async function warnIfReleasedElsewhere(unit: Unit, version: Version): Promise<void> {
  const series = unit.series();
  const tag = series.find(version, unit.checkout.tagNames());
  if (tag && !series.find(version, await unit.checkout.repository().tagsAtHead()))
    warnOnce(
      unit,
      `these are the tags of the release ${series.nameOf(tag)}, which is another commit than HEAD; run "semver pre" first, or give -occasion branch`,
    );
}

async function taggingByVersion(unit: Unit): Promise<Tagging> {
  const branch = await unit.checkout.findRepository()?.branch();
  const checked = lazy(async () => {
    const version = await buildVersion(unit);
    const doubt = doubtOfEvent(unit, version);
    if (doubt) warnOnce(unit, doubt);
    return { version, doubt };
  });
  const facts = { unit, branch, version: async () => (await checked()).version };
  async function all(): Promise<string[]> {
    const { version, doubt } = await checked();
    const commitTags = await commitTagsOf(unit);
    if (!doubt && canBeReleased(version)) await warnIfReleasedElsewhere(unit, version);
    return tagsOfVersion(facts, doubt ? ['{version}', ...commitTags] : templatesOfVersion(unit, version, commitTags));
  }
  return { facts, first: async () => tagOf(await facts.version()), all };
}

async function taggingOfRelease(unit: Unit, tag: VersionTag, branch: string | undefined): Promise<Tagging> {
  const held = heldVersion(unit);
  if (held && compareNumbers(held, NO_RELEASE) > 0 && contradicts(held, tag))
    warnOnce(
      unit,
      `the image is named after the tag ${unit.series().nameOf(tag)}, although ${unit.versionFiles().source.name} holds ${formatVersion(held)}; for a build that is no release, give -occasion branch`,
    );
  const facts = { unit, branch, version: async () => tag };
  const templates = templatesOfVersion(unit, tag, await commitTagsOf(unit));
  const all = (): Promise<string[]> => tagsOfVersion(facts, templates);
  const [main = ''] = templates;
  return { facts, all, first: async () => (uses(main, 'version') ? fill(main, facts) : ((await all())[0] as string)) };
}

/** Whether a release, or another entry than `own`, can get this tag, with or without a variant's ending. */
function isReserved(unit: Unit, tag: string, own: string): boolean {
  const others = Object.entries(entriesOf(unit)).flatMap(([key, templates]) => (key === own ? [] : templates));
  const anyRelease = { ...NO_RELEASE, major: 1 };
  const ofReleases = [anyRelease, { ...anyRelease, prerelease: 'rc' }].flatMap((each) =>
    templatesOfVersion(unit, each),
  );
  const spellings = [tag, withoutVariant(tag, unit.settings().image?.variants)];
  const templates = ['latest', 'sha-{sha}', ...ofReleases, ...others].filter((template) => !uses(template, 'branch'));
  const patterns = templates.flatMap((template) => patternOf(template) ?? []);
  return patterns.some((pattern) => spellings.some((spelling) => pattern.test(spelling)));
}

/** Anyone who can push may choose a branch's name, so that name must not reach another occasion's tag. */
async function tagOfBuild(template: string, facts: BuildFacts, entry: string): Promise<string> {
  const tag = await fill(template, facts);
  const isChosenFreely = uses(template, 'branch', 'pr') && !uses(template, 'version', 'sha');
  if (!isChosenFreely || !isReserved(facts.unit, legalTag(tag), entry)) return tag;
  const respelled = `${uses(template, 'branch') ? 'branch' : 'pr'}-${tag}`;
  warnOnce(
    facts.unit,
    `${legalTag(tag)} is a tag of a release or of another occasion, so this build gets ${legalTag(respelled)}`,
  );
  return respelled;
}

function taggingOfBuild(unit: Unit, occasion: Occasion, only?: string): Tagging {
  const facts = { unit, branch: occasion.branch, version: lazy(() => stampedVersion(unit)) };
  const entry = entryFor(unit, occasion);
  const templates = only ? [only] : (entriesOf(unit)[entry] ?? ['{version}']);
  const fillOne = (template = ''): Promise<string> => tagOfBuild(template, facts, entry);
  return { facts, first: () => fillOne(templates[0]), all: () => Promise.all(templates.map(fillOne)) };
}

async function plainTagging(unit: Unit, options: TagChoice): Promise<Tagging> {
  const { tag } = options;
  const occasion = goesByOccasion(unit, options) ? await findOccasion(unit, options.occasion) : undefined;
  if (occasion && !occasion.tag) return taggingOfBuild(unit, occasion, tag);
  const usual = await (occasion?.tag ? taggingOfRelease(unit, occasion.tag, occasion.branch) : taggingByVersion(unit));
  if (!tag) return usual;
  const first = (): Promise<string> => fill(tag, usual.facts);
  return { facts: usual.facts, first, all: async () => [await first()] };
}

/** The dash and the variant's name, or nothing. */
function endingOf(unit: Unit, variant: string | undefined): string {
  if (!variant) return '';
  if (!/^\w[\w.-]{0,63}$/.test(variant))
    throw new UsageError(`-variant takes a tag's ending without its dash, such as alpine, not "${excerpt(variant)}"`);
  const listed = unit.settings().image?.variants;
  if (listed && !listed.includes(variant))
    warnOnce(unit, `${variant} is not among the "variants" of duat.json, so it is neither promoted nor pruned`);
  return `-${variant}`;
}

export async function taggingOf(unit: Unit, options: TagChoice): Promise<Tagging> {
  if (options.tag === '') throw new UsageError('-tag is empty');
  const ending = endingOf(unit, options.variant);
  const { facts, first, all } = await plainTagging(unit, options);
  return {
    facts,
    first: async () => legalTag(await first(), ending),
    all: async () => [...new Set((await all()).map((tag) => legalTag(tag, ending)))],
  };
}
