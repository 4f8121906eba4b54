import { dirname, join } from 'node:path';
import { statOf } from '../../../system/files/read';
import { entriesOf } from '../../../system/files/walk';
import { HOST } from '../../../system/platform';
import { TaskError } from '../../errors';

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];
const FOLDER = 'wandfiles';

/** As in Go, a name such as `deploy_linux.ts` or `deploy_darwin_arm64.ts` limits a file to that platform. */
const PLATFORM_SUFFIX = /_(linux|darwin|windows|(?:free|open|net)bsd)(?:_(amd64|arm64))?\.\w+$/;

function isForThisPlatform(path: string): boolean {
  const [, os = HOST.os, arch = HOST.arch] = PLATFORM_SUFFIX.exec(path) ?? [];
  return os === HOST.os && arch === HOST.arch;
}

/** In a folder of wandfiles, declarations, tests, and helpers whose name starts with `_` hold no targets. */
const holdsTargets = (name: string): boolean =>
  /^[^._].*\.[cm]?[jt]s$/.test(name) && !/\.(?:d|test|spec)\.\w+$/.test(name);

function wandfilesIn(folder: string): string[] {
  const stems = ['wandfile', `wandfile_${HOST.os}`, `wandfile_${HOST.os}_${HOST.arch}`];
  const single = stems.flatMap((stem) => {
    const paths = EXTENSIONS.map((extension) => join(folder, `${stem}.${extension}`));
    return paths.find((path) => statOf(path)?.isFile()) ?? [];
  });
  const inner = join(folder, FOLDER);
  const names = statOf(inner)?.isDirectory() ? entriesOf(inner).map(({ name }) => name) : [];
  return [...single, ...names.filter(holdsTargets).map((name) => join(inner, name))];
}

export interface Wandfiles {
  folder: string;
  files: string[];
  /** Those that are for another platform. */
  skipped: string[];
}

/** The wandfiles of a folder or, with `upwards`, of the nearest one above that has any. */
export function locateWandfiles(start: string, upwards: boolean): Wandfiles {
  for (let folder = start; ; folder = dirname(folder)) {
    const all = wandfilesIn(folder);
    const skipped = all.filter((path) => !isForThisPlatform(path));
    if (all.length > 0) return { folder, files: all.filter(isForThisPlatform), skipped };
    if (!upwards || folder === dirname(folder))
      throw new TaskError(`there is no wandfile.ts in ${start}${upwards ? ' or above' : ''}; "wand -init" writes one`);
  }
}
