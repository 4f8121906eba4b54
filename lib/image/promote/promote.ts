// Turns a tested pre-release into the release, without a rebuild.
import { eventFromCi } from '../../git/ci';
import { versionInFile } from '../../project/current';
import type { Unit } from '../../project/unit';
import { replaceVersion } from '../../project/versioning';
import { lazy } from '../../system/lazy';
import { compareNumbers, formatVersion, type Version } from '../../version/version';
import { ImageError } from '../errors';
import { listedPlacesIn, nameOfPlace, placesOf } from '../naming/places';
import { goesByOccasion } from '../naming/tags';
import { patternOf, templatesOfVersion } from '../naming/templates';
import { findNewerBuild } from '../newer-build';
import { openStore } from '../open';
import { tagOf } from '../reference';
import type { ImageStore } from '../store';
import { findVariant, namedCandidate, type Candidate } from './candidate';
import { currentCandidate, versionsOfBuild } from './current';
import { checkDelivery, checkSourceRelease, copyImage, tagRelease, type Delivery } from './delivery';
import type { Shipment } from './floating-tags';
import { gitTagOf, releaseFor, tagsOfRelease } from './release';
import type { ImagePlace, PromoteOptions } from '../options';

export interface Promotion {
  /** The release's version. */
  version: string;
  digest: string;
  /** The tags that the plain image has in the end, under every name. */
  tags: string[];
  /** `NAME:TAG@sha256:…`, with the first name and tag. Only with `image` in duat.json, or an `occasion`. */
  reference?: string;
}

type Stores = [ImageStore, ...ImageStore[]];

/** Each repository once. */
async function openStores(unit: Unit, places: readonly ImagePlace[], willPush: boolean): Promise<ImageStore[]> {
  const stores = new Map<string, ImageStore>();
  for (const place of places) {
    const store = await openStore(unit, place, { willPush });
    stores.set(store.name, store);
  }
  return [...stores.values()];
}

/** The places that get the release: the image's own, or those in the registries of `to`. */
function targetsOf(unit: Unit, options: PromoteOptions, to: readonly string[]): ImagePlace[] {
  const places = placesOf(unit, options);
  const registries = to.filter(Boolean);
  if (registries.length === 0) return places;
  return registries.flatMap((registry) => {
    const listed = options.repository ? [] : listedPlacesIn(unit, { registry, insecure: options.insecure });
    return listed.length > 0 ? listed : { ...places[0], registry, ecr: false };
  });
}

/** The variants come first, so that whoever sees the plain release finds them too. */
async function shipmentsOf(
  unit: Unit,
  candidate: Candidate,
  release: Version,
  options: PromoteOptions,
): Promise<Shipment[]> {
  const tags = await tagsOfRelease(unit, release, options);
  const hasFixed = tags.some(({ isFixed }) => isFixed);
  const others = hasFixed ? [] : await tagsOfRelease(unit, release, { ...options, all: true });
  const withheld = others.filter(({ isFixed }) => isFixed);
  const patterns = templatesOfVersion(unit, { ...release, prerelease: '' }).flatMap(
    (template) => patternOf(template) ?? [],
  );
  const common = { release, tags, withheld, patterns };
  const shipments: Shipment[] = [];
  for (const variant of unit.settings().image?.variants ?? [])
    shipments.push({ ...common, ending: `-${variant}`, image: await findVariant(unit, candidate, variant) });
  return [...shipments, { ...common, ending: '', image: candidate.image }];
}

async function refuseOldRelease(
  unit: Unit,
  source: ImageStore,
  { release, image }: Shipment,
  tag: string,
): Promise<void> {
  const newer = await findNewerBuild(unit, source, release, image);
  if (newer)
    throw new ImageError(
      `${tag} is released already, but HEAD has another build, ${newer}, so nothing is promoted\n` +
        `Give -from ${newer} to release that build, or -from ${tag} if you mean the old release.`,
    );
}

