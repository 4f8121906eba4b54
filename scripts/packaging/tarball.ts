import {
  chmodSync,
  copyFileSync,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { create } from 'tar';

/** A file of an archive: a copy of `path`, or a `text`. */
export type Member = { name: string; isProgram?: boolean } & ({ path: string } | { text: string });

/** The archive lists no folders, so unpacking it leaves the owner and mode of /usr/local/bin as they are. */
export async function writeTarball(output: string, members: readonly Member[]): Promise<void> {
  const scratch = mkdtempSync(join(dirname(output), '.archive-'));
  try {
    const cwd = join(scratch, 'files');
    for (const member of members) {
      const copy = join(cwd, member.name);
      mkdirSync(dirname(copy), { recursive: true });
      if ('path' in member) copyFileSync(member.path, copy);
      else writeFileSync(copy, member.text);
      chmodSync(copy, member.isProgram ? 0o755 : 0o644);
    }
    const names = members.map(({ name }) => name);
    const partial = join(scratch, 'partial');
    // tar's own gzip would hold the main thread, and the archives would be made one at a time.
    const gzip = createGzip({ chunkSize: 1 << 20 });
    await pipeline(create({ cwd, portable: true }, names), gzip, createWriteStream(partial));
    renameSync(partial, output);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
