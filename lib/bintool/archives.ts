// Tar and zip files, through their libraries. No name in an archive is ever used as a path.
import { createReadStream } from 'node:fs';
import { promisify } from 'node:util';
import type { Entry, Options, ZipFile } from 'yauzl';

export interface Member {
  name: string;
  size: number;
  regular: boolean;
  executable: boolean;
  read(): AsyncIterable<Buffer>;
}

export interface Archive {
  members: Member[];
  close(): void;
}

const REGULAR = ['File', 'OldFile', 'ContiguousFile'];

export async function openTar(path: string): Promise<Archive> {
  const { list, Parser } = require('tar') as typeof import('tar');
  async function* read(wanted: number): AsyncGenerator<Buffer> {
    const ready: Buffer[] = [];
    let [index, ended] = [0, false];
    const parser = new Parser({
      onReadEntry(entry) {
        if (index++ !== wanted) entry.resume();
        else entry.on('end', () => (ended = true)).on('data', (chunk: Buffer) => ready.push(chunk));
      },
    });
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      parser.write(chunk);
      yield* ready.splice(0);
      if (ended) return;
    }
  }
  const members: Member[] = [];
  await list({
    file: path,
    strict: true,
    onReadEntry({ path: name, size, type, mode = 0 }) {
      const index = members.length;
      members.push({
        name,
        size,
        regular: REGULAR.includes(type),
        executable: (mode & 0o111) !== 0,
        read: () => read(index),
      });
    },
  });
  return { members, close: () => undefined };
}

const [TYPE_BITS, REGULAR_FILE] = [0o170000, 0o100000];

export async function openZip(path: string): Promise<Archive> {
  const { open } = require('yauzl') as typeof import('yauzl');
  // Undecoded, a stray name such as "../x" does not make the whole archive unreadable.
  const zip = await promisify<string, Options, ZipFile>(open)(path, { autoClose: false, decodeStrings: false });
  const members: Member[] = [];
  zip.on('entry', (entry: Entry) => {
    const [name, mode] = [String(entry.fileName).replaceAll('\\', '/'), entry.externalFileAttributes >>> 16];
    async function* read(): AsyncGenerator<Buffer> {
      yield* (await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(
        entry,
      )) as AsyncIterable<Buffer>;
    }
    const regular = !name.endsWith('/') && [0, REGULAR_FILE].includes(mode & TYPE_BITS);
    members.push({ name, size: entry.uncompressedSize, regular, executable: (mode & 0o111) !== 0, read });
  });
  await new Promise((listed, failed) =>
    zip.on('end', listed).on('error', (error: Error) => (zip.close(), failed(error))),
  );
  return { members, close: () => zip.close() };
}
