import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt, codeOf, tolerate } from '../errors';
import { holdSignals } from '../processes/lifetime';
import { pause, withOpen } from './read';
import { discard, scratchPath, sweep } from './scratch';

export interface FileChange {
  path: string;
  bytes: Buffer;
  /** Left out, an existing file keeps its permissions and a new one gets the usual ones. */
  mode?: number;
}

export const FORBIDDEN = ['EACCES', 'EPERM', 'EROFS'];

/** Names for this process's open streams. They may lead to a regular file, which must not be replaced. */
const STREAM = /^\/(?:dev\/(?:stdout|stderr|fd\/\d+)|proc\/self\/fd\/\d+)$/;

/** A change that is ready, and can hardly fail any more. */
interface Staged {
  path: string;
  commit(): void;
  undo(): void;
}

/** Where a write to `path` lands once links are followed, even a link whose target does not exist yet. */
export function realTarget(path: string): string {
  const real = tolerate(['ENOENT'], () => realpathSync.native(path));
  if (real || dirname(path) === path) return real ?? path;
  const folder = realTarget(dirname(path));
  const link = tolerate(['ENOENT', 'EINVAL'], () => readlinkSync(path));
  return link === undefined ? join(folder, basename(path)) : realTarget(resolve(folder, link));
}

/** Writes every byte, at the descriptor's position or from `position`. */
export function writeAll(descriptor: number, bytes: Buffer, position?: number): void {
  for (let done = 0; done < bytes.length;) {
    try {
      const at = position === undefined ? null : position + done;
      done += writeSync(descriptor, bytes, done, bytes.length - done, at);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      pause();
    }
  }
}

function flush(descriptor: number): void {
  tolerate(['EINVAL', 'ENOTSUP', 'ENOSYS'], () => fsyncSync(descriptor));
}

/** Rewrites a file that cannot be replaced. It grows first, so that a full disk is met before any old byte is lost. */
function overwrite(path: string, bytes: Buffer): void {
  withOpen(path, 'r+', (descriptor) => {
    const { size } = fstatSync(descriptor);
    try {
      writeAll(descriptor, bytes.subarray(size), size);
    } catch (error) {
      ftruncateSync(descriptor, size);
      throw error;
    }
    writeAll(descriptor, bytes.subarray(0, size), 0);
    ftruncateSync(descriptor, bytes.length);
    flush(descriptor);
  });
}

function writeCopy(path: string, { bytes, mode }: FileChange, old?: Stats): void {
  const wanted = mode ?? old?.mode;
  const fill = (descriptor: number): void => {
    writeAll(descriptor, bytes);
    const { uid, gid } = fstatSync(descriptor);
    if (old && (uid !== old.uid || gid !== old.gid)) fchownSync(descriptor, old.uid, old.gid);
    if (wanted !== undefined) fchmodSync(descriptor, wanted & 0o7777);
    flush(descriptor);
  };
  withOpen(path, 'wx', fill, wanted === undefined ? 0o666 : 0o600);
}

/** False if the operation fails with one of these system errors. */
function succeeds(codes: readonly string[], operation: () => void): boolean {
  const result = tolerate(codes, () => {
    operation();
    return true;
  });
  return result ?? false;
}

function stageNew(change: FileChange, target: string, copy: string): Staged {
  writeCopy(copy, change);
  return { path: change.path, commit: () => renameSync(copy, target), undo: () => unlinkSync(target) };
}

function stageExisting(change: FileChange, target: string, copy: string, old: Stats): Staged {
  // A rename would get past a read-only mode. Only a caller that sets the mode itself may do that.
  if (change.mode === undefined) accessSync(target, constants.W_OK);
  const before = readFileSync(target);
  // Where the copy cannot be made or cannot take the owner, writing in place still keeps everything.
  const copied = old.nlink === 1 && succeeds([...FORBIDDEN, 'EINVAL'], () => writeCopy(copy, change, old));
  // A bind mount refuses the rename, and so does Windows while another program has the file open.
  const replace = (): boolean => succeeds(['EBUSY', 'EXDEV', ...FORBIDDEN], () => renameSync(copy, target));
  const commit = (): void => {
    if (copied && replace()) return;
    overwrite(target, change.bytes);
    if (change.mode !== undefined && (change.mode ^ old.mode) & 0o7777) chmodSync(target, change.mode);
  };
  const undo = (): void => {
    overwrite(target, before);
    if (change.mode !== undefined) chmodSync(target, old.mode);
  };
  return { path: change.path, commit, undo };
}

function stage(change: FileChange, copies: string[]): Staged {
  const { path, bytes } = change;
  const old = statSync(path, { throwIfNoEntry: false });
  if (STREAM.test(path) || (old && !old.isFile() && !old.isDirectory())) {
    const commit = (): void => withOpen(path, 'a', (descriptor) => writeAll(descriptor, bytes));
    return { path, commit, undo: () => undefined };
  }
  const target = realTarget(path);
  const copy = scratchPath(dirname(target), 'tmp');
  copies.push(copy);
  return old ? stageExisting(change, target, copy, old) : stageNew(change, target, copy);
}

/**
 * Writes all the files or none. Each keeps its mode, owner and links. Every new content is on disk before
 * the first file is replaced, and a failure after that puts the replaced ones back. A signal waits until it is done.
 */
export function writeFiles(changes: readonly FileChange[]): void {
  const copies: string[] = [];
  const committed: Staged[] = [];
  // One file is replaced in one step. It may also be a pipe, whose reader Ctrl-C must not have to wait for.
  const release = changes.length > 1 ? holdSignals() : undefined;
  try {
    for (const staged of changes.map((change) => attempt(`write ${change.path}`, () => stage(change, copies)))) {
      attempt(`write ${staged.path}`, () => staged.commit());
      committed.push(staged);
    }
  } catch (error) {
    for (const staged of committed.reverse()) attempt(`restore ${staged.path}`, () => staged.undo());
    throw error;
  } finally {
    copies.forEach(discard);
    release?.();
  }
  for (const folder of new Set(copies.map((copy) => dirname(copy)))) sweep(folder);
}

/** Like `writeFiles`, but makes the folders that are missing, and removes them again if the files cannot be written. */
export function writeTree(changes: readonly FileChange[]): void {
  const made: string[] = [];
  function make(folder: string): void {
    if (existsSync(folder)) return;
    make(dirname(folder));
    const isNew = attempt(`make the folder ${folder}`, () => succeeds(['EEXIST'], () => mkdirSync(folder)));
    if (isNew) made.push(folder);
  }
  try {
    for (const { path } of changes) make(dirname(path));
    writeFiles(changes);
  } catch (error) {
    for (const folder of made.reverse()) tolerate(['ENOTEMPTY', 'ENOENT'], () => rmdirSync(folder));
    throw error;
  }
}

/** Streams into a scratch file, which its owner moves into place when it is whole. `see` is shown each chunk. */
export async function writeChunks(
  path: string,
  chunks: AsyncIterable<Buffer>,
  see?: (chunk: Buffer) => void,
): Promise<void> {
  const descriptor = attempt(`write ${path}`, () => openSync(path, 'w'));
  try {
    for await (const chunk of chunks) {
      see?.(chunk);
      attempt(`write ${path}`, () => writeAll(descriptor, chunk));
    }
    attempt(`write ${path}`, () => flush(descriptor));
  } finally {
    closeSync(descriptor);
  }
}
