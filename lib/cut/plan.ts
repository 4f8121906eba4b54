// Works out a whole release, and refuses one that must not be made. Nothing is changed here.
import { dirname, join, resolve } from 'node:path';
import { hasEntry, withEntry } from '../changelog/file';
import { notesWriter } from '../changelog/notes';
import { GitError } from '../git/errors';
import type { Project } from '../project/project';
import { findUnreleased, type Unreleased } from '../project/releases';
import { versionFilesIn } from '../project/version-files';
import { knownTags, localTags, ownNames, requireChannel } from '../project/tags';
import { excerpt, FileError, UsageError } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { readBytes, displayPath, statOf } from '../system/files/read';
import { entriesOf } from '../system/files/walk';
import { realTarget } from '../system/files/write';
import { buildTime, parseTime } from '../system/time';
import { requireInLine } from '../version/range';
import type { VersionFile } from '../version/file';
import { changesSomething, editsFor, openTargets, rewritesOf, withCompanions } from '../version/update';
import { readReleaseTag } from '../version/tags';
import { compareVersions, formatVersion, NO_RELEASE, prefixOf, type Version } from '../version/version';
import { chooseVersion, describeNothing, parseRequest } from './choose-version';
import type { Git } from './git';
import type { Journal } from './journal';
import { findDestination, listRemote, requireNotBehind, type Destination } from './remote';
import { gitPathOf, requireClean, withoutIgnored } from './working-tree';

export interface CutOptions {
  /** The files that get the version, beside the version file. */
  targets?: readonly string[];
  /** The file that gets the notes. The default is a CHANGELOG.md that exists beside the version file. */
  changelog?: string;
  /** A Handlebars file that lays out the notes. */
  template?: string;
  /** The commit's message, in which `{version}` and `{tag}` are filled in. The default is `Release {version}`. */
  message?: string;
  /** Send the branch and the tag to the remote, in one atomic push. */
  push?: boolean;
  /** Refuse a version outside this npm range. */
  range?: string;
  /** Go by the tags of this branch; a version file is then optional. */
  fromTags?: boolean;
  /** `v` goes before the version, in the tag too. */
  prefix?: string;
  /** For `rc`: count only local tags. */
  offline?: boolean;
  /** For `rc`: another word for the candidate, such as `beta`, with a count of its own. */
  channel?: string;
  dryRun?: boolean;
}

/** A file's content now, absent for a new file, and after the release. */
export interface Write {
  path: string;
  before?: Buffer;
  bytes: Buffer;
}

export interface Plan {
  journal: Journal;
  writes: Write[];
}

/** There is nothing to release since this version. */
export interface NoPlan {
  last: string;
  reason: string;
}

/** The tags of the remote, once it is clear that HEAD knows of all that the remote has. */
async function remoteTags(
  project: Project,
  git: Git,
  destination: Destination,
  { ids, last }: Unreleased,
): Promise<string[]> {
  const refs = await listRemote(git, destination);
  await requireNotBehind(git, destination, refs);
  const tags = [...refs.keys()].flatMap((ref) => /^refs\/tags\/([^^]+)$/.exec(ref)?.[1] ?? []);
  const names = ownNames(project, tags);
  for (const name of names) {
    const ref = `refs/tags/${project.tagPrefix}${name}`;
    const version = ids.has(refs.get(`${ref}^{}`) ?? refs.get(ref) ?? '') && readReleaseTag(name);
    if (version && compareVersions(version, last ?? NO_RELEASE) > 0)
      throw new GitError(
        `${destination.remote} has the release ${project.tagPrefix}${name}, which this clone lacks; run "git fetch --tags"`,
      );
  }
  return names;
}

async function tagFor(git: Git, name: string): Promise<string> {
  if (!name.startsWith('-') && (await git.attempt(['check-ref-format', `refs/tags/${name}`])).status === 0) return name;
  throw new UsageError(`git takes no tag named "${excerpt(name)}"; check -tag-prefix`);
}

function changelogPath(project: Project, named = project.pathSetting('changelog')): string | undefined {
  if (named === undefined) {
    const folder = project.versionFolder();
    const name = entriesOf(folder).find((entry) => entry.name.toLowerCase() === 'changelog.md')?.name;
    return name && join(folder, name);
  }
  const path = resolve(project.context.cwd, named);
  if (!statOf(dirname(path))?.isDirectory()) throw new FileError(`cannot write ${named}: its folder does not exist`);
  return path;
}

/** Adds the notes to the changelog's write, which exists already when the changelog is a version file too. */
function addNotes(project: Project, git: Git, writes: Write[], path: string, version: string, notes: string): void {
  const name = displayPath(project.context, path);
  const planned = writes.find((write) => gitPathOf(git, write.path) === gitPathOf(git, path));
  const bytes = planned?.bytes ?? (statOf(path) ? readBytes(path, name) : undefined);
  if (bytes && hasEntry(bytes, version))
    return project.context.warn(`${name} has an entry for ${version} already, which is kept`);
  const entry = notes.startsWith('## ') ? notes : `## ${version}\n\n${notes}`;
  if (planned) planned.bytes = withEntry(bytes, entry);
  else writes.push({ path, before: bytes, bytes: withEntry(bytes, entry) });
}

