// Reads from the files and the history all that a plan needs.
import { basename, dirname, join } from 'node:path';
import { plan, type Planned } from '../plan/plan';
import type { Dependent, Request, Standing } from '../plan/standing';
import { readReleaseAs } from '../version/commit-message';
import { changesOf, raiseFor } from '../version/conventional';
import { isDevelopment } from '../version/development';
import type { VersionFile } from '../version-files/file';
import { foldersAbove } from '../ecosystems/siblings';
import { compareVersions, NO_RELEASE, type Version } from '../version/version';
import { findBranchRelease, type BranchRelease } from './history/branch-release';
import { commitsTouching } from './history/changes';
import { commitThatSets } from './history/merged-release';
import type { TagCommits } from './history/tags';
import { findUnreleased, type Unreleased } from './history/unreleased';
import { filesToWrite, type Unit } from './unit';

export interface UnitStanding extends Omit<Standing, keyof Unreleased>, Unreleased {
  unit: Unit;
  branchRelease?: BranchRelease;
  /** The source first. Empty where tags alone hold the version. */
  files: VersionFile[];
}

/** What the tags and the commits say of a unit, with no regard to its files. */
export async function standingInHistory(unit: Unit, tags?: TagCommits): Promise<UnitStanding> {
  const unreleased = await findUnreleased(unit, tags);
  const branchRelease = await findBranchRelease(unit, unreleased);
  const rules = unit.settings();
  const facts = { name: unit.name(), series: unit.series(), rules, development: rules.development, branchRelease };
  return { ...unreleased, ...facts, unit, files: [], goesByTags: true, keepsTagLetter: unit.isHighestTag };
}

/** Warns of commits that raise a unit, although they lie wholly in a part that has releases of its own. */
async function warnOfInnerParts({ unit, commits, lastRelease, rules }: UnitStanding): Promise<void> {
  const parts = commits.length > 0 ? unit.innerParts() : [];
  if (parts.length === 0) return;
  const repository = unit.checkout.repository();
  const { include, exclude } = await unit.scope();
  const paths = parts.map(({ path }) => path);
  const own = new Set(await commitsTouching(repository, commits, { include, exclude: [...exclude, ...paths] }));
  const theirs = commits.filter((commit) => !own.has(commit));
  const released = lastRelease ?? NO_RELEASE;
  const name = unit.isComponent() ? unit.name() : 'this version';
  for (const { path, remedy } of parts) {
    const inside = await commitsTouching(repository, theirs, { include: [path], exclude: [] });
    const isRaised = compareVersions(raiseFor(released, inside, rules), released) > 0;
    if (isRaised || inside.some(({ message }) => readReleaseAs(message) !== undefined))
      return unit.context.warn(
        `the commits in ${path} count for ${name} too, although that folder has its own releases; ${remedy}`,
      );
  }
}

/** The commit that wrote the development version, if no other commit since the last release has a change. */
async function findOpening({ unit, commits, rules }: UnitStanding, inFile?: Version): Promise<string | undefined> {
  if (!inFile || !isDevelopment(inFile)) return undefined;
  const withChanges = commits.filter((commit) => changesOf(commit, rules).length > 0);
  return withChanges.length === 1 ? (await commitThatSets(unit, inFile, withChanges))?.id : undefined;
}

async function readStanding(unit: Unit, { step }: Request, tags?: TagCommits): Promise<UnitStanding> {
  const files = filesToWrite(unit);
  const [source] = files;
  const goesByTags = unit.goesByTags();
  const standing = await standingInHistory(unit, tags);
  // A file that is only overwritten may hold anything.
  const inFile = goesByTags || typeof step !== 'string' ? source?.firstVersion() : source?.version();
  if (step === 'next' || step === 'rc') await warnOfInnerParts(standing);
  const opening = await findOpening(standing, inFile);
  const asStored: Standing['asStored'] = source && ((version) => source.readBack(version));
  return { ...standing, files, goesByTags, inFile, opening, asStored };
}

/**
 * A manifest belongs to the unit that lists it, or that has its folder. One that inherits its version belongs to the
 * unit around it whose files have the same name, such as the Cargo.toml of a workspace.
 */
function ownersOfManifests(standings: readonly UnitStanding[]): (manifest: string) => string | undefined {
  const owners = new Map(
    standings.flatMap(({ files, name }) => files.map(({ manifest }) => [manifest, name] as const)),
  );
  const byFolder = new Map(standings.map(({ unit, name }) => [unit.folder(), name]));
  return (manifest) => {
    const own = owners.get(manifest) ?? byFolder.get(dirname(manifest));
    if (own || !['Cargo.toml', 'pom.xml'].includes(basename(manifest))) return own;
    return foldersAbove(manifest)
      .map((folder) => owners.get(join(folder, basename(manifest))))
      .find(Boolean);
  };
}

function withDependents(standings: readonly UnitStanding[]): UnitStanding[] {
  const ownerOf = ownersOfManifests(standings);
  const dependentsOf = (source: VersionFile): Dependent[] =>
    source.needs().flatMap(({ manifests, file }) => {
      const admits: Dependent['admits'] = (version) => file?.admits(version) ?? true;
      return manifests.flatMap((path) => ownerOf(path) ?? []).map((name) => ({ name, admits }));
    });
  return standings.map((standing) => ({ ...standing, dependents: () => standing.files.flatMap(dependentsOf) }));
}

/** The units of one repository. `areAll` says that nobody picked them. The history and each file are read once. */
export async function readStandings(units: readonly Unit[], request: Request, areAll = false): Promise<UnitStanding[]> {
  const repository = (units[0] as Unit).checkout.repository();
  const tags = units.length > 1 ? await repository.tagCommits() : undefined;
  const standings: UnitStanding[] = [];
  await repository.sharingHistory(async () => {
    for (const unit of units)
      standings.push({ ...(await readStanding(unit, request, tags)), isOptional: areAll && unit.isComponent() });
  });
  return units.length > 1 ? withDependents(standings) : standings;
}

/** Makes the plan, and passes its warnings on. Without `tagNames`, the local tags are all that is known. */
export function planAloud(
  standings: readonly UnitStanding[],
  request: Request,
  tagNames?: readonly string[],
): Planned<UnitStanding>[] {
  const { checkout, context } = (standings[0] as UnitStanding).unit;
  const { units, warnings } = plan(standings, request, tagNames ?? checkout.tagNames());
  for (const warning of warnings) context.warn(warning);
  return units;
}
