// A release's place among the repository's others: whether it is the latest, and which one came before it.
import type { Unit } from '../project/unit';
import { TagSeries } from '../version/series';
import { highest, type VersionTag } from '../version/tags';
import { compareVersions } from '../version/version';
import type { HostedRelease } from '../forge/forge';
import type { Target } from './target';

/** The versions that these tags name after a prefix. A date names no version, unless the project goes by dates. */
function versionsIn(tags: readonly string[], prefix: string, { version }: Target): VersionTag[] {
  return new TagSeries(prefix).like(() => version).read(tags);
}

/** What comes before the version in the project's tags, apart from a `v`. */
const ownPrefix = (project: Unit, { prefix }: Target): string => project.series().prefix + prefix.replace(/v$/i, '');

/** What the tags of the product at the repository's root start with. Undefined when this project is that product. */
function mainPrefix(project: Unit, { prefix }: Target): string | undefined {
  // -p can name a component too, as in "api/v".
  if (/[/@]/.test(prefix)) return '';
  return project.mainSeries()?.prefix;
}

/** A fix to an old series must not take "latest" from a newer release, nor a component from the main product. */
export function isLatest(project: Unit, target: Target, published: readonly HostedRelease[]): boolean {
  if (target.version.prerelease) return false;
  const tags = published.filter(({ prerelease }) => !prerelease).map(({ tag }) => tag);
  const own = ownPrefix(project, target);
  const main = mainPrefix(project, target);
  if (main !== undefined && main !== own && versionsIn(tags, main, target).length > 0) return false;
  const rivals = [...versionsIn(tags, own, target), ...versionsIn(tags, project.series().prefix, target)];
  return rivals.every((other) => compareVersions(other, target.version) <= 0);
}

/**
 * The tag that generated notes start at: the project's own last release. GitHub would take any component's. A final
 * release passes over pre-releases. Where none has been published, a pushed tag serves.
 */
export async function previousTag(
  project: Unit,
  target: Target,
  published: readonly HostedRelease[],
): Promise<string | undefined> {
  const { version, releases } = target;
  const prefix = ownPrefix(project, target);
  const isEarlier = (other: VersionTag): boolean =>
    compareVersions(other, version) < 0 && (!other.prerelease || version.prerelease !== '');
  const lastOf = (tags: readonly string[]): string | undefined => {
    const last = highest(versionsIn(tags, prefix, target).filter(isEarlier));
    return last && prefix + last.name;
  };
  const released = lastOf(published.map(({ tag }) => tag));
  if (released) return released;
  const tagged = lastOf(await project.checkout.repository().tagNames());
  return tagged && (await releases.commitOfTag(tagged)) ? tagged : undefined;
}
