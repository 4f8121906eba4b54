// A release's place among the repository's others: whether it is the latest, and which one came before it.
import type { HostedRelease } from '../forge/forge';
import { TagSeries } from '../version/series';
import { highest, type VersionTag } from '../version/tags';
import { compareVersions } from '../version/version';
import { seriesOf, type Target } from './tag';

/** A fix to an old series must not take "latest" from a newer release, nor a component from the main product. */
export function isLatest(target: Target, published: readonly HostedRelease[]): boolean {
  const { unit, version, prefix } = target;
  if (version.prerelease) return false;
  const tags = published.filter(({ prerelease }) => !prerelease).map(({ tag }) => tag);
  const releasesIn = (series: TagSeries): VersionTag[] => series.like(() => version).read(tags);
  const own = seriesOf(target);
  // -p can name a component too, as in "api/v".
  const main = /[/@]/.test(prefix) ? new TagSeries() : unit.mainSeries();
  if (main && main.prefix !== own.prefix && releasesIn(main).length > 0) return false;
  return [own, unit.series()].flatMap(releasesIn).every((other) => compareVersions(other, version) <= 0);
}

/**
 * The tag that generated notes start at: that of the unit's own release before this one. GitHub would take any
 * component's. A final release passes over pre-releases. Where none has been published, a pushed tag serves.
 */
export async function previousTag(target: Target, published: readonly HostedRelease[]): Promise<string | undefined> {
  const { unit, forge, version } = target;
  const series = seriesOf(target);
  const isEarlier = (other: VersionTag): boolean =>
    compareVersions(other, version) < 0 && (!other.prerelease || version.prerelease !== '');
  const previousAmong = (tags: readonly string[]): string | undefined => {
    const previous = highest(series.read(tags).filter(isEarlier));
    return previous && series.nameOf(previous);
  };
  const released = previousAmong(published.map(({ tag }) => tag));
  if (released) return released;
  const tagged = previousAmong(unit.checkout.tagNames());
  return tagged && (await forge.commitOfTag(tagged)) ? tagged : undefined;
}
