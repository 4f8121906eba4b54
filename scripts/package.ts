// Writes release/: npm run package -- [--all | --platform OS-ARCH…] [--archives] [TOOL…]
// `duat` for Linux also gets its portable archive. --all includes the archives. --archives alone makes them of the
// executables that are there.
import { rmSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { writeArchives } from './packaging/archives';
import { LOADERS, MissingLibraries } from './packaging/c-libraries';
import { packAll } from './packaging/executables';
import { portablePath, writePortable } from './packaging/portable';
import { extensionOf, HOST, PLATFORMS, type Platform } from './packaging/runtimes';
import { DIST, RELEASE, SHIPPED, TOOLS } from './paths';

function chosen<T extends string>(what: string, names: readonly string[], known: readonly T[]): T[] {
  const unknown = names.find((name) => !known.includes(name as T));
  if (unknown) throw new Error(`unknown ${what} "${unknown}"; choose from ${known.join(', ')}`);
  return names as T[];
}

/** Gives the archive's path. A machine without the libraries still gets its executables. */
async function packPortable(platform: Platform): Promise<string[]> {
  rmSync(portablePath(platform), { force: true });
  try {
    await writePortable(platform);
    return [portablePath(platform)];
  } catch (error) {
    if (!(error instanceof MissingLibraries)) throw error;
    console.warn(`warning: no portable archive for ${platform}: ${error.message}`);
    return [];
  }
}

async function main(): Promise<void> {
  const options = {
    all: { type: 'boolean' },
    archives: { type: 'boolean' },
    platform: { type: 'string', multiple: true },
  } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const tools = chosen('tool', positionals.length > 0 ? positionals : SHIPPED, TOOLS);
  const platforms = values.all
    ? PLATFORMS
    : chosen('platform', values.platform ?? (values.archives && positionals.length === 0 ? [] : [HOST]), PLATFORMS);
  const executables = platforms.flatMap((platform) =>
    tools.map((tool) => ({
      tool,
      platform,
      bundle: join(DIST, `${tool}.js`),
      output: join(RELEASE, `${tool}-${platform}${extensionOf(platform)}`),
    })),
  );
  await packAll(executables);
  const linuxPlatforms = tools.includes('duat') ? platforms.filter((platform) => platform in LOADERS) : [];
  const portables = (await Promise.all(linuxPlatforms.map(packPortable))).flat();
  if (values.all || values.archives) await writeArchives();
  for (const output of [...executables.map(({ output }) => output), ...portables])
    console.log(`${relative('.', output)}  ${(statSync(output).size / 1e6).toFixed(1)} MB`);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
