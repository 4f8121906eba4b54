// Takes the tool's file out of a download, whose kind is known by its first bytes.
import { readSync, renameSync } from 'node:fs';
import type { Context } from '../system/context';
import { attempt, DuatError, excerpt, reasonOf } from '../system/errors';
import { statOf, withOpen } from '../system/read';
import { writeChunks } from '../system/write';
import { openTar, openZip, type Member } from './archives';
import { decompress } from './decompress';
import { limited, MAX_TOOL_BYTES, tooLarge } from './download';
import { ToolError } from './errors';

/** Tar comes first, as it starts with a file's name, which may look like anything. */
const KINDS = {
  tar: /^[^]{257}ustar[\0 ]/,
  gzip: /^\x1f\x8b/,
  xz: /^\xfd7zXZ\0/,
  zip: /^PK(?:\x03\x04|\x05\x06)/,
  'a bzip2 file': /^BZh\d/,
  'a zstd file': /^\x28\xb5\x2f\xfd/,
  'a 7z archive': /^7z\xbc\xaf/,
  'a web page': /^\s*<(?:!doctype html|html)/i,
  empty: /^$/,
};

function kindOf(path: string): keyof typeof KINDS | undefined {
  const start = Buffer.alloc(512);
  const text = start.toString(
    'latin1',
    0,
    withOpen(path, 'r', (descriptor) => readSync(descriptor, start)),
  );
  return (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((kind) => KINDS[kind].test(text));
}

/** Of several files with the wanted name, such as a program and its completions, it is the executable nearest the top. */
function choose(members: readonly Member[], wanted: string, source: string): Member {
  const depth = ({ name }: Member): number => name.split('/').length;
  const regular = members
    .filter((member) => member.regular)
    .sort((a, b) => Number(b.executable) - Number(a.executable) || depth(a) - depth(b));
  const found = regular.find(({ name }) => `/${name}`.endsWith(`/${wanted}`) && !name.split('/').includes('..'));
  if (found) return found;
  const others = regular.slice(0, 5).map(({ name }) => excerpt(name));
  throw new ToolError(
    `${source} has no regular file named ${wanted}${others.length > 0 ? `; pick one with -member, such as ${others.join(', ')}` : ''}`,
  );
}

async function extract(
  context: Context,
  path: string,
  wanted: string,
  target: string,
  source: string,
  nested: boolean,
): Promise<void> {
  const kind = kindOf(path);
  if (!kind) return attempt(`write ${target}`, () => renameSync(path, target));
  if ((kind === 'gzip' || kind === 'xz') && !nested) {
    await writeChunks(`${path}.unpacked`, limited(decompress(context, path, kind, source), `${source}, unpacked,`));
    return extract(context, `${path}.unpacked`, wanted, target, source, true);
  }
  if (kind !== 'tar' && kind !== 'zip')
    throw new ToolError(
      `${source} is ${nested && !kind.includes(' ') ? 'compressed twice, or empty' : kind}; bintool takes a program, or gz, tar.gz, tar.xz and zip`,
    );
  const archive = await (kind === 'tar' ? openTar : openZip)(path);
  try {
    const member = choose(archive.members, wanted, source);
    if (member.size > MAX_TOOL_BYTES) throw tooLarge(`${wanted} in ${source}`);
    await writeChunks(target, limited(member.read(), wanted));
    if (statOf(target)?.size !== member.size) throw new Error('it ends too soon');
  } finally {
    archive.close();
  }
}

/** `source` names the download in messages. */
export async function unpack(
  context: Context,
  path: string,
  wanted: string,
  target: string,
  source: string,
): Promise<void> {
  try {
    await extract(context, path, wanted, target, source, false);
  } catch (error) {
    throw error instanceof DuatError
      ? error
      : new ToolError(`${source} is damaged: ${excerpt(reasonOf(error), 120)}`, { cause: error });
  }
}
