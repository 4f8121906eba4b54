// What goes beside the executables: archives, the notices and the checksums.
import {
  chmodSync,
  copyFileSync,
  createWriteStream,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createGzip } from 'node:zlib';
import { zip, type AsyncZippable } from 'fflate';
import { create } from 'tar';
import { CHECKSUMS } from '../../lib/release/files';
import { sha256OfFile } from '../../lib/system/digest';
import { inParallel } from '../../lib/system/parallel';
import { DIST, RELEASE, ROOT } from '../paths';
import { WIDTH } from './executables';
import { NOTICES, runtimeNotices } from './notices';
import { HOST, NODE_VERSION, runtimeFolder } from './runtimes';

const EXECUTABLE = /^(.+)-(?:linux|darwin|windows)-[a-z\d]+(\.exe)?$/;

/** An archive holds the tool under its plain name, so that it can be unpacked straight into a folder of programs. */
async function archive(name: string): Promise<void> {
  const [, tool = '', extension = ''] = EXECUTABLE.exec(name) ?? [];
  const files = {
    [tool + extension]: join(RELEASE, name),
    LICENSE: join(ROOT, 'LICENSE'),
    [NOTICES]: join(RELEASE, NOTICES),
  };
  if (extension) {
    const contents = Object.fromEntries(Object.entries(files).map(([inner, path]) => [inner, readFileSync(path)]));
    return writeFileSync(
      join(RELEASE, name.replace(/\.exe$/, '.zip')),
      await promisify<AsyncZippable, Uint8Array>(zip)(contents),
    );
  }
  const cwd = mkdtempSync(join(RELEASE, '.archive-'));
  try {
    for (const [inner, path] of Object.entries(files)) copyFileSync(path, join(cwd, inner));
    chmodSync(join(cwd, tool), 0o755);
    // tar's own gzip would hold the main thread, and the archives would be made one at a time.
    const tar = create({ cwd, portable: true }, Object.keys(files));
    await pipeline(tar, createGzip({ chunkSize: 1 << 20 }), createWriteStream(join(RELEASE, `${name}.tar.gz`)));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Works on whatever executables are in release/, so it can follow signing on another machine. */
export async function writeArchives(): Promise<void> {
  writeFileSync(
    join(RELEASE, NOTICES),
    readFileSync(join(DIST, NOTICES), 'utf8') + runtimeNotices(runtimeFolder(HOST), NODE_VERSION),
  );
  await inParallel(
    readdirSync(RELEASE).filter((name) => EXECUTABLE.test(name)),
    WIDTH,
    archive,
  );
  const files = readdirSync(RELEASE, { withFileTypes: true }).filter(
    (entry) => entry.isFile() && entry.name !== CHECKSUMS,
  );
  writeFileSync(
    join(RELEASE, CHECKSUMS),
    files.map(({ name }) => `${sha256OfFile(join(RELEASE, name))}  ${name}\n`).join(''),
  );
}