/** The paths that would differ from HEAD. A version file that only loses its stamp may be as HEAD has it. */
async function pathsToCommit(git: Git, writes: readonly Write[]): Promise<string[]> {
  const paths = [];
  for (const { path, bytes } of writes) {
    const name = gitPathOf(git, path);
    const id = await git.run(['hash-object', '--stdin', `--path=${name}`], bytes);
    if (id.trim() !== (await git.idOf(`HEAD:${name}`))) paths.push(name);
  }
  return withoutIgnored(git, paths);
}

function messageFor(pattern: string, version: Version, tag: string): string {
  if (!pattern.trim()) throw new UsageError('-message is empty');
  return pattern.replace(/\{(version|tag)\}/g, (_, name) => (name === 'tag' ? tag : formatVersion(version)));
}

/** A manifest that held the last version, and that this release does not write, has probably been forgotten. */
function warnOfFilesLeftBehind(
  project: Project,
  written: readonly VersionFile[],
  previous: (Version | undefined)[],
): void {
  if (project.settings().files && !project.options.versionFiles?.length) return;
  const paths = written.map(({ path }) => realTarget(path));
  for (const file of versionFilesIn(project, project.versionFolder())) {
    const held = previous.find((version) => version && file.holds(version));
    if (held && !paths.includes(realTarget(file.path)))
      project.context.warn(
        `${file.name} stays at ${formatVersion(held)}; to keep it in step, give -t ${file.name}, or list it under "files" in duat.json`,
      );
  }
}

export async function planCut(
  project: Project,
  git: Git,
  request: string,
  options: CutOptions,
): Promise<Plan | NoPlan> {
  const { context, tagPrefix } = project;
  const wanted = parseRequest(request);
  requireChannel(options.channel, request);
  const base = await git.idOf('HEAD');
  if (!base) throw new GitError('there is no commit to release yet');

  const own = project.filesToWrite();
  const [file] = own;
  const targets = openTargets(context, options.targets ?? []);
  const files = withCompanions([...own, ...targets]);
  const uncommitted = await requireClean(
    git,
    files.map(({ path }) => gitPathOf(git, path)),
  );

  const unreleased = await findUnreleased(project);
  const destination = options.push ? await findDestination(git) : undefined;
  const tags = destination
    ? [...(await localTags(project)), ...(await remoteTags(project, git, destination, unreleased))]
    : await knownTags(project, options.offline || wanted !== 'rc');
  const mustBeValid = !project.goesByTags && typeof wanted === 'string';
  const inFile = mustBeValid ? file?.version() : file?.firstVersion();
  const current = project.goesByTags ? (unreleased.latest ?? inFile) : inFile;
  const chosen = await chooseVersion(project, wanted, { unreleased, current, inFile, tags, channel: options.channel });

  const usualLetter = prefixOf((unreleased.last ?? unreleased.latest)?.name ?? request);
  const prefix = options.prefix || (project.options.fromTags ? usualLetter : '');
  if (!chosen) {
    const last = prefix + formatVersion(unreleased.last ?? NO_RELEASE);
    return { last, reason: describeNothing(project, unreleased, last) };
  }
  const { version, edits } = editsFor(own, chosen, prefix);
  requireInLine(version, options.range);
  const spelling = prefix + formatVersion(version);
  const letter = options.prefix || (project.tagLetter ?? usualLetter);
  const tag = await tagFor(git, tagPrefix + letter + formatVersion(version));
  warnOfFilesLeftBehind(project, files, [current, unreleased.last]);

  const release = { version: formatVersion(version), tag, time: parseTime(buildTime(context)) ?? 0 };
  const notes = (await notesWriter(project, options.template))({ release, commits: unreleased.commits });
  const rewrites = rewritesOf([...edits, { spelling, files: withCompanions(targets) }]);
  const writes: Write[] = rewrites.filter(
    (each) => changesSomething(each) || uncommitted.includes(gitPathOf(git, each.path)),
  );
  const changelog = changelogPath(project, options.changelog);
  if (changelog) addNotes(project, git, writes, changelog, release.version, notes);

  const committed = await pathsToCommit(git, writes);
  const journal: Journal = {
    request,
    tagPrefix,
    version: spelling,
    previous: current && formatVersion(current),
    tag,
    base,
    message: messageFor(options.message ?? project.settings().commit ?? 'Release {version}', version, tag),
    notes,
    files: writes.map(({ path, before, bytes }) => ({
      path,
      before: before?.toString('base64'),
      after: sha256(bytes),
    })),
    committed,
    index: await git.indexEntries([...committed, ...uncommitted]),
    destination,
  };
  return { journal, writes };
}
