// What each component would release: what its own commits call for, and a patch where a sibling's release shuts it out.
import { basename, dirname, join } from 'node:path';
import { addTo } from '../system/collections';
import { Project } from '../project/project';
import { findUnreleased, nextVersion, type Unreleased } from '../project/releases';
import { placedTags, type PlacedTag } from '../project/tags';
import { changesOf } from '../version/conventional';
import type { VersionFile } from '../version-files/file';
import { foldersAbove } from '../ecosystems/siblings';
import { componentPrefixOf, readTag } from '../version/tags';
import { bump, compareVersions, formatVersion, NO_RELEASE, releaseOf, type Version } from '../version/version';

export interface Status {
  project: Project;
  name: string;
  /** Empty where tags alone hold the version. */
  files: VersionFile[];
  tags: PlacedTag[];
  unreleased: Unreleased;
  current?: Version;
  /** Absent when there is nothing to release. */
  next?: Version;
  reason: string;
  /** The siblings whose next versions lie outside its ranges. */
  updates: Status[];
  /** The siblings that are released too, and that it needs in order to run. */
  needs: Status[];
}

/** A project for each component. One that has no components is its own. */
function projectsOf(project: Project): Project[] {
  const { context, checkout } = project;
  const components = checkout.components();
  if (components.length === 0) return [project];
  // One commit may touch many components, and what is wrong with it is said once.
  const said = new Set<string>();
  const warn = (message: string): void => {
    if (!said.has(message)) context.warn(message);
    said.add(message);
  };
  return components.map((component) => new Project({ ...context, warn }, { component }, checkout));
}

/** All version tags, by what comes before the version. */
async function tagsByPrefix(project: Project): Promise<Map<string, PlacedTag[]>> {
  const tags = new Map<string, PlacedTag[]>();
  for (const [name, commit] of await project.repository().tagCommits()) {
    const prefix = componentPrefixOf(name) ?? '';
    const tag = readTag(name.slice(prefix.length));
    if (tag) addTo(tags, prefix, { ...tag, commit });
  }
  return tags;
}

/** Such as "1 breaking, 2 fix". */
function countTypes(project: Project, { commits }: Unreleased): string {
  const counts = new Map<string, number>();
  for (const { type, isBreaking } of commits.flatMap((commit) => changesOf(commit, project.settings()))) {
    const kind = isBreaking ? 'breaking' : type || 'without a type';
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
  }
  return [...counts].map(([kind, count]) => `${count} ${kind}`).join(', ');
}

function reasonFor(project: Project, unreleased: Unreleased, next: Version | undefined, isInFile: boolean): string {
  const { last } = unreleased;
  const types = countTypes(project, unreleased);
  const shape = `${project.tagPrefix}${project.tagLetter ?? ''}X.Y.Z`;
  if (!last)
    return `there is no release tag like ${shape}, ${next ? 'so this is its first' : 'and no commit raises it'}`;
  const since = `since ${project.tagPrefix}${last.name}`;
  if (!next) return types ? `${types} ${since}, which raises nothing` : `no change ${since}`;
  return isInFile ? `its version is above the last release, ${project.tagPrefix}${last.name}` : `${types} ${since}`;
}

async function ownStatus(project: Project, tags: PlacedTag[]): Promise<Status> {
  const files = project.filesToWrite();
  const unreleased = await findUnreleased(project, tags);
  const inFile = files[0]?.version();
  const current = project.goesByTags ? (unreleased.latest ?? inFile) : inFile;
  const floor = current && releaseOf(current);
  const called = nextVersion(project, unreleased, floor);
  // A component without a tag may be an example or a tool that is never released, so its version alone is no reason.
  const raised = unreleased.last || !project.component() ? called : nextVersion(project, unreleased);
  const next = compareVersions(raised, unreleased.last ?? NO_RELEASE) > 0 ? called : undefined;
  const reason = reasonFor(project, unreleased, next, called === floor);
  const name = project.component()?.name ?? project.name;
  return { project, name, files, tags, unreleased, current, next, reason, updates: [], needs: [] };
}

