// Which program a name means.
import { dirname, join } from 'node:path';
import { Config } from '../../bintool/config';
import { ensureTools, findTool } from '../../bintool/tools';
import type { Context } from '../../system/context';
import { findProgram, hasFolder, pathFolders } from '../../system/processes/programs';

function packageFolders(start: string): string[] {
  const own = join(start, 'node_modules', '.bin');
  return dirname(start) === start ? [own] : [own, ...packageFolders(dirname(start))];
}

/** A pinned tool is installed if need be. */
async function findLocal(context: Context, name: string): Promise<string | undefined> {
  const tool = await findTool(new Config(context), name);
  if (!tool) return findProgram(name, packageFolders(context.cwd), context.cwd);
  await ensureTools([tool]);
  return tool.path;
}

/** The path of a pinned tool or a package's program, or else the name itself. `context` has the command's folder. */
export async function locateProgram(context: Context, name: string, preferLocal = false): Promise<string> {
  if (hasFolder(name)) return name;
  if (!preferLocal && findProgram(name, pathFolders(context.env), context.cwd)) return name;
  return (await findLocal(context, name)) ?? name;
}
