// What goes beside the executables: archives, the notices, the schema of duat.json and the checksums.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { zip, type AsyncZippable } from 'fflate';
import { CHECKSUMS } from '../../lib/github/files';
import { sha256OfFile } from '../../lib/system/files/digest';
import { inParallel } from '../../lib/system/parallel';
import { RELEASE, ROOT, SCHEMA } from '../paths';
import { WIDTH } from './executables';
import { executableNotices, NOTICES } from './notices';
import { writeTarball } from './tarball';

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

/** Works on whatever executables are in release/, so it can follow signing on another machine. */
export async function writeArchives(): Promise<void> {
  writeFileSync(join(RELEASE, NOTICES), executableNotices());
  copyFileSync(SCHEMA, join(RELEASE, basename(SCHEMA)));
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
