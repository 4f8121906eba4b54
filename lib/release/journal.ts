// The record of a release in progress. It is written before anything else, so that a later run can deal with a kill.
import { rmSync } from 'node:fs';
import { GitError } from '../git/errors';
import type { Repository } from '../git/repository';
import { attempt } from '../system/errors';
import { MAX_GENERATED_BYTES, readOptional } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import { jsonOrNothing, valueAt } from '../system/formats/data';
import { isRunning, pid, processSpace } from '../system/host';
import type { Destination } from './remote/destination';

const FORMAT_VERSION = 3;

/** One component's part. */
export interface Release {
  /** The component's. Format 1 did not record it. */
  name?: string;
  /** As it is printed. */
  version: string;
  previous?: string;
  tag: string;
  /** In Markdown. */
  notes: string;
  /** What the tag's message holds below its first line. */
  tagNotes: string;
}

/** One commit of a release, and all that undoing it needs. */
export interface Step {
  /** HEAD, before it. */
  base: string;
  message: string;
  /** The files that are written. `before` is in base64, and absent for a new file. `after` is a SHA-256. */
  files: { path: string; before?: string; after: string }[];
  /** The paths to commit, from the root; none when HEAD itself is tagged. */
  committed: string[];
  /** The index's entries for those, before it. */
  index: string[];
}

/** The `beforeCommit` commands. All paths go from the root. */
export interface Commands {
  list: { line: string; folder: string; version: string }[];
  /** What git did not track before the release. An ignored folder ends in a slash, and stands for all in it. */
  untracked: string[];
  ignored: string[];
  /** Once they have ended: what they changed beside the release's own files, and the index's entries for that. */
  result?: { paths: string[]; index: string[] };
}

/** The second commit, which goes on to the development versions. */
export interface Development {
  message: string;
  /**
   * For each unit, the files that get the version. Each is a path from the root, a `#`, and how many of the unit's
   * earlier entries have that path too.
   */
  versions: { name: string; spelling: string; places: string[] }[];
  /** Worked out once the release's own commit is made, as commands and hooks may change the same files. */
  step?: Step;
}

/** All that a release does, and all that undoing it needs. Format 2 had neither `commands` nor `development`. */
export interface Journal extends Step {
  /** What was asked for, such as `next` or `1.3.0`. */
  request: string;
  /** The flags that say for which components, as they would be typed again. */
  flags: string[];
  releases: Release[];
  destination?: Destination;
  commands?: Commands;
  development?: Development;
}

/** Format 1 held one release, among its own keys. */
type Format1 = Omit<Journal, 'flags' | 'releases'> & Omit<Release, 'tagNotes'> & { tagPrefix: string };

function fromFormat1({ tagPrefix, version, previous, tag, notes, ...rest }: Format1): Journal {
  const release = { version, previous, tag, notes, tagNotes: notes.replace(/^## .*\n+/, '') };
  return { ...rest, flags: tagPrefix ? ['-tag-prefix', tagPrefix] : [], releases: [release] };
}

export const tagsOf = ({ releases }: Journal): string[] => releases.map(({ tag }) => tag);

/** What a message calls the release. */
export function nameOf(journal: Journal): string {
  const [first = '', ...others] = tagsOf(journal);
  return others.length > 0 ? `${first} and ${others.length} more` : first;
}

export const journalPath = (repository: Repository): string => repository.ownFile('duat-cut.json');

/** The journals of the releases that this process is working on. */
const active = new Set<string>();

export function writeJournal(repository: Repository, journal: Journal): void {
  // An older duat can finish a release that has nothing of format 3.
  const formatVersion = journal.commands || journal.development ? FORMAT_VERSION : 2;
  const record = { ...journal, formatVersion, owner: { pid, space: processSpace() } };
  writeFiles([{ path: journalPath(repository), bytes: Buffer.from(JSON.stringify(record, null, 2)) }]);
  active.add(journalPath(repository));
}

/** The journal that a stopped run has left, if one has. */
export function readJournal(repository: Repository): Journal | undefined {
  const path = journalPath(repository);
  const text = readOptional(path, { limit: MAX_GENERATED_BYTES });
  if (text === undefined) return undefined;
  const record = jsonOrNothing(text);
  const format = valueAt(record, 'formatVersion');
  if (format !== 1 && format !== 2 && format !== FORMAT_VERSION)
    throw new GitError(`${path} is damaged, or from a newer duat; check "git status" and "git tag", then delete it`);
  const { owner } = record as { owner: { pid: number; space: string } };
  const journal = format === 1 ? fromFormat1(record as Format1) : (record as Journal);
  const isLive = owner.pid === pid ? active.has(path) : owner.space === processSpace() && isRunning(owner.pid);
  if (isLive) throw new GitError(`process ${owner.pid} is cutting ${nameOf(journal)} here; wait for it to end`);
  return journal;
}

/** Leaves the journal for a later run. */
export function abandonJournal(repository: Repository): void {
  active.delete(journalPath(repository));
}

export function removeJournal(repository: Repository): void {
  const path = journalPath(repository);
  attempt(`remove ${path}`, () => rmSync(path, { force: true }));
  active.delete(path);
}
