import { closeSync, openSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { attempt, FileError, tolerate } from '../errors';
import { clock, sleep, temporaryFolder } from '../host';
import { discard, scratchPath, sweep } from './scratch';
import { FORBIDDEN, realTarget } from './write';

const WAIT_MS = 120_000;

function create(folder: string, subject: string): string | undefined {
  const claim = scratchPath(folder, 'lock', subject);
  return tolerate(FORBIDDEN, () => {
    closeSync(openSync(claim, 'wx'));
    return claim;
  });
}

/**
 * Each process creates a lock file of its own and then looks for others. It has the lock only when it sees none.
 * The names are unique, so removing a dead process's lock file can never remove a live one's.
 */
async function acquire(path: string): Promise<string | undefined> {
  const subject = basename(path);
  const deadline = clock() + WAIT_MS;
  for (let round = 1; clock() < deadline; round++) {
    const claim = attempt(`write ${path}`, () => create(dirname(path), subject) ?? create(temporaryFolder(), subject));
    // With no writable folder at all, writing unlocked serves better than refusing.
    if (!claim || sweep(dirname(claim), subject).every((other) => other === claim)) return claim;
    discard(claim);
    await sleep(Math.random() * Math.min(100, 4 * round));
  }
  throw new FileError(`cannot write ${path}: other runs have kept it locked for ${WAIT_MS / 1000} s`);
}

/** Runs `work` while no other process that locks the same files does. `work` must take moments, not seconds. */
export async function withLocks<T>(paths: readonly string[], work: () => T): Promise<T> {
  const claims: (string | undefined)[] = [];
  try {
    const targets = new Set(paths.map((path) => attempt(`write ${path}`, () => realTarget(path))));
    // Every run takes its locks in the same order, which prevents a deadlock.
    for (const path of [...targets].sort()) claims.push(await acquire(path));
    return work();
  } finally {
    for (const claim of claims) if (claim) discard(claim);
  }
}
