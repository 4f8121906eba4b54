// Turns chosen versions into all that a release writes, commits and tags. Nothing is changed here.
import { join } from 'node:path';
import type { Entry } from '../changelog/entries';
import { readEntry, withEntry } from '../changelog/file';
import type { NotesWriter } from '../changelog/notes';
import type { NewEntry } from '../changelog/placing';
import { currentOf } from '../plan/standing';
import { SettingsError } from '../project/settings/settings';
import type { UnitStanding } from '../project/standings';
import { sha256 } from '../system/files/digest';
import { displayPath, readBytes, statOf } from '../system/files/read';
import { buildTime, dateAt, parseTime } from '../system/time';
import { changesBytes, rewritesOf, type Edit } from '../version-files/update';
import { formatVersion, type Version } from '../version/version';
import type { Git } from './git';
import type { Journal, Release, Step } from './journal';
import { refuseUncommitted, withoutIgnored } from './working-tree';

/** A file's content now, absent for a new file, and after the release. */
export interface Write {
  path: string;
  before?: Buffer;
  bytes: Buffer;
}

export const recordOf = ({ path, before, bytes }: Write): Step['files'][number] => ({
  path,
  before: before?.toString('base64'),
  after: sha256(bytes),
});

/** All that a release does, ready to be carried out. */
export interface Transaction {
  journal: Journal;
  writes: Write[];
  /** The message to try if a hook refuses the usual one. Absent where the user chose the message. */
  fallbackMessage?: string;
  /** Whether the version files, as they are on disk now, hold the new versions. */
  isIntact(): boolean;
}

/** One unit's release. */
export interface Intent {
  standing: UnitStanding;
  version: Version;
  /** The version as it is printed. */
  spelling: string;
  tag: string;
  edits: Edit[];
  /** The release that its notes start from, and the commits that they list. */
  since?: { version: string; tag: string };
  commits: Entry['commits'];
  updates: Entry['updates'];
  /** The path of its changelog, if it has one. */
  changelog?: string;
}

/** The writes by their names in git, as one file may have several parts in a release. */
type Writes = Map<string, Write>;

/** A heading would repeat the version that the tag's first line names. */
const withoutHeading = (notes: string): string => notes.replace(/^(?:#+ .*\d\.\d.*|.*\d\.\d.*\n[=-]+ *)\n+/, '');

/** Adds the release's notes to its changelog, if it has one. What someone wrote there by hand takes their place. */
function withNotes(git: Git, writes: Writes, intent: Intent, writer: NotesWriter): Release {
  const { context } = git;
  const { standing, tag, spelling, since, commits, updates, changelog: path } = intent;
  const { rules } = standing;
  const version = formatVersion(intent.version);
  const time = parseTime(buildTime(context)) ?? 0;
  const entry: Entry = { release: { version, tag, previous: since?.tag, time }, commits, updates };
  const notes = writer.markdown(entry, rules);
  const tagNotes = withoutHeading(writer.plain(entry, rules));
  const current = currentOf(standing);
  const previous = current && formatVersion(current);
  const release = { name: standing.name, version: spelling, previous, tag, notes, tagNotes };

  if (!path) return release;
  const name = displayPath(context, path);
  const planned = writes.get(git.pathOf(path));
  const before = planned ? planned.before : statOf(path) && readBytes(path, name);
  const old = planned?.bytes ?? before;
  const newEntry: NewEntry = {
    version,
    tag,
    date: dateAt(time),
    previous: since,
    notes: (markup) => (markup === 'markdown' ? notes : writer[markup === 'rst' ? 'rst' : 'plain'](entry, rules)),
    hasOwnLayout: writer.hasOwnLayout,
    warn: (doubt) => context.warn(`${name} ${doubt}`),
  };
  const { bytes, isByHand } = withEntry(old, newEntry, path);
  if (bytes === old) context.warn(`${name} has an entry for ${version} already, which is kept`);
  else writes.set(git.pathOf(path), { path, before, bytes });
  const byHand = isByHand ? readEntry(bytes, version, path) : undefined;
  return byHand ? { ...release, notes: byHand.whole, tagNotes: byHand.body } : release;
}

/** An entry's heading has only the version, so two units' entries in one file could not be told apart. */
function requireOwnChangelogs(intents: readonly Intent[]): void {
  const owners = new Map<string | undefined, string>();
  for (const { changelog, tag } of intents) {
    const other = owners.get(changelog);
    if (other)
      throw new SettingsError(`${other} and ${tag} would share ${changelog}; give each a "changelog" in duat.json`);
    owners.set(changelog, tag);
  }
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
  const own = new Set(files.filter(({ origin }) => !origin.isReference).map(({ path }) => git.pathOf(path)));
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
export async function assemble(
  git: Git,
  intents: readonly Intent[],
  notes: NotesWriter,
  uncommitted: readonly string[],
  facts: Pick<Journal, 'request' | 'flags' | 'base' | 'message' | 'destination' | 'commands' | 'development'>,
): Promise<Transaction> {
  requireOwnChangelogs(intents);
  await requireOnlyVersionsChanged(git, intents, uncommitted);
  const writes: Writes = new Map();
  for (const rewrite of rewritesOf(intents.flatMap(({ edits }) => edits))) {
    const name = git.pathOf(rewrite.path);
    if (changesBytes(rewrite) || uncommitted.includes(name)) writes.set(name, rewrite);
  }
  const releases = intents.map((intent) => withNotes(git, writes, intent, notes));
  const committed = await pathsToCommit(git, writes, uncommitted);
  const files = [...writes.values()].map(recordOf);
  const index = await git.indexEntries([...committed, ...uncommitted]);
  return {
    journal: { ...facts, releases, files, committed, index },
    writes: [...writes.values()],
    isIntact: () => intents.every(({ standing, version }) => standing.files[0]?.reopen().holds(version) ?? true),
  };
}
