// The record of a release in progress. It is written before anything else, so that a later run can deal with a kill.
import { rmSync } from 'node:fs';
import { GitError } from '../git/errors';
import type { Repository } from '../git/repository';
import { attempt } from '../system/errors';
import { readOptional } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import { jsonOrNothing, valueAt } from '../system/formats/data';
import { isRunning, pid, processSpace } from '../system/host';
import type { Destination } from './remote';

const FORMAT_VERSION = 1;

/** All that a release does, and all that undoing it needs. */
export interface Journal {
  /** What was asked for, such as `next` or `1.3.0`, and for which component. */
  request: string;
  tagPrefix: string;
  /** As it is printed. */
  version: string;
  previous?: string;
  tag: string;
  /** HEAD, before the release. */
  base: string;
  message: string;
  notes: string;
  /** The files that are written. `before` is in base64, and absent for a new file. `after` is a SHA-256. */
  files: { path: string; before?: string; after: string }[];
  /** The paths to commit, from the root; none when HEAD itself is tagged. */
  committed: string[];
  /** The index's entries for those, before the release. */
  index: string[];
  destination?: Destination;
}

export const journalPath = (repository: Repository): string => repository.ownFile('duat-cut.json');

/** The journals of the releases that this process is working on. */
const active = new Set<string>();

export function writeJournal(repository: Repository, journal: Journal): void {
  const record = { formatVersion: FORMAT_VERSION, owner: { pid, space: processSpace() }, ...journal };
  writeFiles([{ path: journalPath(repository), bytes: Buffer.from(JSON.stringify(record, null, 2)) }]);
  active.add(journalPath(repository));
}

/** The journal that a stopped run has left, if one has. */
export function readJournal(repository: Repository): Journal | undefined {
  const path = journalPath(repository);
  const text = readOptional(path);
  if (text === undefined) return undefined;
  const record = jsonOrNothing(text);
  if (valueAt(record, 'formatVersion') !== FORMAT_VERSION)
    throw new GitError(`${path} is damaged, or from a newer duat; check "git status" and "git tag", then delete it`);
  const { owner, ...journal } = record as Journal & { owner: { pid: number; space: string } };
  const isLive = owner.pid === pid ? active.has(path) : owner.space === processSpace() && isRunning(owner.pid);
  if (isLive) throw new GitError(`process ${owner.pid} is cutting ${journal.tag} here; wait for it to end`);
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
