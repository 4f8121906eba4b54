// The archive for a Linux without glibc, or with an old one: `duat`, the libraries it needs, and a launcher for each
// tool.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASE, ROOT, TOOLS } from '../paths';
import { findLibraries, LOADERS } from './c-libraries';
import { executableNotices, NOTICES } from './notices';
import type { Platform } from './runtimes';
import { writeTarball, type Member } from './tarball';

function launcher(tool: string, loader: string): string {
  // A link to `duat` is the tool that it is named after. A link to a tool is that tool, whatever its name.
  const name = tool === 'duat' ? '"$0"' : tool;
  return readFileSync(join(__dirname, 'launcher.sh'), 'utf8')
    .replaceAll('@TOOL@', tool)
    .replace('@LOADER@', loader)
    .replace('@NAME@', () => name);
}

export const portablePath = (platform: Platform): string => join(RELEASE, `duat-${platform}-portable.tar.gz`);

/** Packs the `duat` that is in release/. */
export async function writePortable(platform: Platform): Promise<void> {
  const loader = LOADERS[platform];
  if (!loader) throw new Error(`${platform} has no portable archive`);
  const libraries = findLibraries(platform, loader);
  const members: Member[] = [
    { name: 'lib/duat/duat', path: join(RELEASE, `duat-${platform}`), isProgram: true },
    ...[...libraries.files].map(([name, path]) => ({ name: `lib/duat/${name}`, path, isProgram: name === loader })),
    ...TOOLS.map((tool) => ({ name: `bin/${tool}`, text: launcher(tool, loader), isProgram: true })),
    { name: 'share/doc/duat/LICENSE', path: join(ROOT, 'LICENSE') },
    { name: `share/doc/duat/${NOTICES}`, text: executableNotices() + libraries.notices },
  ];
  await writeTarball(portablePath(platform), members);
}
