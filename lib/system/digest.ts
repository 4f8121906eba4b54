import type { Hash } from 'node:crypto';

/** Node's crypto takes milliseconds to load, which most runs can save. */
export function createHash(algorithm = 'sha256'): Hash {
  return (require('node:crypto') as typeof import('node:crypto')).createHash(algorithm);
}

export const sha256 = (data: Buffer | string): string => createHash().update(data).digest('hex');
