import { request as plainRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { Readable } from 'node:stream';
import type { Context } from './context';
import { codeOf, DuatError, reasonOf } from './errors';
import { proxyAgent } from './proxy';
import { MIB } from './read';
import { NetworkError, TransientError } from './retry';
import { parseHttpDate } from './time';

export interface HttpRequest {
  url: string | URL;
  method?: string;
  /** Names in lower case. A streamed body needs `content-length`. */
  headers?: Record<string, string>;
  body?: Buffer | AsyncIterable<Buffer>;
  signal?: AbortSignal;
  /** False gives a redirect back as the answer. */
  follow?: boolean;
}

export interface HttpResponse {
  status: number;
  headers: IncomingHttpHeaders;
  /** Where the answer came from, after redirects. */
  url: URL;
  /** The body, as it arrives. Read it, or call `discard`. */
  chunks(): AsyncGenerator<Buffer>;
  /** The whole body, up to MAX_ANSWER_BYTES. */
  bytes(): Promise<Buffer>;
  discard(): void;
}

const MAX_REDIRECTS = 10;
const MAX_ANSWER_BYTES = 32 * MIB;
const PASSING = /^(?:ECONN(?:RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)$/;

/** How long a connection may stay silent. A transfer that keeps moving may take any time. */
export function silenceLimitMs({ env }: Context): number {
  const seconds = Number(env.DUAT_HTTP_TIMEOUT);
  return 1000 * (seconds > 0 ? Math.min(seconds, 86_400) : 30);
}

/** A URL fit for a message: its query may hold a signature or a token. */
export const shownUrl = (url: URL): string => url.origin + url.pathname;

/** The wait that a Retry-After header asks for, given in seconds or as a date. */
export function retryAfterMs({ now }: Context, header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : parseHttpDate(header) - now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** Whether a status says that the same request may succeed later. */
export const mayPass = (status: number): boolean => [408, 429, 500, 502, 503, 504].includes(status);

/** The error for an answer that refuses. `refusal` makes the one for a status that will not pass. */
export function errorFor(
  context: Context,
  { status, headers }: HttpResponse,
  message: string,
  refusal: new (message: string) => Error = NetworkError,
): Error {
  return mayPass(status)
    ? new TransientError(message, retryAfterMs(context, headers['retry-after']))
    : new refusal(message);
}

/** The next page that a Link header names. */
export function nextPage(link: string | string[] | undefined, base: URL | string): URL | undefined {
  const next = /<([^<>]*)>[^<]*\brel="?next\b/.exec(String(link ?? ''))?.[1];
  return next === undefined ? undefined : httpUrl(next, new URL(base));
}

function failure(url: URL, error: unknown): Error {
  if (error instanceof DuatError) return error;
  const message = `no usable answer from ${shownUrl(url)}: ${reasonOf(error)}`;
  if (PASSING.test(codeOf(error) ?? '')) return new TransientError(message, undefined, { cause: error });
  return new NetworkError(message, { cause: error });
}

function wrap(url: URL, message: IncomingMessage): HttpResponse {
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* message as AsyncIterable<Buffer>;
    } catch (error) {
      throw failure(url, error);
    }
  }
  async function bytes(): Promise<Buffer> {
    const parts: Buffer[] = [];
    let size = 0;
    for await (const part of chunks()) {
      parts.push(part);
      size += part.length;
      if (size > MAX_ANSWER_BYTES) {
        throw new NetworkError(`the answer from ${shownUrl(url)} exceeds the limit of ${MAX_ANSWER_BYTES / MIB} MiB`);
      }
    }
    return Buffer.concat(parts);
  }
  // Draining a finished answer keeps its connection for the next request.
  const discard = (): void => void (message.complete ? message.resume() : message.destroy());
  return { status: message.statusCode ?? 0, headers: message.headers, url, chunks, bytes, discard };
}

function exchange(
  context: Context,
  url: URL,
  { method = 'GET', headers, body, signal }: HttpRequest,
): Promise<HttpResponse> {
  return new Promise((done, failed) => {
    const limitMs = silenceLimitMs(context);
    const ending = new AbortController();
    const request = (url.protocol === 'https:' ? secureRequest : plainRequest)(url, {
      method,
      headers: { 'user-agent': 'duat', ...(Buffer.isBuffer(body) && { 'content-length': body.length }), ...headers },
      agent: proxyAgent(url, context.env, ending.signal),
      signal,
    });
    let answer: IncomingMessage | undefined;
    const fail = (error: unknown): void => {
      const reported = failure(url, error);
      clearTimeout(connecting);
      failed(reported);
      (answer ?? request).destroy(reported);
      ending.abort();
    };
    const stall = (): void => fail(new TransientError(`${shownUrl(url)} was silent for ${limitMs / 1000} s`));
    // A request's own time limit starts only once it is connected.
    const connecting = setTimeout(stall, limitMs);
    signal?.addEventListener('abort', () => fail(signal.reason), { once: true });
    request.setTimeout(limitMs, stall).on('error', fail);
    request.on('socket', (socket) => {
      if (socket.connecting) socket.once('connect', () => clearTimeout(connecting));
      else clearTimeout(connecting);
    });
    request.on('response', (message) => {
      context.debug(`${method} ${shownUrl(url)}: ${message.statusCode}`);
      answer = message.on('error', () => undefined);
      // A server that refuses an upload early need not be sent the rest.
      message.on('end', () => request.writableEnded || request.destroy());
      done(wrap(url, message));
    });
    if (!body || Buffer.isBuffer(body)) return void request.end(body);
    const source = Readable.from(body, { objectMode: false }).on('error', fail);
    source.pipe(request.on('close', () => source.destroy()));
  });
}

export function httpUrl(text: string | URL, base?: URL): URL {
  const url = URL.canParse(String(text), base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new NetworkError(base ? `${shownUrl(base)} points to something other than HTTP` : 'not an HTTP or HTTPS URL');
}

/** Makes one request and follows its redirects. Credentials stay with the origin they were meant for. */
export async function send(context: Context, request: HttpRequest): Promise<HttpResponse> {
  const headers = { ...request.headers };
  const reads = /^(?:GET|HEAD)$/.test(request.method ?? 'GET');
  const follows = request.follow !== false && (!request.body || Buffer.isBuffer(request.body));
  let url = httpUrl(request.url);
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await exchange(context, url, { ...request, headers }).catch((error: unknown) => {
      throw failure(url, error);
    });
    const { location } = response.headers;
    const redirects = reads ? [301, 302, 303, 307, 308] : [307, 308];
    if (!location || !follows || !redirects.includes(response.status)) return response;
    response.discard();
    const next = httpUrl(location, url);
    if (url.protocol === 'https:' && next.protocol === 'http:') {
      throw new NetworkError(`${shownUrl(url)} redirects from HTTPS to plain HTTP, which is not followed`);
    }
    if (next.origin !== url.origin) delete headers.authorization;
    url = next;
  }
  throw new NetworkError(`${shownUrl(httpUrl(request.url))} redirects more than ${MAX_REDIRECTS} times`);
}
