// What a release leaves undone, or takes for granted.
import type { Planned } from '../plan/plan';
import { currentOf } from '../plan/standing';
import type { UnitStanding } from '../project/standings';
import type { Context } from '../system/context';
import { displayPath } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { versionFilesIn } from '../version-files/find';
import type { Edit } from '../version-files/update';
import { describeLostZeros, formatVersion, type Version } from '../version/version';
import type { CutJob } from './options';

/** A manifest that held the last version, and that this release does not write, has probably been forgotten. */
export function warnOfFilesLeftBehind(standing: UnitStanding, edits: readonly Edit[], job: CutJob): void {
  const { unit, lastRelease } = standing;
  if (unit.settings().files) return;
  const paths = edits.flatMap(({ files }) => files.map(({ path }) => realTarget(path)));
  for (const file of versionFilesIn(unit.checkout.snapshot, unit.folder())) {
    const held = [currentOf(standing), lastRelease].find((version) => version && file.holds(version));
    const byFlag = job.workspaces ? '' : `give -t ${file.name}, or `;
    if (held && !paths.includes(realTarget(file.path)))
      unit.context.warn(
        `${file.name} stays at ${formatVersion(held)}; to keep it in step, ${byFlag}list it under "files" in duat.json`,
      );
  }
}

/** A package whose range changes needs a release too, or what is published of it goes on asking for the old version. */
export function warnOfDependents({ unit: { context }, files }: UnitStanding, version: Version): void {
  const shutOut = files.flatMap((file) => file.needs()).filter(({ file }) => file && !file.admits(version));
  const written = files.map(({ manifest }) => manifest);
  const manifests = new Set(shutOut.flatMap((need) => need.manifests).filter((path) => !written.includes(path)));
  const names = [...manifests].slice(0, 5).map((path) => displayPath(context, path));
  if (names.length > 0)
    context.warn(
      `the new version is outside a range of ${names.join(', ')}, which this does not release; "semver -workspaces cut" releases dependents too`,
    );
}

export function warnOfFirstReleases(context: Context, released: readonly Planned[]): void {
  const standings = released.map(({ standing }) => standing);
  const untagged = standings.filter((each) => each.isOptional && !each.lastRelease && !each.lastCandidate);
  const names = untagged.map(({ name }) => name);
  if (names.length > 0)
    context.warn(
      `no release tag leads to HEAD for ${names.join(', ')}, so all their commits count; if they have been released, run "git fetch --tags" or tag those commits`,
    );
}

/** The plan knows how the tags are spelled, but not how the file is. */
export function warnOfZerosInFile({ unit, files, lastRelease }: UnitStanding, version: Version): void {
  const lostZeros = describeLostZeros(files[0]?.differences(version)[0] ?? '', version);
  if (lostZeros && !describeLostZeros(lastRelease?.name ?? '', version)) unit.context.warn(lostZeros);
}
