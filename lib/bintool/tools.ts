// What bintool does with a project's tools.
import { rmSync, unlinkSync } from 'node:fs';
import { attempt, DuatError, excerpt, tolerate, UsageError } from '../system/errors';
import { inParallel } from '../system/parallel';
import { platformName } from '../system/platform';
import { didYouMean } from '../system/suggest';
import type { Config } from './config';
import { ToolError } from './errors';
import { isOthersFile, receiptPath, stateOf } from './receipt';
import { Tool } from './tool';

const TOOLS_AT_ONCE = 3;

export const allTools = (config: Config): Promise<Tool[]> =>
  Promise.all([...config.tools()].map(([name, definition]) => Tool.of(config, name, definition)));

export const findTool = async (config: Config, name: string): Promise<Tool | undefined> =>
  (await allTools(config)).find((tool) => tool.isCalled(name));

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

/** A file that bintool has not installed stays. */
export function uninstall(tool: Tool): void {
  if (isOthersFile(tool)) return tool.config.context.warn(`${tool.path} stays, as bintool has not installed it`);
  for (const path of [tool.path, receiptPath(tool)])
    attempt(`remove ${path}`, () => tolerate(['ENOENT'], () => unlinkSync(path)));
  attempt(`remove ${tool.wholeFolder}`, () => rmSync(tool.wholeFolder, { recursive: true, force: true }));
}

/** Does the work for every tool, and only then fails for those that went wrong. */
export async function forEachTool(
  tools: readonly Tool[],
  width: number,
  work: (tool: Tool) => Promise<void>,
): Promise<void> {
  const outcomes = await inParallel(tools, width, (tool) =>
    work(tool).catch((error: unknown) => {
      if (error instanceof DuatError && !(error instanceof UsageError)) return error;
      throw error;
    }),
  );
  const [first, ...others] = outcomes.filter((outcome) => outcome !== undefined);
  if (first && others.length > 0) throw new ToolError([first, ...others].map(({ message }) => message).join('\n'));
  if (first) throw first;
}

async function installPinned(tool: Tool, force: boolean): Promise<void> {
  if (tool.isPinnedHere) return (await import('./install')).install(tool, { force });
  const platform = platformName(tool.platform);
  throw new ToolError(
    `${tool.config.name} has no checksum of ${tool.command} for ${platform}; record it with "bintool lock -platform ${platform}", or if it has no such build, name the tools that you need`,
  );
}

/** Installs those that are missing or stale, or with `force` all. `installed` gains them, also when another fails. */
export async function ensureTools(tools: readonly Tool[], force = false, installed = new Set<Tool>()): Promise<void> {
  const due = tools.filter((tool) => force || stateOf(tool) !== 'installed');
  await forEachTool(due, TOOLS_AT_ONCE, async (tool) => {
    await installPinned(tool, force);
    installed.add(tool);
  });
}

export async function removeTool(tool: Tool): Promise<void> {
  await tool.config.change(tool.name, () => undefined);
  uninstall(tool);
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

/** As `-spell` takes them. */
export const describeSpellings = (spellings: Record<string, string>): string =>
  Object.entries(spellings)
    .map((pair) => pair.join('='))
    .join(', ');
