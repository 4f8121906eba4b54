import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import type { Entry, Options, ZipFile } from 'yauzl';
import { MAX_MEMBERS, tooManyMembers, type Archive, type ArchiveEntry } from './archive';

const TYPE_BITS = 0o170000;
/** By the type bits of a Unix mode. A zip from Windows has none. */
const TYPES: Record<number, ArchiveEntry['type']> = {
  0: 'file',
  0o100000: 'file',
  0o040000: 'folder',
  0o120000: 'symlink',
};
const MAX_LINK_BYTES = 4096;

function memberOf(zip: ZipFile, entry: Entry): ArchiveEntry {
  const name = String(entry.fileName).replaceAll('\\', '/');
  const mode = entry.externalFileAttributes >>> 16;
  async function* read(): AsyncGenerator<Buffer> {
    if (entry.isEncrypted()) throw new Error('it is encrypted');
    const open = promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));
    yield* (await open(entry)) as AsyncIterable<Buffer>;
  }
  const type = name.endsWith('/') ? 'folder' : (TYPES[mode & TYPE_BITS] ?? 'other');
  return { name, type, size: entry.uncompressedSize, executable: (mode & 0o111) !== 0, read };
}

export async function openZip(path: string): Promise<Archive> {
  const { open } = require('yauzl') as typeof import('yauzl');
  // Undecoded, a stray name such as "../x" does not make the whole archive unreadable.
  const zip = await promisify<string, Options, ZipFile>(open)(path, { autoClose: false, decodeStrings: false });
  const members: ArchiveEntry[] = [];
  try {
    if (zip.entryCount > MAX_MEMBERS) throw tooManyMembers();
    zip.on('entry', (entry: Entry) => members.push(memberOf(zip, entry)));
    await new Promise((listed, failed) => zip.on('end', listed).on('error', failed));
    // A link's target is its content.
    for (const link of members.filter(({ type }) => type === 'symlink')) {
      if (link.size > MAX_LINK_BYTES) throw new Error('a link in it is too long');
      link.target = (await buffer(link.read())).toString();
    }
    return { members, close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}
