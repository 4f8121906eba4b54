// One request and its answer, within the time limits. Every failure comes out as an error that a user can read.
import { request as plainRequest, type ClientRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { Readable } from 'node:stream';
import type { Context } from '../context';
import { codeOf, DuatError, reasonOf } from '../errors';
import { MIB } from '../files/read';
import { routeTo } from './agents';
import { proxyFor, proxyVariable } from './proxy';
import { NetworkError, statusError, TransientError } from './retry';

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

const MAX_ANSWER_BYTES = 32 * MIB;
const DEFAULT_SILENCE_SECONDS = 30;
const MAX_SILENCE_SECONDS = 86_400;
/** A server that has been sent a file may take this many times the silence limit to check and store it. */
const UPLOAD_PATIENCE = 20;
/**
 * Of a host's several addresses, each but the last gets this share of the silence limit. Node's own 250 ms fail on a
 * slow line.
 */
const ADDRESS_SHARE = 0.1;

const RETRYABLE_CODE = /^(?:ECONN(?:RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)$/;
const UNKNOWN_AUTHORITY_CODE = /SELF_SIGNED_CERT|^UNABLE_TO_(?:GET_ISSUER_CERT|VERIFY_LEAF_SIGNATURE)/;

/** How long a connection may stay silent. A transfer that keeps moving may take any time. */
export function silenceLimitMs({ env }: Context): number {
  const seconds = Number(env.DUAT_HTTP_TIMEOUT);
  return 1000 * (seconds > 0 ? Math.min(seconds, MAX_SILENCE_SECONDS) : DEFAULT_SILENCE_SECONDS);
}

/** A URL fit for a message: its query may hold a signature or a token. */
export const displayUrl = (url: URL): string => url.origin + url.pathname;

/** `server` is how messages name the other end. */
function failure(server: string, error: unknown): Error {
  if (error instanceof DuatError) return error;
  const code = codeOf(error) ?? '';
  const message = `no usable answer from ${server}: ${reasonOf(error)}`;
  if (RETRYABLE_CODE.test(code)) return new TransientError(message, { cause: error });
  const remedy = "\nAdd the certificate's authority to the system's store, or name its PEM file in SSL_CERT_FILE.";
  return new NetworkError(UNKNOWN_AUTHORITY_CODE.test(code) ? message + remedy : message, { cause: error });
}

/** A proxy's own answer says nothing about the server behind it, so it never reaches the caller as a status. */
function proxyRefusal(url: URL, proxy: URL, status: number): Error {
  const remedy =
    status === 407
      ? `Give the proxy's user and password in ${proxyVariable(url)}, as http://USER:PASSWORD followed by @ and its host.`
      : `Check ${proxyVariable(url)}, or list the host in NO_PROXY to reach it directly.`;
  const message = `the proxy ${proxy.host} refused to connect to ${url.host}, with status ${status}\n${remedy}`;
  // A proxy answers 503 for a host that it cannot find or reach, and waiting a minute does not help with that.
  return status === 503 ? new TransientError(message) : statusError(status, message);
}

function responseOf(url: URL, server: string, message: IncomingMessage): HttpResponse {
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield* message as AsyncIterable<Buffer>;
    } catch (error) {
      throw failure(server, error);
    }
  }
  async function bytes(): Promise<Buffer> {
    const parts: Buffer[] = [];
    let size = 0;
    for await (const part of chunks()) {
      parts.push(part);
      size += part.length;
      if (size > MAX_ANSWER_BYTES) {
        throw new NetworkError(`the answer from ${displayUrl(url)} exceeds the limit of ${MAX_ANSWER_BYTES / MIB} MiB`);
      }
    }
    return Buffer.concat(parts);
  }
  // Draining a finished answer keeps its connection for the next request.
  const discard = (): void => void (message.complete ? message.resume() : message.destroy());
  return { status: message.statusCode ?? 0, headers: message.headers, url, chunks, bytes, discard };
}

/** Calls `onSilence` with the time that passed, when a request cannot connect or nothing moves on its connection. */
function watchSilence(
  request: ClientRequest,
  limitMs: number,
  isUpload: boolean,
  onSilence: (silentMs: number) => void,
): void {
  // Until there is a socket, as while a proxy is being asked, there is nothing for Node to time.
  const connecting = setTimeout(() => onSilence(limitMs), limitMs).unref();
  for (const event of ['socket', 'error', 'close']) request.once(event, () => clearTimeout(connecting));

  let allowedMs = limitMs;
  let isAnswered = false;
  const allow = (milliseconds: number): void => {
    allowedMs = milliseconds;
    request.setTimeout(milliseconds);
  };
  request.on('timeout', () => onSilence(allowedMs));
  request.once('socket', (socket) => socket.setTimeout(limitMs));
  request.once('finish', () => {
    if (isUpload && !isAnswered) allow(limitMs * UPLOAD_PATIENCE);
  });
  request.once('response', () => {
    isAnswered = true;
    allow(limitMs);
  });
}

/** Sends one request, and follows no redirect. */
export async function exchange(context: Context, url: URL, wanted: HttpRequest): Promise<HttpResponse> {
  const { method = 'GET', headers, body, signal } = wanted;
  const proxy = proxyFor(url, context.env);
  const server = proxy ? `${displayUrl(url)} through the proxy ${proxy.host}` : displayUrl(url);
  const limitMs = silenceLimitMs(context);
  const ending = new AbortController();
  const options = {
    ...routeTo(context, url, proxy, ending.signal),
    method,
    headers: { 'user-agent': 'duat', ...(Buffer.isBuffer(body) && { 'content-length': body.length }), ...headers },
    timeout: limitMs,
    autoSelectFamilyAttemptTimeout: Math.ceil(limitMs * ADDRESS_SHARE),
    signal,
  };
  const stream = body && !Buffer.isBuffer(body) ? body : undefined;

  const answered = new Promise<HttpResponse>((done, failed) => {
    const request = (url.protocol === 'https:' ? secureRequest : plainRequest)(url, options);
    let answer: IncomingMessage | undefined;
    const fail = (error: unknown): void => {
      const reported = failure(server, error);
      failed(reported);
      (answer ?? request).destroy(reported);
      ending.abort();
    };
    signal?.addEventListener('abort', () => fail(signal.reason), { once: true });
    request.on('error', fail);
    watchSilence(request, limitMs, stream !== undefined, (silentMs) =>
      fail(new TransientError(`${server} was silent for ${silentMs / 1000} s; raise DUAT_HTTP_TIMEOUT to wait longer`)),
    );
    request.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
      if (proxy && statusCode !== 200) fail(proxyRefusal(url, proxy, statusCode));
    });
    request.on('response', (message) => {
      context.debug(`${method} ${displayUrl(url)}: ${message.statusCode}`);
      answer = message.on('error', () => undefined);
      if (proxy && message.statusCode === 407) return fail(proxyRefusal(url, proxy, message.statusCode));
      // A server that refuses an upload early need not be sent the rest.
      message.on('end', () => request.writableEnded || request.destroy());
      done(responseOf(url, server, message));
    });
    if (!stream) return void request.end(body);
    const source = Readable.from(stream, { objectMode: false }).on('error', fail);
    source.pipe(request.on('close', () => source.destroy()));
  });
  // Node refuses a request that it cannot send, such as one with a bad header, by throwing.
  return answered.catch((error: unknown) => {
    throw failure(server, error);
  });
}
