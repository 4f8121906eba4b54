// What bintool does with a project's tools.
import { unlinkSync } from 'node:fs';
import { attempt, excerpt, tolerate, UsageError } from '../system/errors';
import { inParallel } from '../system/parallel';
import { parsePlatform, platformName, USUAL_PLATFORMS } from '../system/platform';
import { statOf } from '../system/read';
import { didYouMean } from '../system/suggest';
import type { Config } from './config';
import { requireDefinition, type ToolDefinition } from './definition';
import { ToolError } from './errors';
import { receiptPath, stateOf } from './receipt';
import { Tool } from './tool';

const WIDTH = 3;

const installer = (): Promise<typeof import('./install')> => import('./install');

const allTools = (config: Config): Promise<Tool[]> =>
  Promise.all([...config.tools()].map(([name, definition]) => Tool.of(config, name, definition)));

export const findTool = async (config: Config, name: string): Promise<Tool | undefined> =>
  (await allTools(config)).find((tool) => [tool.name, tool.command, tool.file].includes(name));

/** With no names, all of them. */
export async function namedTools(config: Config, names: readonly string[]): Promise<Tool[]> {
  if (!config.exists())
    throw new ToolError(`there is no ${config.name}; start one with "bintool add NAME VERSION URL"`);
  if (names.length === 0) return allTools(config);
  return inParallel([...new Set(names)], 1, async (name) => {
    const tool = await findTool(config, name);
    if (tool) return tool;
    throw new ToolError(`${config.name} has no tool "${excerpt(name)}"${didYouMean(name, config.tools().keys())}`);
  });
}

const source = ({ version, url, go, archiveExt, binExt, spellings }: ToolDefinition): string =>
  JSON.stringify([version, url, go, archiveExt, binExt, spellings]);

/** Two folders may be one, by a link or by letter case. */
const sameFile = (a: Tool, b: Tool): boolean => statOf(a.path)?.ino === statOf(b.path)?.ino;

function uninstall(tool: Tool): void {
  for (const path of [tool.path, receiptPath(tool)])
    attempt(`remove ${path}`, () => tolerate(['ENOENT'], () => unlinkSync(path)));
}

/** Installs a tool, then records it. What `given` leaves out stays as it was, and so do checksums that still apply. */
export async function addTool(config: Config, name: string, given: ToolDefinition): Promise<Tool> {
  const old = await findTool(config, name);
  const settings = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const kept = {
    ...old?.definition,
    sha256: undefined,
    ...((given.url ?? given.go) && { url: undefined, go: undefined }),
  };
  const definition = requireDefinition(
    JSON.parse(JSON.stringify({ ...kept, ...settings })),
    `cannot add ${excerpt(name)}`,
  );
  if (old && !given.sha256 && source(old.definition) === source(definition)) definition.sha256 = old.definition.sha256;
  const tool = await Tool.of(config, old?.name ?? name, definition);
  const rival = (await allTools(config)).find((other) => other.name !== tool.name && other.path === tool.path);
  if (rival) throw new ToolError(`${tool.path} belongs to "${rival.name}" already; remove that first`);
  const record = (): Promise<void> => config.change(tool.name, () => definition);
  if (stateOf(tool) === 'installed') await record();
  else await (await installer()).install(tool, record);
  if (old && !sameFile(old, tool)) uninstall(old);
  return tool;
}

/** Installs those that are missing or stale, and gives them. */
export async function ensureTools(tools: readonly Tool[]): Promise<Tool[]> {
  const due = tools.filter((tool) => stateOf(tool) !== 'installed');
  const unpinned = due.find(({ definition, sha256 }) => definition.url && !sha256);
  if (unpinned) {
    const platform = platformName(unpinned.platform);
    throw new ToolError(
      `${unpinned.config.name} has no checksum of ${unpinned.command} for ${platform}; record it with "bintool lock -platform ${platform}"`,
    );
  }
  await inParallel(due, WIDTH, async (tool) => (await installer()).install(tool));
  return due;
}

export async function removeTool(tool: Tool): Promise<void> {
  await tool.config.change(tool.name, () => undefined);
  uninstall(tool);
}

/** Records the checksums that are missing, and gives their platforms. Unless platforms are named, one may have no build. */
export async function lockTool(
  { config, name, definition, command }: Tool,
  named: readonly string[],
): Promise<string[]> {
  const { download, NotFoundError } = await import('./download');
  const platforms = (named.length > 0 ? named : USUAL_PLATFORMS).map(parsePlatform);
  const found = await inParallel(
    definition.url ? platforms : [],
    WIDTH,
    async (platform): Promise<[string, string][]> => {
      const tool = await Tool.of(config, name, definition, platform);
      try {
        return tool.sha256 ? [] : [[platformName(platform), await download(config.context, await tool.url())]];
      } catch (error) {
        if (!(error instanceof NotFoundError) || named.length > 0) throw error;
        config.context.warn(`${command} has no build for ${platformName(platform)}: ${error.message}`);
        return [];
      }
    },
  );
  await config.change(name, (current) => {
    if (!current || source(current) !== source(definition))
      throw new ToolError(`${command} has changed in ${config.name} meanwhile; run this again`);
    return found.flat().length > 0
      ? { ...current, sha256: { ...current.sha256, ...Object.fromEntries(found.flat()) } }
      : current;
  });
  return found.flat().map(([platform]) => platform);
}

/** Reads `amd64=x86_64` pairs. */
export function parseSpellings(pairs: readonly string[]): Record<string, string> | undefined {
  const entries = pairs.map((pair) => {
    const [, from, to] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
    if (!from) throw new UsageError(`-spell takes pairs such as amd64=x86_64, not "${excerpt(pair)}"`);
    return [from, to ?? ''] as const;
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
