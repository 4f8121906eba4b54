// Releases every component that has changes: one commit, a tag and a changelog entry for each, and one push.
import { join } from 'node:path';
import { changelogPath } from '../changelog/file';
import { notesWriter } from '../changelog/notes';
import { assemblePlan, type Intent, type Plan } from '../cut/assemble';
import { requireReleasable } from '../cut/choose-version';
import { runCut, type Cut } from '../cut/cut';
import { findDestination } from '../cut/destination';
import type { Git } from '../cut/git';
import { messagesFor, requireHead, requireTagName, type CutOptions, type NoPlan } from '../cut/plan';
import { inspectRemote, tagsOnRemote, type RemoteRefs } from '../cut/remote';
import { gitPathOf, requireClean } from '../cut/working-tree';
import type { Project } from '../project/project';
import { SettingsError } from '../project/settings/settings';
import { editsFor, withCompanions } from '../version-files/update';
import { formatVersion, prefixOf, type Version } from '../version/version';
import { inReleaseOrder, statusOfAll, type Status } from './status';

export type WorkspaceCutOptions = Pick<CutOptions, 'template' | 'message' | 'push' | 'dryRun'>;

const REQUEST = { request: 'next', flags: ['-workspaces'] };

/** Commit linters allow a first line of about a hundred characters. */
const LONGEST_LIST = 60;

function intentOf(status: Status, refs: RemoteRefs[] | undefined, notes: Intent['notes']): Intent {
  const { project, unreleased, current, files } = status;
  const { version, edits } = editsFor(files, status.next as Version, '');
  const remoteTags = refs ? tagsOnRemote(project, refs, unreleased) : [];
  requireReleasable(project, version, unreleased, [...status.tags.map(({ name }) => name), ...remoteTags]);
  const spelling = formatVersion(version);
  const letter = project.tagLetter ?? prefixOf(unreleased.last?.name ?? '');
  return {
    project,
    unreleased,
    previous: current,
    version,
    spelling,
    tag: requireTagName(project.tagPrefix + letter + spelling),
    source: files[0],
    edits,
    updates: status.updates.map(({ name, next }) => ({ name, version: formatVersion(next as Version) })),
    changelog: changelogPath(project) ?? join(project.versionFolder(), 'CHANGELOG.md'),
    notes,
  };
}

/** An entry's heading has only the version, so two components' entries in one file could not be told apart. */
function requireOwnChangelogs(intents: readonly Intent[]): void {
  const owners = new Map<string | undefined, string>();
  for (const { changelog, tag } of intents) {
    const other = owners.get(changelog);
    if (other)
      throw new SettingsError(`${other} and ${tag} would share ${changelog}; give each a "changelog" in duat.json`);
    owners.set(changelog, tag);
  }
}

function warnOfFirstReleases({ context }: Project, statuses: readonly Status[]): void {
  const names = statuses.filter(({ unreleased }) => !unreleased.latest).map(({ name }) => name);
  if (names.length > 0)
    context.warn(
      `no release tag leads to HEAD for ${names.join(', ')}, so all their commits count; if they have been released, run "git fetch --tags" or tag those commits`,
    );
}

async function planAll(project: Project, git: Git, options: WorkspaceCutOptions): Promise<Plan | NoPlan> {
  const base = await requireHead(git);
  const all = await statusOfAll(project);
  const released = inReleaseOrder(all);
  const written = withCompanions(released.flatMap(({ files }) => files));
  const uncommitted = await requireClean(
    git,
    written.map(({ path }) => gitPathOf(git, path)),
  );
  const destination = options.push ? await findDestination(git) : undefined;
  const refs = destination && (await inspectRemote(git, destination));
  if (released.length === 0)
    return { reason: `none of the ${all.length} components has a change that raises its version` };

  const notes = await notesWriter(project, options.template);
  const intents = released.map((status) => intentOf(status, refs, notes));
  requireOwnChangelogs(intents);
  warnOfFirstReleases(project, released);
  const tags = intents.map(({ tag }) => tag);
  const isLong = tags.join(', ').length > LONGEST_LIST && tags.length > 1;
  const summary = isLong ? `${tags.length} components` : tags.join(', ');
  const [title, fallback] = messagesFor(options.message ?? project.checkout.settings().commit, summary, summary);
  const body = isLong ? `\n\n${tags.join('\n')}` : '';
  const plan = await assemblePlan(git, intents, uncommitted, { ...REQUEST, base, message: title + body, destination });
  return { ...plan, fallbackMessage: fallback && fallback + body };
}

export function cutWorkspace(project: Project, options: WorkspaceCutOptions): Promise<Cut | NoPlan> {
  return runCut(project, REQUEST, options, (current, git) => planAll(current, git, options));
}
