// Requests with their redirects, and what callers read from an answer's headers.
import type { Context } from '../context';
import { parseHttpDate } from '../time';
import { exchange, displayUrl, type HttpRequest, type HttpResponse } from './exchange';
import { isRetryable, NetworkError, statusError } from './retry';

export { displayUrl, silenceLimitMs, type HttpRequest, type HttpResponse } from './exchange';

const MAX_REDIRECTS = 10;

/** The headers that may follow a redirect to another origin. Any other may hold a credential. */
const PUBLIC_HEADER = /^(?:accept|content-(?:type|length)|range|user-agent|git-protocol)$/;

/** The wait that a Retry-After header asks for, given in seconds or as a date. */
export function retryAfterMs({ now }: Context, header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : parseHttpDate(header) - now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** The error for an answer that refuses. `refusal` makes the one for a status that is not retryable. */
export function errorFor(
  context: Context,
  { status, headers }: HttpResponse,
  message: string,
  refusal: new (message: string) => Error = NetworkError,
): Error {
  if (!isRetryable(status)) return new refusal(message);
  return statusError(status, message, retryAfterMs(context, headers['retry-after']));
}

/** The next page that a Link header names. */
export function nextPage(link: string | string[] | undefined, base: URL | string): URL | undefined {
  const next = /<([^<>]*)>[^<]*\brel="?next\b/.exec(String(link ?? ''))?.[1];
  return next === undefined ? undefined : httpUrl(next, new URL(base));
}

export function httpUrl(text: string | URL, base?: URL): URL {
  const url = URL.canParse(String(text), base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new NetworkError(base ? `${displayUrl(base)} points to something other than HTTP` : 'not an HTTP or HTTPS URL');
}

/** Makes one request and follows its redirects. Credentials stay with the origin they were meant for. */
export async function send(context: Context, request: HttpRequest): Promise<HttpResponse> {
  let headers = { ...request.headers };
  const reads = /^(?:GET|HEAD)$/.test(request.method ?? 'GET');
  const follows = request.follow !== false && (!request.body || Buffer.isBuffer(request.body));
  let url = httpUrl(request.url);
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await exchange(context, url, { ...request, headers });
    const { location } = response.headers;
    const redirects = reads ? [301, 302, 303, 307, 308] : [307, 308];
    if (!location || !follows || !redirects.includes(response.status)) return response;
    response.discard();
    const next = httpUrl(location, url);
    if (url.protocol === 'https:' && next.protocol === 'http:') {
      throw new NetworkError(`${displayUrl(url)} redirects from HTTPS to plain HTTP, which is not followed`);
    }
    if (next.origin !== url.origin)
      headers = Object.fromEntries(Object.entries(headers).filter(([name]) => PUBLIC_HEADER.test(name)));
    url = next;
  }
  throw new NetworkError(`${displayUrl(httpUrl(request.url))} redirects more than ${MAX_REDIRECTS} times`);
}
