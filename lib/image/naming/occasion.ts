// Why an image is built. In CI the event decides. Elsewhere HEAD's tag does, and then its branch.
import { branchFromCi, eventFromCi, tagFromCi } from '../../git/ci';
import { releaseAtHead } from '../../project/history/tags';
import type { Unit } from '../../project/unit';
import { excerpt, UsageError } from '../../system/errors';
import { didYouMean } from '../../system/suggest';
import type { VersionTag } from '../../version/tags';
import { ImageError } from '../errors';

const KINDS = ['release', 'prerelease', 'pullRequest', 'schedule', 'branch'] as const;

export interface Occasion {
  kind: (typeof KINDS)[number];
  /** The git tag of a release or a pre-release. */
  tag?: VersionTag;
  branch?: string;
}

const ofTag = (tag: VersionTag): Occasion => ({ kind: tag.prerelease ? 'prerelease' : 'release', tag });

/** The unit's version tag whose push has started this CI job. */
export function pushedTag(unit: Unit): VersionTag | undefined {
  const { env } = unit.context;
  return eventFromCi(env) === 'tag' ? unit.series().read([tagFromCi(env) ?? ''])[0] : undefined;
}

/** A job may check out another commit than its tag's. A clone that lacks the tag cannot tell. */
export async function pushedTagAtHead(unit: Unit): Promise<VersionTag | undefined> {
  const tag = pushedTag(unit);
  const name = tag && unit.series().nameOf(tag);
  if (!name || !unit.checkout.tagNames().includes(name)) return tag;
  return (await unit.checkout.repository().tagsAtHead()).includes(name) ? tag : undefined;
}

/** HEAD's tag that fits: the pushed one, else the release that git shows there. */
export async function tagOfHead(
  unit: Unit,
  fits: (tag: VersionTag) => boolean = () => true,
): Promise<VersionTag | undefined> {
  const pushed = await pushedTagAtHead(unit);
  if (pushed && fits(pushed)) return pushed;
  return unit.checkout.findRepository() ? releaseAtHead(unit, fits) : undefined;
}

const branchOf = async (unit: Unit): Promise<string | undefined> =>
  (eventFromCi(unit.context.env) && branchFromCi(unit.context.env)) || unit.checkout.findRepository()?.branch();

async function namedOccasion(unit: Unit, name: string): Promise<Occasion> {
  const branch = /^branch:(.+)$/.exec(name)?.[1];
  if (branch) return { kind: 'branch', branch };
  const kind = KINDS.find((each) => each === name);
  if (!kind)
    throw new UsageError(
      `-occasion takes ${KINDS.join(', ')} or branch:NAME, not "${excerpt(name)}"${didYouMean(name, KINDS)}`,
    );
  if (kind !== 'release' && kind !== 'prerelease') return { kind, branch: await branchOf(unit) };

  const tag = await tagOfHead(unit, (each) => ofTag(each).kind === kind);
  if (tag) return { kind, tag, branch: await branchOf(unit) };
  const other = await tagOfHead(unit);
  const remedy = other
    ? `it is ${unit.series().nameOf(other)}, so give -occasion ${ofTag(other).kind}`
    : 'make one with "semver cut", or fetch the tags';
  throw new ImageError(`-occasion ${kind} needs the tag of a ${kind} on HEAD; ${remedy}`);
}

/** `name` is the value of -occasion. */
export async function findOccasion(unit: Unit, name?: string): Promise<Occasion> {
  if (name !== undefined) return namedOccasion(unit, name);
  const event = eventFromCi(unit.context.env);
  const branch = await branchOf(unit);
  if (event && event !== 'tag') return { kind: event, branch };
  // Another component's tag, or one such as "nightly", may be pushed to a release's commit.
  if (event === 'tag' && !pushedTag(unit)) return { kind: 'branch', branch };
  const tag = await tagOfHead(unit);
  return tag ? { ...ofTag(tag), branch } : { kind: 'branch', branch };
}
