// What goes beside the executables: archives, install.sh, the notices, the schema of duat.json and the checksums.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { zip, type AsyncZippable } from 'fflate';
import { CHECKSUMS } from '../../lib/publish/files';
import { sha256OfFile } from '../../lib/system/files/digest';
import { inParallel } from '../../lib/system/parallel';
import { RELEASE, ROOT, SCHEMA } from '../paths';
import { WIDTH } from './executables';
import { installScript } from './installer';
import { executableNotices, NOTICES } from './notices';
import { recompressWithXz, writeTarball } from './tarball';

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
  const members = Object.entries(files).map(([inner, path]) => ({ name: inner, path, isProgram: inner === tool }));
  await writeTarball(join(RELEASE, `${name}.tar.gz`), members);
}

/** Gives each .tar.gz a .tar.xz with the same content. A machine without xz gets none. */
async function addXzArchives(): Promise<void> {
  const names = readdirSync(RELEASE);
  for (const name of names.filter((each) => each.endsWith('.tar.xz'))) rmSync(join(RELEASE, name));
  if (spawnSync('xz', ['--version']).status !== 0) return console.warn('warning: no xz, so no .tar.xz archives');
  const paths = names.filter((name) => name.endsWith('.tar.gz')).map((name) => join(RELEASE, name));
  await inParallel(paths, WIDTH, (path) => recompressWithXz(path, path.replace(/gz$/, 'xz')));
}

/** Works on whatever executables are in release/, so they can come from several machines. */
export async function writeArchives(): Promise<void> {
  writeFileSync(join(RELEASE, NOTICES), executableNotices());
  copyFileSync(SCHEMA, join(RELEASE, basename(SCHEMA)));
  await inParallel(
    readdirSync(RELEASE).filter((name) => EXECUTABLE.test(name)),
    WIDTH,
    archive,
  );
  await addXzArchives();
  writeFileSync(join(RELEASE, 'install.sh'), installScript(), { mode: 0o755 });
  const files = readdirSync(RELEASE, { withFileTypes: true }).filter(
    (entry) => entry.isFile() && entry.name !== CHECKSUMS,
  );
  writeFileSync(
    join(RELEASE, CHECKSUMS),
    files.map(({ name }) => `${sha256OfFile(join(RELEASE, name))}  ${name}\n`).join(''),
  );
}
