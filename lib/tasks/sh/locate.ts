// Which program a name means: a pinned tool, else one on PATH, else a package's.
import { dirname, join } from 'node:path';
import type { Tool } from '../../bintool/tool';
import { ensureTools } from '../../bintool/tools';
import type { Context } from '../../system/context';
import { findProgram, hasFolder, pathFolders } from '../../system/processes/programs';

function packageFolders(start: string): string[] {
  const own = join(start, 'node_modules', '.bin');
  return dirname(start) === start ? [own] : [own, ...packageFolders(dirname(start))];
}

/** A path, or else the name itself. A `pinned` tool is installed if need be. `context` has the command's folder. */
export async function locateProgram(
  context: Context,
  name: string,
  pinned: readonly Tool[],
  preferLocal = false,
): Promise<string> {
  if (hasFolder(name)) return name;
  const isOnPath = findProgram(name, pathFolders(context.env), context.cwd) !== undefined;
  const tool = pinned.find((each) => each.isCalled(name));
  // Where a tool has no build for this platform, the user's own serves, with a warning.
  if (tool && (tool.isPinnedHere || !isOnPath)) {
    await ensureTools([tool]);
    return tool.path;
  }
  if (isOnPath && !preferLocal) return name;
  return findProgram(name, packageFolders(context.cwd), context.cwd) ?? name;
}
