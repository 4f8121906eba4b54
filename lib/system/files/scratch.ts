// Short-lived files that name their owner, so that a later run can clear away what a killed one left.
import { lstatSync, readdirSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { tolerate } from '../errors';
import { clock, isRunning, pid, processSpace } from '../host';

type Kind = 'lock' | 'tmp';

const NAME = /^\.duat-(\w+)-(\d+)-\d+-\w+\.(lock|tmp)$/;

/** When a file counts as abandoned although its owner may live: it is in another container, or its id was reused. */
const ABANDONED_MS = { lock: { elsewhere: 5_000, here: 30_000 }, tmp: { elsewhere: 3_600_000, here: 86_400_000 } };

let made = 0;

/** A short hash of a text. A collision is harmless: one run waits for an unrelated one. */
function label(text: string): string {
  let hash = 5381;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 33) + text.charCodeAt(i)) >>> 0;
  return hash.toString(36);
}

/** A new name in `folder`, for a file that concerns `subject`. */
export function scratchPath(folder: string, kind: Kind, subject = ''): string {
  const serial = `${made++}${Math.floor(Math.random() * 1e6)}`;
  return join(folder, `.duat-${label(processSpace())}-${pid}-${serial}-${label(subject)}.${kind}`);
}

export const isScratch = (name: string): boolean => NAME.test(name);

/** Removes a scratch file or folder if it can. One that stays is swept by a later run. */
export function discard(path: string): void {
  tolerate(['ENOENT', 'EACCES', 'EPERM', 'EROFS', 'EBUSY', 'ENOTDIR'], () => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) rmSync(path, { recursive: true, force: true });
    else if (stats) unlinkSync(path);
  });
}

export const isAbout = (lock: string, subject: string): boolean => lock.endsWith(`-${label(subject)}.lock`);

/** Removes the abandoned scratch files of a folder, and returns its live locks, but for the caller's `own`. */
export function sweep(folder: string, own?: ReadonlySet<string>): string[] {
  const locks: string[] = [];
  for (const name of tolerate(['EACCES', 'ENOENT'], () => readdirSync(folder)) ?? []) {
    const [, space, owner, kind] = (name.startsWith('.duat-') && NAME.exec(name)) || [];
    if (!kind) continue;
    const path = join(folder, name);
    if (own?.has(path)) continue;
    const here = space === label(processSpace());
    const age = clock() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    const expired = age > ABANDONED_MS[kind as Kind][here ? 'here' : 'elsewhere'];
    if (expired || (here && !isRunning(Number(owner)))) discard(path);
    else if (kind === 'lock') locks.push(path);
  }
  return locks;
}
