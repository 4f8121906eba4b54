// Works out a whole release, and refuses one that must not be made. Nothing is changed here.
import { notesWriter } from '../changelog/notes';
import { GitError } from '../git/errors';
import type { Project } from '../project/project';
import { findUnreleased } from '../project/releases';
import { knownTags, localTags, requireChannel } from '../project/tags';
import { versionFilesIn } from '../project/version-files';
import { excerpt, UsageError } from '../system/errors';
import { displayPath } from '../system/files/read';
import { realTarget } from '../system/files/write';
import type { VersionFile } from '../version-files/file';
import { requireInLine } from '../version/range';
import { editsFor, openTargets, withCompanions } from '../version-files/update';
import { formatVersion, NO_RELEASE, prefixOf, type Version } from '../version/version';
import { assemblePlan, type Intent, type Plan } from './assemble';
import { chooseVersion, describeNothing, parseRequest } from './choose-version';
import { findDestination } from './destination';
import type { Git } from './git';
import { inspectRemote, tagsOnRemote } from './remote';
import { gitPathOf, requireClean } from './working-tree';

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

/** There is nothing to release. */
export interface NoPlan {
  reason: string;
}

/** The flags that a second run must repeat, to finish this release. */
export function flagsOf(project: Project, { channel }: CutOptions): string[] {
  const name = project.component()?.name;
  const selection = name === undefined ? ['-tag-prefix', project.tagPrefix] : ['-component', name];
  return [...(selection[1] ? selection : []), ...(channel ? ['-channel', channel] : [])];
}

export async function requireHead(git: Git): Promise<string> {
  const head = await git.idOf('HEAD');
  if (!head) throw new GitError('there is no commit to release yet');
  return head;
}

/** Git's rules for the names of refs. Asking git would take a process for each of a workspace's tags. */
const ILLEGAL_IN_TAG = /^[-/]|[\0-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|(?:^|\/)\.|\.lock(?:\/|$)|[./]$/;

export function requireTagName(name: string): string {
  if (!ILLEGAL_IN_TAG.test(name)) return name;
  throw new UsageError(`git takes no tag named "${excerpt(name)}"; check -tag-prefix, or the "tag" in duat.json`);
}

/** The commit's message and, where the user chose none, the one to try if a hook refuses it. */
export function messagesFor(
  chosen: string | undefined,
  version: string,
  tag: string,
): [message: string, fallback?: string] {
  if (chosen === undefined) return [`Release ${version}`, `chore(release): ${tag}`];
  if (!chosen.trim()) throw new UsageError('-message is empty');
  return [chosen.replace(/\{(version|tag)\}/g, (_, name) => (name === 'tag' ? tag : version))];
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

/** A package whose range changes needs a release too, or what is published of it goes on asking for the old version. */
function warnOfDependents({ context }: Project, own: readonly VersionFile[], version: Version): void {
  const shutOut = own.flatMap((file) => file.needs()).filter(({ file }) => file && !file.admits(version));
  const written = own.map(({ manifest }) => manifest);
  const manifests = new Set(shutOut.flatMap((need) => need.manifests).filter((path) => !written.includes(path)));
  if (manifests.size > 0)
    context.warn(
      `the new version is outside a range of ${[...manifests]
        .slice(0, 5)
        .map((path) => displayPath(context, path))
        .join(', ')}, which this does not release; "semver -workspaces cut" releases dependents too`,
    );
}

export async function planCut(
  project: Project,
  git: Git,
  request: string,
  options: CutOptions,
): Promise<Plan | NoPlan> {
  const { tagPrefix } = project;
  const wanted = parseRequest(request);
  requireChannel(options.channel, request);
  const base = await requireHead(git);

  const own = project.filesToWrite();
  const [file] = own;
  const targets = openTargets(project.snapshot, options.targets ?? []);
  const files = withCompanions([...own, ...targets]);
  const uncommitted = await requireClean(
    git,
    files.map(({ path }) => gitPathOf(git, path)),
  );

  const unreleased = await findUnreleased(project);
  const destination = options.push ? await findDestination(git) : undefined;
  const tags = destination
    ? [...(await localTags(project)), ...tagsOnRemote(project, await inspectRemote(git, destination), unreleased)]
    : await knownTags(project, options.offline || wanted !== 'rc');
  const mustBeValid = !project.goesByTags && typeof wanted === 'string';
  const inFile = mustBeValid ? file?.version() : file?.firstVersion();
  const current = project.goesByTags ? (unreleased.latest ?? inFile) : inFile;
  const chosen = await chooseVersion(project, wanted, { unreleased, current, inFile, tags, channel: options.channel });

  const usualLetter = prefixOf((unreleased.last ?? unreleased.latest)?.name ?? request);
  const prefix = options.prefix || (project.options.fromTags ? usualLetter : '');
  if (!chosen) {
    const last = prefix + formatVersion(unreleased.last ?? NO_RELEASE);
    return { reason: describeNothing(project, unreleased, last) };
  }
  const { version, edits } = editsFor(own, chosen, prefix);
  requireInLine(version, options.range);
  const spelling = prefix + formatVersion(version);
  const letter = options.prefix || (project.tagLetter ?? usualLetter);
  const tag = requireTagName(tagPrefix + letter + formatVersion(version));
  warnOfFilesLeftBehind(project, files, [current, unreleased.last]);

  warnOfDependents(project, own, version);

  const intent: Intent = {
    project,
    unreleased,
    previous: current,
    version,
    spelling,
    tag,
    source: file,
    edits: [...edits, { spelling, files: withCompanions(targets) }],
    changelog: options.changelog,
    notes: await notesWriter(project, options.template),
  };
  const [message, fallbackMessage] = messagesFor(
    options.message ?? project.settings().commit,
    formatVersion(version),
    tag,
  );
  const facts = { request, flags: flagsOf(project, options), base, message, destination };
  return { ...(await assemblePlan(git, [intent], uncommitted, facts)), fallbackMessage };
}