/**
 * A manifest belongs to the component that lists it, or that has its folder. One that inherits its version belongs to
 * the component around it whose files have the same name, such as the Cargo.toml of a workspace.
 */
function ownersOfManifests(statuses: readonly Status[]): (manifest: string) => Status | undefined {
  const owners = new Map(statuses.flatMap((status) => status.files.map(({ manifest }) => [manifest, status] as const)));
  const byFolder = new Map(statuses.map((status) => [status.project.folder, status]));
  return (manifest) => {
    const own = owners.get(manifest) ?? byFolder.get(dirname(manifest));
    if (own || !['Cargo.toml', 'pom.xml'].includes(basename(manifest))) return own;
    return foldersAbove(manifest)
      .map((folder) => owners.get(join(folder, basename(manifest))))
      .find(Boolean);
  };
}

/** Each dependent is raised at most once, so a cycle ends too. */
function raiseDependents(statuses: readonly Status[]): void {
  const ownerOf = ownersOfManifests(statuses);
  const released = new Set(statuses.filter(({ next }) => next));
  for (const status of released) {
    for (const { manifests, file } of status.files.flatMap((each) => each.needs())) {
      const isShutOut = file !== undefined && !file.admits(status.next as Version);
      for (const dependent of manifests.flatMap((path) => ownerOf(path) ?? []).filter((each) => each !== status)) {
        dependent.needs.push(status);
        if (!isShutOut || dependent.updates.includes(status)) continue;
        dependent.updates.push(status);
        if (released.has(dependent)) continue;
        dependent.next = bump(dependent.unreleased.last ?? dependent.current ?? NO_RELEASE, 'patch');
        dependent.reason = `its range does not fit ${status.name} ${formatVersion(status.next as Version)}`;
        released.add(dependent);
      }
    }
  }
}

/** Every component, in the order of duat.json or of their folders. The history and each file are read once. */
export async function statusOfAll(project: Project): Promise<Status[]> {
  const projects = projectsOf(project);
  const tags = await tagsByPrefix(project);
  const statuses: Status[] = [];
  await project.repository().sharingHistory(async () => {
    for (const each of projects) {
      // A prefix that does not end in a separator is not among those that were split off.
      const own = /(?:^|[-/@_])$/.test(each.tagPrefix) ? (tags.get(each.tagPrefix) ?? []) : await placedTags(each);
      statuses.push(await ownStatus(each, own));
    }
  });
  raiseDependents(statuses);
  return statuses;
}

/** Those with a release, each after those that it needs. In a cycle, one of them has to come first. */
export function inReleaseOrder(statuses: readonly Status[]): Status[] {
  const seen = new Set<Status>();
  const ordered: Status[] = [];
  for (const start of statuses.filter(({ next }) => next)) {
    const path = seen.has(start) ? [] : [start];
    seen.add(start);
    for (let status = path.at(-1); status; status = path.at(-1)) {
      const unseen = status.needs.find((each) => !seen.has(each));
      if (unseen) seen.add(unseen);
      if (unseen) path.push(unseen);
      else ordered.push(path.pop() as Status);
    }
  }
  return ordered;
}

export interface ComponentStatus {
  name: string;
  /** From the repository's root, which is itself `.`. */
  folder: string;
  /** Null before the first release of a component that has no version file. */
  version: string | null;
  /** Null when there is nothing to release. */
  next: string | null;
  reason: string;
}

export function describeStatus({ project, name, current, next, reason }: Status): ComponentStatus {
  const folder = project.pathInRepository(project.versionFolder()) || '.';
  return {
    name,
    folder,
    version: current ? formatVersion(current) : null,
    next: next ? formatVersion(next) : null,
    reason,
  };
}
