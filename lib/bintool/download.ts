import type { Context } from '../system/context';
import { excerpt } from '../system/errors';
import { createHash } from '../system/files/digest';
import { MIB } from '../system/files/read';
import { writeChunks } from '../system/files/write';
import { errorFor, send, displayUrl } from '../system/network/http';
import { isLoopback } from '../system/network/proxy';
import { retrying } from '../system/network/retry';
import { Transfers } from '../system/network/transfer';
import { ToolError } from './errors';

/** Of a download, of what it unpacks to, and of the tool's own file. */
export const MAX_TOOL_BYTES = 1024 * MIB;

export const tooLarge = (what: string): Error =>
  new ToolError(`${what} exceeds the limit of ${MAX_TOOL_BYTES / MIB} MiB`);

/** The server has no such file. Some say that with a 403, or with a web page. */
export class NotFoundError extends ToolError {}

export async function* limited(chunks: AsyncIterable<Uint8Array>, what: string): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > MAX_TOOL_BYTES) throw tooLarge(what);
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

const NOT_FOUND_STATUSES = [403, 404, 410];
const SNIFFED_BYTES = 1024;
const WEB_PAGE = /^(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|!--|html|head|body|meta|script|title)/i;

/** `start` is the body's first bytes. The type alone does not decide, as some servers call every file HTML. */
function isWebPage(start: string, contentType = ''): boolean {
  return WEB_PAGE.test(start) || (/html/i.test(contentType) && /^\s*</.test(start));
}

/** A private repository's files come only from the API's address for an asset, which needs the token. */
function headersFor({ env }: Context, url: URL): Record<string, string> {
  const isAsset =
    url.href.startsWith(`${(env.GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '')}/repos/`) &&
    /\/releases\/assets\/\d+$/.test(url.pathname);
  const token = (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
  return isAsset ? { accept: 'application/octet-stream', ...(token && { authorization: `Bearer ${token}` }) } : {};
}

/** Lets `use` read what is at an address, and starts anew when the transfer breaks. */
export function fetchFile<T>(
  context: Context,
  address: string,
  use: (chunks: AsyncIterable<Buffer>) => Promise<T>,
): Promise<T> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:')
    throw new ToolError(`"${excerpt(address)}" is not an HTTP or HTTPS URL`);
  const source = displayUrl(url);
  if (url.protocol === 'http:' && !isLoopback(url.hostname))
    context.warn(`${source} is plain HTTP, so only a pinned checksum protects it`);
  return retrying(context, async () => {
    const response = await send(context, { url, headers: headersFor(context, url) });
    const { status, headers } = response;
    const size = Number(headers['content-length']) || 0;
    if (status !== 200 || size > MAX_TOOL_BYTES) {
      response.discard();
      if (status === 200) throw tooLarge(source);
      const isMissing = NOT_FOUND_STATUSES.includes(status) && headers['x-ratelimit-remaining'] !== '0';
      throw errorFor(
        context,
        response,
        `cannot download ${source}: status ${status}`,
        isMissing ? NotFoundError : ToolError,
      );
    }
    async function* body(): AsyncGenerator<Buffer> {
      let start = '';
      for await (const chunk of limited(response.chunks(), source)) {
        if (start.length < SNIFFED_BYTES) start += chunk.toString('latin1', 0, SNIFFED_BYTES);
        yield chunk;
      }
      if (start === '') throw new NotFoundError(`${source} is empty`);
      if (isWebPage(start, headers['content-type'])) throw new NotFoundError(`${source} is a web page, not a download`);
    }
    return use(new Transfers(context, `downloading ${url.pathname.replace(/.*\//, '')}`, size).watch(body()));
  });
}

/** Gives the SHA-256 of what is at an address, and saves it if `path` is given. */
export function download(context: Context, address: string, path?: string): Promise<string> {
  return fetchFile(context, address, async (chunks) => {
    const hash = createHash();
    if (path) await writeChunks(path, chunks, (chunk) => hash.update(chunk));
    else for await (const chunk of chunks) hash.update(chunk);
    return hash.digest('hex');
  });
}
