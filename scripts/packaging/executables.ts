// Single executables, through pkg.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { inParallel } from '../../lib/system/parallel';
import { ASSETS, ROOT, TOOLS } from '../paths';
import { HOST, NODE_VERSION, offerToPkg, PKG_HOME, runtime, type Platform } from './runtimes';

export interface Executable {
  bundle: string;
  platform: Platform;
  output: string;
}

/** pkg needs Node 22, so it runs in a process of its own, under the runtime that it packs. */
const RUN_PKG = "require('@yao-pkg/pkg/lib-es5/sea').default(...JSON.parse(process.argv[1]))";

/** The assets that a bundle names, or whose folder it names. */
function assetsOf(bundle: string): Record<string, string> {
  const code = readFileSync(bundle, 'utf8');
  const names = readdirSync(ASSETS, { recursive: true, encoding: 'utf8' }).map((name) => name.replaceAll('\\', '/'));
  const used = names.filter(
    (name) => statSync(join(ASSETS, name)).isFile() && [name, `${dirname(name)}/$`].some((text) => code.includes(text)),
  );
  return Object.fromEntries(used.map((name) => [name, join(ASSETS, name)]));
}

const run = (...args: string[]): Promise<unknown> =>
  promisify(execFile)(runtime(HOST), args, {
    cwd: ROOT,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, HOME: PKG_HOME, USERPROFILE: PKG_HOME },
  });

/** The main script and the assets. A code cache is valid only on the platform that made it. */
async function contents({ bundle, platform }: Executable, scratch: string): Promise<[string, Record<string, string>]> {
  if (platform !== HOST || !TOOLS.includes(basename(bundle, '.js'))) return [bundle, assetsOf(bundle)];
  const [loader, warmUp] = [join(scratch, 'loader.js'), join(scratch, 'warm-up.js')];
  const entryPoints = ['loader.ts', 'warm-up.ts'].map((name) => join(__dirname, name));
  await build({ entryPoints, outdir: scratch, format: 'cjs', platform: 'node' });
  await run(warmUp, bundle, scratch);
  return [
    loader,
    { ...assetsOf(bundle), 'main.js': join(scratch, 'main.js'), 'main.cache': join(scratch, 'main.cache') },
  ];
}

async function pack(executable: Executable): Promise<void> {
  const { platform, output } = executable;
  const [os, arch] = platform.replace('darwin', 'macos').replace('windows', 'win').replace('amd64', 'x64').split('-');
  mkdirSync(dirname(output), { recursive: true });
  const scratch = mkdtempSync(`${output}-`);
  try {
    const [main, assets] = await contents(executable, scratch);
    const options = {
      targets: [{ nodeRange: `node${NODE_VERSION}`, platform: os, arch, output: join(scratch, 'packed') }],
      signature: process.platform === 'darwin',
      seaConfig: { useCodeCache: platform === HOST, assets },
    };
    offerToPkg(platform);
    await run('-e', RUN_PKG, JSON.stringify([main, options]));
    renameSync(join(scratch, 'packed'), output);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** How many builds run at once. */
export const WIDTH = Math.min(availableParallelism(), 4);

export const packAll = (executables: readonly Executable[]): Promise<unknown> => inParallel(executables, WIDTH, pack);
