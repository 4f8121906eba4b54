// The files of a project as one job sees them. Each is read once, however many versions it has a part in.
import type { Context } from '../system/context';
import { displayPath, notRegular, readNamed, statOf } from '../system/files/read';
import { detectEncoding, readUnits, type Encoding } from '../system/formats/encoding';

export interface Content {
  bytes: Buffer;
  encoding: Encoding;
  /** One character for each code unit, so that an index is a place in the file. */
  text: string;
}

export function contentOf(bytes: Buffer): Content {
  const encoding = detectEncoding(bytes);
  return { bytes, encoding, text: readUnits(bytes, encoding) };
}

export class Snapshot {
  private readonly contents = new Map<string, Content>();
  private readonly answers = new Map<string, unknown>();

  constructor(readonly context: Context) {}

  /** The path as messages show it. */
  nameOf(path: string): string {
    return displayPath(this.context, path);
  }

  /** For a file that nobody named, such as a lock. A pipe in its place is an error. */
  has(path: string): boolean {
    const stats = this.once(`stat ${path}`, () => statOf(path));
    if (stats?.isFIFO() && !this.contents.has(path)) throw notRegular(this.nameOf(path));
    return stats?.isDirectory() === false;
  }

  /** Of a file that must exist. */
  content(path: string): Content {
    const content = this.contents.get(path) ?? contentOf(readNamed(path, this.nameOf(path)));
    this.contents.set(path, content);
    return content;
  }

  text(path: string): string | undefined {
    return this.has(path) ? this.content(path).text : undefined;
  }

  /** Keeps the answer to a costly question about the files, such as what a lock file holds. */
  once<T>(question: string, answer: () => T): T {
    if (!this.answers.has(question)) this.answers.set(question, answer());
    return this.answers.get(question) as T;
  }

  /** Whether every file that has been read is still the same. */
  isCurrent(): boolean {
    return [...this.contents].every(([path, { bytes }]) => statOf(path) && readNamed(path).equals(bytes));
  }
}
