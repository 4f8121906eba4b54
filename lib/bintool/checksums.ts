// The list of checksums that a tool's publisher gives.
import { unescape } from 'node:querystring';
import { excerpt } from '../system/errors';
import { MIB } from '../system/files/read';
import { decodeUnicode } from '../system/formats/encoding';
import { displayUrl } from '../system/network/http';
import { fetchFile, NotFoundError } from './download';
import { ToolError } from './errors';
import type { Tool } from './tool';

const MAX_LIST_BYTES = 8 * MIB;

/** As sha256sum writes a line, also without the name; as BSD's sha256 does; and with the name first. */
const LINE_FORMATS = [
  /^(?:sha256:)?(?<sum>[\da-f]{64})(?:\s+\*?(?<name>\S.*))?$/i,
  /^SHA2?-?256 ?\((?<name>.+)\) ?= ?(?<sum>[\da-f]{64})$/i,
  /^(?<name>\S+)\s+(?<sum>[\da-f]{64})$/i,
];

interface Listed {
  sum: string;
  /** Absent in a file that holds just one sum. */
  name?: string;
}

export function parseChecksums(text: string): Listed[] {
  return text.split(/[\r\n]+/).flatMap((line) => {
    const { sum, name } = LINE_FORMATS.map((format) => format.exec(line.trim())).find(Boolean)?.groups ?? {};
    // sha256sum calls its standard input "-".
    return sum ? [{ sum: sum.toLowerCase(), name: name === '-' ? undefined : name?.replace(/^\.\//, '') }] : [];
  });
}

async function fetchList({ config }: Tool, address: string): Promise<Listed[]> {
  const text = await fetchFile(config.context, address, async (chunks) => {
    const parts: Buffer[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > MAX_LIST_BYTES)
        throw new ToolError(`the list of checksums exceeds the limit of ${MAX_LIST_BYTES / MIB} MiB`);
      parts.push(chunk);
    }
    return decodeUnicode(Buffer.concat(parts)) ?? '';
  });
  const list = parseChecksums(text);
  if (list.length === 0)
    throw new ToolError(`${displayUrl(new URL(address))} holds no SHA-256 checksum; check -checksums`);
  return list;
}

const pathOf = (address: string): string => unescape(URL.canParse(address) ? new URL(address).pathname : address);

const lastPart = (path: string): string => path.replace(/.*[/\\]/, '');

/** Fetches each list once. */
export class PublishedSums {
  private readonly lists = new Map<string, Promise<Listed[]>>();

  /** With `needsName`, a sum without a name does not count, as its file serves other downloads too. */
  async sumOf(tool: Tool, needsName = false): Promise<string> {
    const address = await tool.checksumsUrl();
    if (!this.lists.has(address)) this.lists.set(address, fetchList(tool, address));
    const list = (await this.lists.get(address)) ?? [];
    const path = pathOf(await tool.url());
    const file = lastPart(path);

    const byPath = list.filter(({ name }) => name && path.endsWith(`/${name}`));
    const byName = list.filter(({ name }) => (name === undefined ? !needsName : lastPart(name) === file));
    const [sum, other] = new Set((byPath.length > 0 ? byPath : byName).map((line) => line.sum));
    const source = displayUrl(new URL(address));
    if (!sum) throw new NotFoundError(`${source} has no checksum of ${excerpt(file, 200)}`);
    if (other) throw new ToolError(`${source} has several checksums of ${excerpt(file, 200)}, so none can be trusted`);
    return sum;
  }
}

export async function requirePublished(tool: Tool, sha256: string): Promise<void> {
  const published = await new PublishedSums().sumOf(tool);
  if (published === sha256) return;
  const source = displayUrl(new URL(await tool.url()));
  throw new ToolError(
    `${source} does not match its publisher's checksum: its SHA-256 is ${sha256}, not ${published}\nDo not use it; tell its publisher.`,
  );
}
