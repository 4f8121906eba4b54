// Single executables, through pkg.
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import { filesUnder } from '../../lib/system/files/walk';
import { inParallel } from '../../lib/system/parallel';
import { ASSETS, TOOLS } from '../paths';
import { runPkg, runUnderRuntime } from './run-pkg';
import { HOST, type Platform } from './runtimes';

export interface Executable {
  bundle: string;
  platform: Platform;
  output: string;
}

const filesIn = (folder: string): [name: string, path: string][] =>
  [...filesUnder(folder, () => true)].map((name) => [name.replaceAll('\\', '/'), join(folder, name)]);

/** The assets that a bundle names, or whose folder it names. */
function assetsOf(bundle: string): Record<string, string> {
  const code = readFileSync(bundle, 'utf8');
  return Object.fromEntries(
    filesIn(ASSETS).filter(([name]) => [name, `${dirname(name)}/$`].some((text) => code.includes(text))),
  );
}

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
  for (const each of bundles)
    await runUnderRuntime(join(scratch, 'warm-up.js'), join(dirname(bundle), `${each}.js`), scratch);
  return [join(scratch, 'loader.js'), { ...assetsOf(bundle), ...Object.fromEntries(filesIn(join(scratch, 'assets'))) }];
}

async function pack(executable: Executable): Promise<void> {
  const { platform, output } = executable;
  mkdirSync(dirname(output), { recursive: true });
  const scratch = mkdtempSync(`${output}-`);
  try {
    const [main, assets] = await contents(executable, scratch);
    await runPkg({ main, assets, platform, output: join(scratch, 'packed') });
    renameSync(join(scratch, 'packed'), output);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** How many builds run at once. */
export const WIDTH = Math.min(availableParallelism(), 4);

export const packAll = (executables: readonly Executable[]): Promise<unknown> => inParallel(executables, WIDTH, pack);
