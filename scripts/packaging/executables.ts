// Single executables, through pkg.
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import { filesUnder } from '../../lib/system/files/walk';
import { inParallel } from '../../lib/system/parallel';
import { assetListOf, ASSETS, TOOLS } from '../paths';
import { runPkg, runUnderRuntime } from './run-pkg';
import { HOST, type Platform } from './runtimes';
import { signAdHoc } from './signature';

interface Executable {
  bundle: string;
  platform: Platform;
  output: string;
}

const filesIn = (folder: string): [name: string, path: string][] =>
  [...filesUnder(folder, () => true)].map((name) => [name.replaceAll('\\', '/'), join(folder, name)]);

/** The path of each asset that the build has listed for a tool, by its name. */
function assetsOf(tool: string): Record<string, string> {
  const names = JSON.parse(readFileSync(assetListOf(tool), 'utf8')) as string[];
  return Object.fromEntries(names.map((name) => [name, join(ASSETS, name)]));
}

/** The main script and the assets. A code cache is valid only on the platform that made it. */
async function contents({ bundle, platform }: Executable, scratch: string): Promise<[string, Record<string, string>]> {
  const tool = basename(bundle, '.js');
  // The benchmark packs an empty script too.
  if (!TOOLS.includes(tool)) return [bundle, {}];
  if (platform !== HOST) return [bundle, assetsOf(tool)];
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
  return [join(scratch, 'loader.js'), { ...assetsOf(tool), ...Object.fromEntries(filesIn(join(scratch, 'assets'))) }];
}

async function pack(executable: Executable): Promise<void> {
  const { platform, output } = executable;
  mkdirSync(dirname(output), { recursive: true });
  const scratch = mkdtempSync(`${output}-`);
  try {
    const [main, assets] = await contents(executable, scratch);
    const packed = join(scratch, 'packed');
    await runPkg({ main, assets, platform, output: packed });
    if (platform.startsWith('darwin')) writeFileSync(packed, signAdHoc(readFileSync(packed), basename(output)));
    renameSync(packed, output);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** How many builds run at once. */
export const WIDTH = Math.min(availableParallelism(), 4);

export const packAll = (executables: readonly Executable[]): Promise<unknown> => inParallel(executables, WIDTH, pack);
