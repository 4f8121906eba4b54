// Takes the tool out of a download, whose kind is known by its first bytes.
import { readSync, renameSync } from 'node:fs';
import { posix } from 'node:path';
import type { Context } from '../../system/context';
import { attempt, DuatError, excerpt, reasonOf } from '../../system/errors';
import { statOf, withOpen } from '../../system/files/read';
import { writeChunks } from '../../system/files/write';
import type { Platform } from '../../system/platform';
import { limited, MAX_TOOL_BYTES, tooLarge } from '../download';
import { ToolError } from '../errors';
import { distanceFrom, platformIn } from '../platform-words';
import { plainName, Tree, type Archive, type ArchiveEntry } from './archive';
import { COMPRESSIONS, decompress } from './decompress';
import { BLOCK } from './sparse';
import { openTar, startsTar } from './tar';
import { unpackWhole } from './whole';
import { openZip } from './zip';

export interface Unpacking {
  context: Context;
  /** Of the download. */
  path: string;
  /** Names the download in messages. */
  source: string;
  /** The end of the program's path in an archive. */
  wanted: string;
  platform: Platform;
}

/** The kinds that cannot be read are named as an error names them. */
const SIGNATURES: Record<string, RegExp> = {
  gzip: /^\x1f\x8b/,
  xz: /^\xfd7zXZ\0/,
  zip: /^PK(?:\x03\x04|\x05\x06)/,
  bzip2: /^BZh\d/,
  zstd: /^(?:\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18)/,
  'a damaged tar file': /^[^]{257}ustar[\0 ]/,
  'a 7z archive': /^7z\xbc\xaf/,
  'a RAR archive': /^Rar!\x1a/,
  'a cpio archive': /^07070[127]/,
  'a Debian package': /^!<arch>\n/,
  'an RPM package': /^\xed\xab\xee\xdb/,
  'a macOS installer': /^xar!/,
  'compressed with lz4, lzip, lzma or compress': /^(?:\x04\x22\x4d\x18|LZIP|\x5d\0\0|\x1f\x9d)/,
  'empty, or starts with nothing but zeros': /^\0*$/,
};

/** Undefined for what must be a bare program. */
function kindOf(path: string): string | undefined {
  const start = Buffer.alloc(BLOCK);
  const length = withOpen(path, 'r', (descriptor) => readSync(descriptor, start));
  // Tar comes first, as it starts with a file's name, which may look like anything.
  if (startsTar(start)) return 'tar';
  const text = start.toString('latin1', 0, length);
  return Object.entries(SIGNATURES).find(([, signature]) => signature.test(text))?.[0];
}

/** Gives the archive, or the path of a bare program. */
async function open({ context, path, source }: Unpacking): Promise<Archive | string> {
  const compression = COMPRESSIONS.find((each) => each === kindOf(path));
  const content = compression ? await decompress(context, path, compression, source) : path;
  const kind = kindOf(content);
  if (kind === undefined) return content;
  if (kind === 'tar') return openTar(content);
  if (kind === 'zip') return openZip(content);
  const what = COMPRESSIONS.some((each) => each === kind) ? 'compressed twice' : kind;
  throw new ToolError(`${source} is ${what}; bintool takes a program, a zip or a tar, also in gzip, xz, bzip2 or zstd`);
}

/**
 * Of several files with the wanted name, such as a program and its completions, it is the executable nearest the top.
 * Where there is a folder for each platform, it is this platform's.
 */
function choose(tree: Tree, { wanted, source, platform }: Unpacking): { name: string; file: ArchiveEntry } {
  const isLink = (name: string): number => Number(tree.members.get(name)?.type === 'symlink');
  const namesSystem = (name: string): number => Number(platformIn(name, wanted).os?.meaning === platform.os);
  const depth = (name: string): number => name.split('/').length;
  // The wanted path itself is tried too, as it may pass through a link to a folder.
  const files = [...new Set([...tree.members.keys(), plainName(wanted)])]
    .filter((name) => !name.split('/').includes('..'))
    .flatMap((name) => {
      const file = tree.fileAt(name);
      return file ? [{ name, file }] : [];
    })
    .sort(
      (a, b) =>
        Number(b.file.executable) - Number(a.file.executable) ||
        isLink(a.name) - isLink(b.name) ||
        depth(a.name) - depth(b.name) ||
        namesSystem(b.name) - namesSystem(a.name),
    );
  const ending = `/${plainName(wanted)}`;
  const distance = ({ name }: { name: string }): number =>
    distanceFrom(platform, `/${name}`.slice(0, -ending.length), posix.parse(wanted).name);
  const [found, second] = files
    .filter(({ name }) => `/${name}`.endsWith(ending))
    .sort((a, b) => distance(a) - distance(b));
  if (found && second && distance(found) === 2)
    throw new ToolError(
      `${source} has ${wanted} only for other systems than ${platform.os}, as in ${excerpt(found.name)}`,
    );
  if (found) return found;
  const others = files.slice(0, 5).map(({ name }) => excerpt(name));
  const remedy = others.length > 0 ? `; pick one with -member, such as ${others.join(', ')}` : '';
  throw new ToolError(`${source} has no regular file named ${wanted}, nor a link to one inside it${remedy}`);
}

async function withContent<T>(job: Unpacking, use: (content: Tree | string) => Promise<T>): Promise<T> {
  let content: Archive | string | undefined;
  try {
    content = await open(job);
    return await use(typeof content === 'string' ? content : new Tree(content.members));
  } catch (error) {
    if (error instanceof DuatError) throw error;
    throw new ToolError(
      `${job.source} is damaged, or uses a feature that bintool lacks: ${excerpt(reasonOf(error), 120)}`,
      { cause: error },
    );
  } finally {
    if (typeof content === 'object') content.close();
  }
}

/** Writes the program alone to `target`. */
export function unpackProgram(job: Unpacking, target: string): Promise<void> {
  return withContent(job, async (content) => {
    if (typeof content === 'string') return attempt(`write ${target}`, () => renameSync(content, target));
    const { file } = choose(content, job);
    if (file.size > MAX_TOOL_BYTES) throw tooLarge(`${job.wanted} in ${job.source}`);
    await writeChunks(target, limited(file.read(), job.wanted));
    if (statOf(target)?.size !== file.size) throw new Error('it ends too soon');
  });
}

/** Writes the whole archive into `folder`, and gives the program's path in it. */
export function unpackAll(job: Unpacking, folder: string): Promise<string> {
  return withContent(job, async (content) => {
    if (typeof content === 'string') throw new ToolError(`${job.source} is not an archive; give -whole=false`);
    const { name } = choose(content, job);
    await unpackWhole(content, folder, job.source);
    return name;
  });
}
