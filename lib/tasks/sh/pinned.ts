// Puts the pinned tools first on PATH, so that the programs which a task starts use them too.
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Config } from '../../bintool/config';
import { stateOf } from '../../bintool/receipt';
import type { Tool } from '../../bintool/tool';
import { allTools, ensureTools } from '../../bintool/tools';
import { groupBy } from '../../system/collections';
import type { Context, Environment } from '../../system/context';
import { codeOf, DuatError } from '../../system/errors';
import { statOf } from '../../system/files/read';
import { discard } from '../../system/files/scratch';
import { platform } from '../../system/host';
import { findProgram, pathFolders, prependToPath } from '../../system/processes/programs';

/** Each problem is told once, and each tool is tried once. */
const installs = new Map<string, Promise<unknown>>();
const unreadable = new Set<string>();

/** A list that cannot be read must not stop the commands that need nothing from it. */
export async function pinnedTools(context: Context): Promise<Tool[]> {
  const config = new Config(context);
  try {
    return config.exists() ? await allTools(config) : [];
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    if (!unreadable.has(config.path)) context.warn(`no pinned tool is used: ${error.message}`);
    unreadable.add(config.path);
    return [];
  }
}

/** A folder with links to these tools alone. The project's own files beside them must not hide the system's programs. */
function linkFolder(folder: string, tools: readonly Tool[]): string {
  // Making a link takes a special right there.
  if (platform === 'win32') return folder;
  const links = join(folder, '.pinned');
  try {
    mkdirSync(links, { recursive: true });
    const linked = readdirSync(links);
    for (const name of linked) if (!tools.some(({ file }) => file === name)) discard(join(links, name));
    for (const { file } of tools) if (!linked.includes(file)) symlinkSync(join('..', file), join(links, file));
    return links;
  } catch (error) {
    // A parallel run has made the link, or else the folder cannot be written.
    return codeOf(error) === 'EEXIST' ? linkFolder(folder, tools) : folder;
  }
}

/** The environment with the pinned tools on its PATH. One is installed now if another version would be found for it. */
export async function withPinnedTools(context: Context, tools: readonly Tool[]): Promise<Environment> {
  const { env, cwd } = context;
  for (const tool of tools.filter((each) => stateOf(each) !== 'installed')) {
    const rival = statOf(tool.path) ? tool.path : findProgram(tool.command, pathFolders(env), cwd);
    if (!rival) continue;
    const warn = (error: unknown): void => {
      if (!(error instanceof DuatError)) throw error;
      context.warn(`${rival} is used in place of the pinned ${tool.command}: ${error.message}`);
    };
    if (!installs.has(tool.path)) installs.set(tool.path, ensureTools([tool]).catch(warn));
    await installs.get(tool.path);
  }
  const byFolder = [...groupBy(tools, ({ folder }) => folder)].filter(([folder]) => statOf(folder));
  const folders = byFolder.map(([folder, inside]) => linkFolder(folder, inside));
  return folders.length > 0 ? prependToPath(env, folders) : env;
}
