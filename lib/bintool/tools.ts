// What bintool does with a project's tools.
import { rmSync, unlinkSync } from 'node:fs';
import { attempt, excerpt, tolerate, UsageError } from '../system/errors';
import { statOf } from '../system/files/read';
import { discard } from '../system/files/scratch';
import { inParallel } from '../system/parallel';
import { platformName } from '../system/platform';
import { didYouMean } from '../system/suggest';
import type { Config } from './config';
import { requireDefinition, sourceOf, type ToolDefinition } from './definition';
import { ToolError } from './errors';
import { receiptPath, stateOf } from './receipt';
import { Tool } from './tool';

const TOOLS_AT_ONCE = 3;

const installer = (): Promise<typeof import('./install')> => import('./install');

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

/** Compares the files themselves, because two paths may reach one file through a link or another letter case. */
const sameFile = (a: Tool, b: Tool): boolean => statOf(a.path)?.ino === statOf(b.path)?.ino;

function uninstall(tool: Tool): void {
  for (const path of [tool.path, receiptPath(tool)])
    attempt(`remove ${path}`, () => tolerate(['ENOENT'], () => unlinkSync(path)));
  attempt(`remove ${tool.wholeFolder}`, () => rmSync(tool.wholeFolder, { recursive: true, force: true }));
}

/** Installs a tool, then records it. What `given` leaves out stays as it was, and so do checksums that still apply. */
export async function addTool(config: Config, name: string, given: ToolDefinition): Promise<Tool> {
  const old = await findTool(config, name);
  const settings = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const kept = {
    ...old?.definition,
    sha256: undefined,
    ...((given.url ?? given.go) && { url: undefined, go: undefined }),
    ...(given.go && { checksums: undefined, whole: undefined }),
  };
  const definition = requireDefinition(
    JSON.parse(JSON.stringify({ ...kept, ...settings })),
    `cannot add ${excerpt(name)}`,
  );
  if (old && !given.sha256 && sourceOf(old.definition) === sourceOf(definition))
    definition.sha256 = old.definition.sha256;
  const tool = await Tool.of(config, old?.name ?? name, definition);
  const rival = (await allTools(config)).find((other) => other.name !== tool.name && other.path === tool.path);
  if (rival) throw new ToolError(`${tool.path} belongs to "${rival.name}" already; remove that first`);
  const record = (): Promise<void> => config.change(tool.name, () => definition);
  if (tool.sha256 && definition.checksums && definition.checksums !== old?.definition.checksums)
    await (await import('./checksums')).requirePublished(tool, tool.sha256);
  if (stateOf(tool) === 'installed') await record();
  else await (await installer()).install(tool, { record });
  if (old && !sameFile(old, tool)) {
    // On Windows, "whole" changes the file that is run, but not the receipt's name.
    if (receiptPath(old) === receiptPath(tool)) discard(old.path);
    else uninstall(old);
  }
  return tool;
}

/** Installs those that are missing or stale, or with `force` all, and gives them. */
export async function ensureTools(tools: readonly Tool[], force = false): Promise<Tool[]> {
  const due = tools.filter((tool) => force || stateOf(tool) !== 'installed');
  const unpinned = due.find(({ definition, sha256 }) => definition.url && !sha256);
  if (unpinned) {
    const platform = platformName(unpinned.platform);
    throw new ToolError(
      `${unpinned.config.name} has no checksum of ${unpinned.command} for ${platform}; record it with "bintool lock -platform ${platform}"`,
    );
  }
  await inParallel(due, TOOLS_AT_ONCE, async (tool) => (await installer()).install(tool, { force }));
  return due;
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
