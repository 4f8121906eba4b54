// Writes release/: npm run package -- [--all | --platform OS-ARCH…] [TOOL…]
import { statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { packAll } from './packaging/executables';
import { extensionOf, HOST, PLATFORMS } from './packaging/runtimes';
import { DIST, RELEASE, SHIPPED, TOOLS } from './paths';

function chosen<T extends string>(what: string, names: readonly string[], known: readonly T[]): T[] {
  const unknown = names.find((name) => !known.includes(name as T));
  if (unknown) throw new Error(`unknown ${what} "${unknown}"; choose from ${known.join(', ')}`);
  return names as T[];
}

async function main(): Promise<void> {
  const options = { all: { type: 'boolean' }, platform: { type: 'string', multiple: true } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const tools = chosen('tool', positionals.length > 0 ? positionals : SHIPPED, TOOLS);
  const platforms = values.all ? PLATFORMS : chosen('platform', values.platform ?? [HOST], PLATFORMS);
  const executables = platforms.flatMap((platform) =>
    tools.map((tool) => ({
      tool,
      platform,
      bundle: join(DIST, `${tool}.js`),
      output: join(RELEASE, `${tool}-${platform}${extensionOf(platform)}`),
    })),
  );
  await packAll(executables);
  for (const { output } of executables)
    console.log(`${relative('.', output)}  ${(statSync(output).size / 1e6).toFixed(1)} MB`);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
