// The third-party notices, written by our own license-detector.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lazy } from '../../lib/system/lazy';
import { DIST, ROOT } from '../paths';
import { HOST, NODE_VERSION, runtimeFolder } from './runtimes';

export const NOTICES = 'THIRD-PARTY-NOTICES.txt';

/** The folders of the packages that a bundle's input files come from. */
export function packagesOf(inputs: readonly string[]): string[] {
  return [...new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []))].map(
    (folder) => join(ROOT, folder),
  );
}

/** `fill` puts the packages to describe into the folder that it is given. */
function noticesFor(flags: readonly string[], fill: (folder: string) => void): string {
  const folder = mkdtempSync(join(tmpdir(), 'duat-notices-'));
  try {
    // Under this name they are all dependencies, and none is the project.
    const vendor = join(folder, 'vendor');
    mkdirSync(vendor);
    fill(vendor);
    const args = [join(DIST, 'license-detector.js'), '-i', vendor, '-format', 'notice', ...flags, '-o', '-'];
    return execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The build stops if a package that would be bundled is under a licence that MIT cannot include. */
export function packageNotices(packages: readonly string[]): string {
  return noticesFor(['-deny', '*GPL-*,SSPL-*,BUSL-*'], (folder) => {
    for (const source of packages) {
      const copy = join(
        folder,
        source.replace(/^.*node_modules[/\\]/, '').replace(/[/\\]/, '+') +
          `@${(require(join(source, 'package.json')) as { version: string }).version}`,
      );
      for (const name of readdirSync(source).filter((each) =>
        /^(?:package\.json$|licen[sc]e(?!s)|copying|notice|readme)/i.test(each),
      ))
        cpSync(join(source, name), join(copy, name), { recursive: true });
    }
  });
}

/** Node's licence file covers all that is built into it. */
function runtimeNotices(): string {
  return noticesFor([], (folder) => {
    mkdirSync(join(folder, 'node'));
    cpSync(join(runtimeFolder(HOST), 'LICENSE'), join(folder, 'node', 'LICENSE'));
    writeFileSync(join(folder, 'node', 'package.json'), JSON.stringify({ name: 'Node.js', version: NODE_VERSION }));
  }).replace(/^.*\n/, '');
}

/** For the bundled packages and the runtime. */
export const executableNotices = lazy((): string => readFileSync(join(DIST, NOTICES), 'utf8') + runtimeNotices());
