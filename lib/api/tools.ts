import { Config } from '../bintool/config';
import type { ToolDefinition } from '../bintool/definition';
import * as tools from '../bintool/tools';
import { mergeEnvironment } from '../system/processes/programs';
import { sh } from '../tasks/sh';
import { contextOf, type Options } from './options';

/**
 * Installs a tool and pins it in bintool.json. Calling it again with the same definition costs nothing. Gives its path.
 */
export async function addTool(
  folder: string,
  name: string,
  definition: ToolDefinition,
  options: Options = {},
): Promise<string> {
  return (await (await import('../bintool/add')).addTool(new Config(contextOf(folder, options)), name, definition))
    .path;
}

/** Installs a pinned tool if it is missing or stale, and gives its path. */
export async function ensureTool(folder: string, name: string, options: Options = {}): Promise<string> {
  const named = await tools.namedTools(new Config(contextOf(folder, options)), [name]);
  await tools.ensureTools(named);
  return named[0]?.path ?? '';
}

/** Ensures a pinned tool, and runs it in the folder as `sh.run` would. */
export async function runTool(
  folder: string,
  name: string,
  args: readonly string[] = [],
  options: Options = {},
): Promise<void> {
  const { cwd, env } = contextOf(folder, options);
  const unset = Object.fromEntries(Object.keys(contextOf(folder, {}).env).map((variable) => [variable, undefined]));
  await sh.run(await ensureTool(folder, name, options), args, { cwd, env: mergeEnvironment(unset, env) });
}
