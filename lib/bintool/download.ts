import type { Context } from '../system/context';
import { createHash } from '../system/digest';
import { excerpt } from '../system/errors';
import { errorFor, send, shownUrl } from '../system/http';
import { isLoopback } from '../system/proxy';
import { MIB } from '../system/read';
import { retrying } from '../system/retry';
import { Transfers } from '../system/transfer';
import { writeChunks } from '../system/write';
import { ToolError } from './errors';

/** Of a download, of what it unpacks to, and of the tool's own file. */
export const MAX_TOOL_BYTES = 1024 * MIB;

export const tooLarge = (what: string): Error =>
  new ToolError(`${what} exceeds the limit of ${MAX_TOOL_BYTES / MIB} MiB`);

/** The server has no such file. */
export class NotFoundError extends ToolError {}

export async function* limited(chunks: AsyncIterable<Uint8Array>, what: string): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > MAX_TOOL_BYTES) throw tooLarge(what);
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

/** A private repository's files come only from the API's address for an asset, which needs the token. */
function headersFor({ env }: Context, url: URL): Record<string, string> {
  const isAsset =
    url.href.startsWith(`${(env.GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '')}/repos/`) &&
    /\/releases\/assets\/\d+$/.test(url.pathname);
  const token = (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
  return isAsset ? { accept: 'application/octet-stream', ...(token && { authorization: `Bearer ${token}` }) } : {};
}

/** Gives the SHA-256 of what is at an address, and saves it if `path` is given. */
export function download(context: Context, address: string, path?: string): Promise<string> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:')
    throw new ToolError(`"${excerpt(address)}" is not an HTTP or HTTPS URL`);
  if (url.protocol === 'http:' && !isLoopback(url.hostname))
    context.warn(`${shownUrl(url)} is plain HTTP, so only its checksum protects it`);
  return retrying(context, async () => {
    const response = await send(context, { url, headers: headersFor(context, url) });
    const size = Number(response.headers['content-length']) || 0;
    if (response.status !== 200 || size > MAX_TOOL_BYTES) {
      response.discard();
      const message = `cannot download ${shownUrl(url)}: status ${response.status}`;
      throw response.status === 200
        ? tooLarge(shownUrl(url))
        : errorFor(context, response, message, response.status === 404 ? NotFoundError : ToolError);
    }
    const hash = createHash();
    const chunks = new Transfers(context, `downloading ${url.pathname.replace(/.*\//, '')}`, size).watch(
      limited(response.chunks(), shownUrl(url)),
    );
    if (path) await writeChunks(path, chunks, (chunk) => hash.update(chunk));
    else for await (const chunk of chunks) hash.update(chunk);
    return hash.digest('hex');
  });
}
