// Single executables, through pkg.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { inParallel } from '../../lib/system/parallel';
import { filesUnder } from '../../lib/system/walk';
import { ASSETS, ROOT, TOOLS } from '../paths';
import { HOST, NODE_VERSION, offerToPkg, PKG_HOME, runtime, type Platform } from './runtimes';

export interface Executable {
  bundle: string;
  platform: Platform;
  output: string;
}

/** pkg needs Node 22, so it runs in a process of its own, under the runtime that it packs. */
const RUN_PKG = "require('@yao-pkg/pkg/lib-es5/sea').default(...JSON.parse(process.argv[1]))";

const filesIn = (folder: string): [name: string, path: string][] =>
  [...filesUnder(folder, () => true)].map((name) => [name.replaceAll('\\', '/'), join(folder, name)]);

/** The assets that a bundle names, or whose folder it names. */
function assetsOf(bundle: string): Record<string, string> {
  const code = readFileSync(bundle, 'utf8');
  return Object.fromEntries(
    filesIn(ASSETS).filter(([name]) => [name, `${dirname(name)}/$`].some((text) => code.includes(text))),
  );
}

const run = (...args: string[]): Promise<unknown> =>
  promisify(execFile)(runtime(HOST), args, {
    cwd: ROOT,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, HOME: PKG_HOME, USERPROFILE: PKG_HOME },
  });

/** The main script and the assets. A code cache is valid only on the platform that made it. */
async function contents({ bundle, platform }: Executable, scratch: string): Promise<[string, Record<string, string>]> {
  const tool = basename(bundle, '.js');
  if (platform !== HOST || !TOOLS.includes(tool)) return [bundle, assetsOf(bundle)];
  const bundles = [...new Set([tool, ...(tool === 'duat' ? TOOLS : [])])];
  const entryPoints = ['loader.ts', 'warm-up.ts'].map((name) => join(__dirname, name));
  await build({
    entryPoints,
    outdir: scratch,
    bundle: true,
    platform: 'node',
    define: { BUNDLES: JSON.stringify(bundles) },
  });
  for (const each of bundles) await run(join(scratch, 'warm-up.js'), join(dirname(bundle), `${each}.js`), scratch);
  return [join(scratch, 'loader.js'), { ...assetsOf(bundle), ...Object.fromEntries(filesIn(join(scratch, 'assets'))) }];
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
