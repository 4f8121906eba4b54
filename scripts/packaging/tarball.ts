import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  copyFileSync,
  createReadStream,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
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

export async function recompressWithXz(gzipped: string, output: string): Promise<void> {
  const partial = `${output}.partial`;
  // One thread and CRC32 give the same bytes everywhere, which the smallest decoders can read.
  const xz = spawn('xz', ['-6', '--threads=1', '--check=crc32'], { stdio: ['pipe', 'pipe', 'inherit'] });
  try {
    const [[status]] = await Promise.all([
      once(xz, 'close') as Promise<unknown[]>,
      pipeline(createReadStream(gzipped), createGunzip(), xz.stdin),
      pipeline(xz.stdout, createWriteStream(partial)),
    ]);
    if (status !== 0) throw new Error(`xz could not write ${output}`);
    renameSync(partial, output);
  } finally {
    rmSync(partial, { force: true });
  }
}