/** A version file that is past the release stays as it is. */
async function writeRelease(unit: Unit, held: Version, release: Version, dryRun: boolean): Promise<void> {
  if (compareNumbers(held, release) <= 0) await replaceVersion(unit, held, release, dryRun);
  else unit.context.warn(`${unit.versionFiles().source.name} keeps ${formatVersion(held)}, which is higher`);
}

/**
 * Every step may be repeated, and the version file changes last, so a new run finishes an interrupted one.
 * Every name and variant is checked before any is written, and all have their image before any gets a tag.
 */
export async function promoteImage(
  unit: Unit,
  options: PromoteOptions,
  { to = [options.to ?? ''], wantsReference = false }: { to?: readonly string[]; wantsReference?: boolean } = {},
): Promise<Promotion> {
  const { context } = unit;
  const { from, dryRun = false } = options;
  const isCopy = to.some(Boolean);
  const sources = (await openStores(unit, placesOf(unit, options), !isCopy && !dryRun)) as Stores;
  const places = targetsOf(unit, options, to);
  const targets = isCopy ? await openStores(unit, places, !dryRun) : sources;
  const [source] = sources;
  // With -from, a job needs no version file. One that cannot be read must fail before anything is tagged.
  const hasFile = !unit.goesByTags() && (from === undefined || unit.findVersionFiles() !== undefined);
  const held = hasFile ? versionInFile(unit) : undefined;

  const gitTag = await gitTagOf(unit, options);
  const byOccasion = goesByOccasion(unit, options);
  // ECR's host needs a further right, so it is asked for only where it is wanted, and before anything is written.
  const main = byOccasion || wantsReference ? await nameOfPlace(unit, places[0] as ImagePlace) : undefined;
  const versions = lazy(() => versionsOfBuild(unit, byOccasion, gitTag));
  const candidate =
    from === undefined
      ? await currentCandidate(unit, await versions(), [source, ...(isCopy ? targets : [])], byOccasion)
      : await namedCandidate(unit, sources, from, async () => gitTag ?? (await versions())[0]);
  const release = await releaseFor(unit, candidate, gitTag, options);
  if (eventFromCi(context.env) === 'pullRequest' && options.occasion === undefined)
    context.warn(
      `this job is for a pull request, yet its image becomes the release ${formatVersion(release)}; if that is meant, give -occasion`,
    );
  const shipments = await shipmentsOf(unit, candidate, release, options);
  const plain = shipments.at(-1) as Shipment;
  const tag = plain.tags[0]?.name ?? tagOf(release);

  const deliveries: Delivery[] = [];
  for (const shipment of shipments)
    for (const store of targets)
      deliveries.push(await checkDelivery(context, store, shipment, dryRun && store !== source));
  const wasReleased = deliveries.every((delivery) => delivery.wasReleased);
  const isOld = from === undefined && (wasReleased || candidate.tag === tag);
  if (isOld) await refuseOldRelease(unit, source, plain, tag);
  if (isCopy && !wasReleased) await checkSourceRelease(context, source, plain, from !== undefined);
  for (const delivery of deliveries) if (!dryRun) await copyImage(context, candidate.holder, delivery);

  // The tags are read after the copy, because another job may have released while it ran.
  let { tags } = plain;
  for (const delivery of deliveries) {
    const given = await tagRelease(context, delivery, dryRun);
    if (delivery.shipment === plain) tags = tags.filter((each) => given.includes(each));
  }
  if (wasReleased) context.warn(`${tag} is released already, so nothing new was promoted`);
  else if (isOld && isCopy)
    context.warn(
      `${tag} is released already in ${candidate.holder.name}, so nothing new was promoted; that release is copied`,
    );
  if (held) await writeRelease(unit, held, release, dryRun);
  const { digest } = plain.image;
  const names = tags.map(({ name }) => name);
  const reference = main && `${[main.name, ...names.slice(0, 1)].join(':')}@${digest}`;
  return { version: formatVersion(release), digest, tags: names, ...(reference && { reference }) };
}
