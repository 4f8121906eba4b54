// Turns chosen versions into all that a release writes, commits and tags. Nothing is changed here.
import { join } from 'node:path';
import type { Entry } from '../changelog/entries';
import { changelogPath, readEntry, withEntry } from '../changelog/file';
import { dateOf, type NotesWriter } from '../changelog/notes';
import type { Project } from '../project/project';
import type { Unreleased } from '../project/releases';
import { sha256 } from '../system/files/digest';
import { displayPath, readBytes, statOf } from '../system/files/read';
import { buildTime, parseTime } from '../system/time';
import type { VersionFile } from '../version-files/file';
import { changesBytes, rewritesOf, type Edit } from '../version-files/update';
import { formatVersion, type Version } from '../version/version';
import type { Git } from './git';
import type { Journal, Release } from './journal';
import { gitPathOf, refuseUncommitted, withoutIgnored } from './working-tree';

/** A file's content now, absent for a new file, and after the release. */
export interface Write {
  path: string;
  before?: Buffer;
  bytes: Buffer;
}

export interface Plan {
  journal: Journal;
  writes: Write[];
  /** The message to try if a hook refuses the usual one. Absent where the user chose the message. */
  fallbackMessage?: string;
  /** Whether the version files, as they are on disk now, hold the new versions. */
  isIntact(): boolean;
}

/** One component's release. */
export interface Intent {
  project: Project;
  unreleased: Unreleased;
  previous?: Version;
  version: Version;
  /** The version as it is printed. */
  spelling: string;
  tag: string;
  source?: VersionFile;
  edits: Edit[];
  updates?: Entry['updates'];
  /** The changelog, where it is not the usual one. */
  changelog?: string;
  notes: NotesWriter;
}

/** The writes by their names in git, as one file may have several parts in a release. */
type Writes = Map<string, Write>;

/** A heading would repeat the version that the tag's first line names. */
const withoutHeading = (notes: string): string => notes.replace(/^(?:#+ .*\d\.\d.*|.*\d\.\d.*\n[=-]+ *)\n+/, '');

/** Adds the release's notes to its changelog, if it has one. What someone wrote there by hand takes their place. */
function withNotes(git: Git, writes: Writes, intent: Intent): Release {
  const { project, unreleased, tag, spelling, previous, updates } = intent;
  const version = formatVersion(intent.version);
  const time = parseTime(buildTime(project.context)) ?? 0;
  const last = unreleased.last && project.tagPrefix + unreleased.last.name;
  const entry: Entry = { release: { version, tag, previous: last, time }, commits: unreleased.commits, updates };
  const notes = intent.notes.markdown(entry);
  const tagNotes = withoutHeading(intent.notes.plain(entry));
  const release = {
    name: project.component()?.name ?? project.name,
    version: spelling,
    previous: previous && formatVersion(previous),
    tag,
    notes,
    tagNotes,
  };

  const path = changelogPath(project, intent.changelog);
  if (!path) return release;
  const name = displayPath(project.context, path);
  const planned = writes.get(gitPathOf(git, path));
  const before = planned ? planned.before : statOf(path) && readBytes(path, name);
  const old = planned?.bytes ?? before;
  const headed = notes.startsWith('## ') ? notes : `## ${version}\n\n${notes}`;
  const { bytes, isByHand } = withEntry(old, { version, tag, date: dateOf(time), notes: headed });
  if (bytes === old) project.context.warn(`${name} has an entry for ${version} already, which is kept`);
  else writes.set(gitPathOf(git, path), { path, before, bytes });
  const byHand = isByHand ? readEntry(bytes, version) : undefined;
  return byHand ? { ...release, notes: byHand, tagNotes: withoutHeading(byHand) } : release;
}

/** The paths that would differ from HEAD. A version file that only loses its stamp may be as HEAD has it. */
async function pathsToCommit(git: Git, writes: Writes, uncommitted: readonly string[]): Promise<string[]> {
  const paths = [];
  for (const [name, { bytes }] of writes) {
    const id = uncommitted.includes(name) && (await git.run(['hash-object', '--stdin', `--path=${name}`], bytes));
    if (!id || id.trim() !== (await git.idOf(`HEAD:${name}`))) paths.push(name);
  }
  return withoutIgnored(git, paths);
}

/** A bump may have changed another package's ranges already. Any other work in its manifest is not for this commit. */
async function requireOnlyVersionsChanged(
  git: Git,
  intents: readonly Intent[],
  uncommitted: readonly string[],
): Promise<void> {
  if (uncommitted.length === 0) return;
  const files = intents.flatMap(({ edits }) => edits.flatMap((edit) => edit.files));
  const own = new Set(files.filter(({ origin }) => !origin.isReference).map(({ path }) => gitPathOf(git, path)));
  const withoutVersions = (text: string): string => text.replace(/\d+\.[\w.*+-]+|\d+|\r/g, '');
  const others: string[] = [];
  for (const name of uncommitted.filter((path) => !own.has(path))) {
    const path = join(git.repository.root, name);
    const committed = await git.repository.objects.fileAt('HEAD', name);
    if (withoutVersions(committed?.toString() ?? '') !== withoutVersions(readBytes(path).toString())) others.push(name);
  }
  refuseUncommitted(others);
}

/** `uncommitted` are the version files with changes of their own, which go into the commit. */
export async function assemblePlan(
  git: Git,
  intents: readonly Intent[],
  uncommitted: readonly string[],
  facts: Pick<Journal, 'request' | 'flags' | 'base' | 'message' | 'destination'>,
): Promise<Plan> {
  await requireOnlyVersionsChanged(git, intents, uncommitted);
  const writes: Writes = new Map();
  for (const rewrite of rewritesOf(intents.flatMap(({ edits }) => edits))) {
    const name = gitPathOf(git, rewrite.path);
    if (changesBytes(rewrite) || uncommitted.includes(name)) writes.set(name, rewrite);
  }
  const releases = intents.map((intent) => withNotes(git, writes, intent));
  const committed = await pathsToCommit(git, writes, uncommitted);
  const files = [...writes.values()].map(({ path, before, bytes }) => ({
    path,
    before: before?.toString('base64'),
    after: sha256(bytes),
  }));
  const index = await git.indexEntries([...committed, ...uncommitted]);
  return {
    journal: { ...facts, releases, files, committed, index },
    writes: [...writes.values()],
    isIntact: () => intents.every(({ source, version }) => source?.reopen().holds(version) ?? true),
  };
}
