// Installs and runs pkg. It needs Node 22, so it runs in a process of its own, under the runtime that it packs.
import { execFile, execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { sha256 } from '../../lib/system/files/digest';
import { CACHE, ROOT } from '../paths';
import { extensionOf, HOST, NODE_VERSION, runtime, type Platform } from './runtimes';

interface PkgJob {
  /** The script that the executable starts with. */
  main: string;
  /** The path of each asset, by its name. */
  assets: Record<string, string>;
  platform: Platform;
  output: string;
}

/** The home folder that pkg is given. Its cache is filled here, so that pkg downloads nothing. */
const PKG_HOME = join(CACHE, 'pkg-home');

const CALL_PKG = 'require(process.argv[1]).default(...JSON.parse(process.argv[2]))';

/** Runs this machine's copy of the packed Node, with none of the caller's settings. */
export async function runUnderRuntime(...args: string[]): Promise<void> {
  const { PATH, SystemRoot, TEMP } = process.env;
  const env = { PATH, SystemRoot, TEMP, HOME: PKG_HOME, USERPROFILE: PKG_HOME };
  await promisify(execFile)(runtime(HOST), args, { cwd: ROOT, env });
}

/** The folder of pkg's package. It is installed on first use, from the lock file in pkg/. */
function installPkg(): string {
  const manifests = join(__dirname, 'pkg');
  const lockHash = sha256(readFileSync(join(manifests, 'package-lock.json')));
  const folder = join(CACHE, `pkg-${lockHash.slice(0, 12)}`);
  if (!existsSync(folder)) {
    const partial = `${folder}.${process.pid}`;
    try {
      cpSync(manifests, partial, { recursive: true });
      execSync('npm ci --prefix=. --ignore-scripts --no-audit --no-fund --no-engine-strict --loglevel=error', {
        cwd: partial,
        stdio: ['ignore', 'ignore', 'inherit'],
      });
      renameSync(partial, folder);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
  return join(folder, 'node_modules', '@yao-pkg', 'pkg');
}

/** Puts a platform's runtime where pkg would keep its own download. */
function offerRuntime(platform: Platform): void {
  const name = `node-v${NODE_VERSION}-${platform.replace('windows', 'win').replace('amd64', 'x64')}`;
  const base = join(PKG_HOME, '.pkg-cache', 'sea', name);
  const isWindows = extensionOf(platform) !== '';
  const node = isWindows ? `${base}.exe` : join(base, 'bin', 'node');
  const archive = isWindows ? `${base}.zip` : `${base}.tar.gz`;
  const source = runtime(platform);
  if (statSync(node, { throwIfNoEntry: false })?.ino === statSync(source).ino) return;
  mkdirSync(dirname(node), { recursive: true });
  rmSync(node, { force: true });
  linkSync(source, node);
  for (const path of [archive, `${archive}.ok`, `${node}.ok`]) writeFileSync(path, '');
}

export async function runPkg({ main, assets, platform, output }: PkgJob): Promise<void> {
  const [os, arch] = platform.replace('darwin', 'macos').replace('windows', 'win').replace('amd64', 'x64').split('-');
  const options = {
    targets: [{ nodeRange: `node${NODE_VERSION}`, platform: os, arch, output }],
    // pkg can sign only on a Mac, so signature.ts does it everywhere.
    signature: false,
    seaConfig: { useCodeCache: platform === HOST, assets },
  };
  offerRuntime(platform);
  await runUnderRuntime('-e', CALL_PKG, join(installPkg(), 'lib-es5', 'sea'), JSON.stringify([main, options]));
}
