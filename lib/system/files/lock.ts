import { closeSync, openSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { attempt, FileError, tolerate } from '../errors';
import { clock, sleep, temporaryFolder } from '../host';
import { holdSignals } from '../processes/lifetime';
import { discard, isAbout, scratchPath, sweep } from './scratch';
import { FORBIDDEN, realTarget } from './write';

const WAIT_MS = 120_000;

/** Claiming many files takes longer, so two such runs must wait longer to get out of each other's way. */
const FILES_PER_PAUSE = 100;

function create(folder: string, subject: string): string | undefined {
  const claim = scratchPath(folder, 'lock', subject);
  return tolerate(FORBIDDEN, () => {
    closeSync(openSync(claim, 'wx'));
    return claim;
  });
}

/**
 * Each process creates lock files of its own and then looks for others. It has the locks only when it sees none.
 * The names are unique, so removing a dead process's lock file can never remove a live one's. Adds its own to
 * `claims`, and gives a file that another process has locked, if there is one.
 */
function claimAll(paths: Iterable<string>, claims: Set<string>): string | undefined {
  const pathsByFolder = new Map<string, string[]>();
  for (const path of paths) {
    const subject = basename(path);
    const claim = attempt(`write ${path}`, () => create(dirname(path), subject) ?? create(temporaryFolder(), subject));
    // With no writable folder at all, writing unlocked serves better than refusing.
    if (!claim) continue;
    claims.add(claim);
    const inFolder = pathsByFolder.get(dirname(claim)) ?? [];
    inFolder.push(path);
    pathsByFolder.set(dirname(claim), inFolder);
  }
  for (const [folder, inFolder] of pathsByFolder) {
    const others = sweep(folder, claims);
    const contested = inFolder.find((path) => others.some((lock) => isAbout(lock, basename(path))));
    if (contested) return contested;
  }
  return undefined;
}

/** Runs `work` while no other process that locks the same files does. `work` must take moments, not seconds. */
export async function withLocks<T>(paths: readonly string[], work: () => T): Promise<T> {
  const targets = new Set(paths.map((path) => attempt(`write ${path}`, () => realTarget(path))));
  const deadline = clock() + WAIT_MS;
  for (let round = 1; ; round++) {
    const claims = new Set<string>();
    const release = targets.size > 1 ? holdSignals() : undefined;
    try {
      const contested = claimAll(targets, claims);
      if (!contested) return work();
      if (clock() >= deadline)
        throw new FileError(
          `cannot write ${contested}: other runs have kept it locked for the limit of ${WAIT_MS / 1000} s`,
        );
    } finally {
      // A run that waits holds no lock, which prevents a deadlock.
      claims.forEach(discard);
      release?.();
    }
    await sleep(Math.random() * Math.min(100, 4 * round) * Math.ceil(targets.size / FILES_PER_PAUSE));
  }
}
