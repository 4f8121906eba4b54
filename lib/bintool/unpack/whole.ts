// Unpacks all of an archive. Nothing in it may lead outside the folder.
import { cpSync, createWriteStream, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, excerpt, FileError, reasonOf, tolerate } from '../../system/errors';
import { isInside } from '../../system/files/read';
import { platform } from '../../system/host';
import { MAX_TOOL_BYTES, tooLarge } from '../download';
import { ToolError } from '../errors';
import type { ArchiveEntry, Tree } from './archive';

const refusal = (source: string, name: string, problem: string): Error =>
  new ToolError(`${source} is refused: its entry "${excerpt(name)}" ${problem}`);

const LEADS_OUT = "leads outside the tool's folder, or round in a circle";

function problemOf(tree: Tree, name: string, member: ArchiveEntry): string | undefined {
  const hasWindowsSyntax = platform === 'win32' && /[:\\]/.test(name);
  if (member.name.startsWith('/') || name.split('/').includes('..') || hasWindowsSyntax) return LEADS_OUT;
  if (tree.follow(name) === undefined) return LEADS_OUT;
  if (member.type === 'hardlink') return 'is a link to a file that the archive does not hold';
  if (member.type === 'other') return 'is neither a file, a folder nor a link';
  return undefined;
}

/** Windows lets few users make links, so there the target is copied. */
function placeLink(tree: Tree, name: string, { target = '' }: ArchiveEntry, folder: string): void {
  const path = join(folder, name);
  if (platform !== 'win32') return symlinkSync(target, path);
  tolerate(['ENOENT'], () => cpSync(join(folder, tree.follow(name) ?? ''), path, { recursive: true }));
}

export async function unpackWhole(tree: Tree, folder: string, source: string): Promise<void> {
  const members = [...tree.members];
  for (const [name, member] of members) {
    const problem = problemOf(tree, name, member);
    if (problem) throw refusal(source, member.name, problem);
  }
  if (members.reduce((sum, [, { size }]) => sum + size, 0) > MAX_TOOL_BYTES) throw tooLarge(`${source}, unpacked,`);

  // Links are made last, so that nothing is ever written through one.
  const links = members.filter(([, { type }]) => type === 'symlink');
  try {
    for (const [name, member] of members) {
      const path = join(folder, name);
      mkdirSync(member.type === 'folder' ? path : dirname(path), { recursive: true });
      const mode = member.executable ? 0o755 : 0o644;
      if (member.type === 'file') await pipeline(member.read(), createWriteStream(path, { mode }));
    }
    for (const [name, member] of links) placeLink(tree, name, member, folder);
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    const reason = codeOf(error) === 'EEXIST' ? 'it has an entry below a link or a file' : reasonOf(error);
    throw new FileError(`cannot unpack ${source}: ${reason}`, { cause: error });
  }

  // A file system that ignores letter case may follow a link that the names alone do not show.
  const root = realpathSync.native(folder);
  for (const [name] of links) {
    const reached = tolerate(['ENOENT', 'ENOTDIR'], () => realpathSync.native(join(folder, name)));
    if (reached && !isInside(root, reached)) throw refusal(source, name, LEADS_OUT);
  }
}
