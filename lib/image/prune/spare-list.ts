// Reads the list of images that must stay, in the forms that kubectl, docker and people write.
import { resolve } from 'node:path';
import type { Context } from '../../system/context';
import { excerpt, UsageError, withoutCredentials } from '../../system/errors';
import { MIB, readNamed } from '../../system/files/read';
import { requireUnicode } from '../../system/formats/encoding';
import { isDigest } from '../manifest';
import { isTag, wholeVersionOfTag } from '../reference';

const MAX_FILE_BYTES = 8 * MIB;

export interface Reference {
  /** The repository's path, without its host. A bare tag or digest has none. */
  path?: string;
  tag?: string;
  digest?: string;
}

const SCHEME = /^(?:docker-pullable|docker|oci|https?):\/\//;
/** A first part is a host if it has a dot or a port, as Docker has it. */
const HOST = /^(?:localhost|[\w-]*\.[\w.-]*|[\w.-]+:\d+|\[[\da-f:]+\](?::\d+)?)\//i;
const PATH_AND_TAG = /^([a-z\d][\w./-]*)(?::(.*))?$/i;

function readReference(word: string): Reference | undefined {
  const text = word.replace(/^(["'])(.*)\1$/, '$2').replace(SCHEME, '');
  // A digest that is cut short would pass for the repository sha256 with a tag.
  if (/^@?sha\d+:/i.test(text)) {
    const digest = text.replace(/^@/, '').toLowerCase();
    return isDigest(digest) ? { digest } : undefined;
  }
  const [name = '', digest, ...rest] = text.split('@');
  if (rest.length > 0 || (digest !== undefined && !isDigest(digest))) return undefined;
  // Before a digest, a plain word is a repository's name, unless it is a version.
  if (isTag(name) && (!digest || wholeVersionOfTag(name))) return { tag: name, digest };
  const [, path, tag] = PATH_AND_TAG.exec(name.replace(HOST, '')) ?? [];
  return path && (tag === undefined || isTag(tag)) ? { path: path.toLowerCase(), tag, digest } : undefined;
}

/** What a line names, apart from its comment. `place` is for the error. */
export function referencesIn(line: string, place: string): Reference[] {
  // kubectl puts several references on a line, between spaces or commas.
  const words = line.replace(/(?:^|\s)#[^]*/, '').match(/[^\s,]+/g) ?? [];
  const references = words.flatMap((word) => readReference(word) ?? []);
  // Any plain word could be a tag, so a line of several plain words is taken for prose, such as an error message.
  const isProse = words.length > 1 && !references.some(({ path, digest }) => path ?? digest);
  if (references.length === words.length && !isProse) return references;
  const wrong = words.find((word) => !readReference(word)) ?? words.join(' ');
  throw new UsageError(
    `${place}: "${excerpt(withoutCredentials(wrong))}" is no image reference, tag or digest\nWrite one to a line, such as example.com/acme/widget:1.2.3, 1.2.3 or sha256: with all its digits.`,
  );
}

/** The lines of a file, once each of them has been checked. */
export function readSpareFile({ cwd }: Context, file: string): string[] {
  const text = requireUnicode(readNamed(resolve(cwd, file), file, MAX_FILE_BYTES), file);
  // That is what a failed kubectl leaves, and going on would delete what the cluster runs.
  if (!text.trim()) throw new UsageError(`${file} is empty; if there is nothing to spare, put a # comment in it`);
  const lines = text.split(/\r\n|[\r\n]/);
  lines.forEach((line, index) => referencesIn(line, `${file}:${index + 1}`));
  return lines;
}
