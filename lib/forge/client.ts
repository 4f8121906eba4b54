// Octokit, sending through our own HTTP so that proxies, time-outs and retries are the same everywhere.
import type { Octokit } from '@octokit/core';
import type { Context } from '../system/context';
import { DuatError, quoteServer, UsageError } from '../system/errors';
import { listAt, textAt, valueAt } from '../system/formats/data';
import { errorFor, nextPage, retryAfterMs, send, displayUrl } from '../system/network/http';
import { isLoopback } from '../system/network/proxy';
import { BusyError, isRetryable, retrying, statusError } from '../system/network/retry';
import { ForgeRefusal, isRefusal, ReleaseError, unexpectedAnswer } from './errors';

export const PUBLIC_API = 'https://api.github.com';

interface Init {
  method: string;
  headers: Record<string, string>;
  body?: string | AsyncIterable<Buffer>;
}

interface Failure {
  cause?: unknown;
  request?: { method: string; url: string; body?: unknown };
  response?: { status: number; headers: Record<string, string | undefined>; data: unknown };
}

interface Answer {
  data: unknown;
  headers: { link?: string };
}

const MAX_PAGES = 1000;
/** What GitHub advises when it names no time. */
const SECONDARY_LIMIT_MS = 60_000;

const RELEASE_REMEDIES: Record<number, string> = {
  401: 'check the token',
  403: 'the token needs write access to the contents of this repository',
  404: 'check the remote, and that the token may write to this repository',
};

/** How long a rate limit lasts, for a server that sends no Retry-After. */
function limitWaitMs(context: Context, headers: Record<string, string | undefined>, words: string): number | undefined {
  const reset = Number(headers['x-ratelimit-reset']);
  // Every answer has a reset time, also one that is refused for lack of permission.
  const isSpent = (headers['x-ratelimit-remaining'] ?? '0') === '0' && reset > 0;
  if (isSpent) return Math.max(reset * 1000 - context.now(), 0) + 1000;
  return /secondary rate limit/i.test(words) ? SECONDARY_LIMIT_MS : undefined;
}

/** What to do when a request that has GitHub make the tag is refused. */
function tagRemedy(body: unknown, status: number, words: string): string | undefined {
  if (words.includes('target_commitish')) return "push HEAD's commit first";
  const makesTag = valueAt(body, 'target_commitish') !== undefined;
  if (!makesTag || (status !== 403 && status !== 404)) return undefined;
  return (
    "the token needs write access to this repository's contents, and GitHub Actions' token cannot tag a commit " +
    "whose workflows differ from the default branch's; push the tag first, or use a token that may write workflows"
  );
}

export class ForgeClient {
  readonly base: URL;
  /** The same, with no slash at its end. */
  readonly address: string;
  private readonly octokit: Octokit;

  constructor(
    readonly context: Context,
    apiUrl: string,
    private readonly token?: string,
    /** What to do about a refusal, by its status. */
    private readonly remedies = RELEASE_REMEDIES,
  ) {
    const base = URL.canParse(apiUrl) ? new URL(apiUrl) : undefined;
    const isSecure = base?.protocol === 'https:' || (base?.protocol === 'http:' && isLoopback(base.hostname));
    if (!isSecure || base.username)
      throw new UsageError(
        '-api-url takes an HTTPS address without credentials, such as https://github.example.com/api/v3',
      );
    if (token && !/^[!-~]+$/.test(token))
      throw new UsageError('the GitHub token has spaces or other characters that no token has');
    this.base = base;
    this.address = displayUrl(base).replace(/\/$/, '');
    const { Octokit } = require('@octokit/core') as typeof import('@octokit/core');
    const log = { debug: context.debug, info: context.debug, warn: context.debug, error: context.debug };
    const fetch = (url: string, init: Init): Promise<Response> => this.fetch(new URL(url), init);
    this.octokit = new Octokit({ auth: token, baseUrl: this.address, userAgent: 'duat', log, request: { fetch, log } });
  }

  /** One try, for a request that must not simply be repeated. */
  async request(route: string, parameters: object): Promise<Answer> {
    try {
      return await this.octokit.request(route, { ...parameters });
    } catch (error) {
      throw this.translate(error);
    }
  }

  call(route: string, parameters: object = {}): Promise<Answer> {
    return retrying(this.context, () => this.request(route, parameters));
  }

  /** All pages of a list. Only a link's page number is used, as it may name an address that this job cannot reach. */
  async list(path: string): Promise<{ items: unknown[]; isCut: boolean }> {
    const items: unknown[] = [];
    let page: string | undefined;
    for (let count = 0; count < MAX_PAGES; count++) {
      const answer = await this.call(`GET ${path}`, { per_page: 100, page }).catch((error: unknown) => {
        // GitHub links to a page past the first 1,000 items, and then refuses it.
        if (!page || !isRefusal(error, 422)) throw error;
      });
      if (!answer) return { items, isCut: true };
      if (!Array.isArray(answer.data)) throw unexpectedAnswer('a list');
      items.push(...(answer.data as unknown[]).slice(0, 10_000));
      page = nextPage(answer.headers.link, this.base)?.searchParams.get('page') ?? undefined;
      if (!page || answer.data.length === 0) return { items, isCut: false };
    }
    throw new ReleaseError(`GitHub's list exceeds the limit of ${MAX_PAGES} pages`);
  }

  /** The bytes of an asset, as they arrive. One try. The token does not follow the redirect to GitHub's storage. */
  async *download(address: string): AsyncGenerator<Buffer> {
    const url = new URL(address);
    const headers = { accept: 'application/octet-stream', ...(this.token && { authorization: `token ${this.token}` }) };
    const response = await send(this.context, { url, headers });
    if (response.status !== 200) {
      response.discard();
      const message = `cannot download ${displayUrl(url)}: status ${response.status}`;
      throw errorFor(this.context, response, message, ReleaseError);
    }
    yield* response.chunks();
  }

  /** The token goes to the API's origin and to its uploads host, whatever address an answer names. */
  private isOwn({ origin }: URL): boolean {
    return origin === this.base.origin || origin === `https://uploads.${this.base.host.replace(/^api\./, '')}`;
  }

  private async fetch(url: URL, { method, headers, body }: Init): Promise<Response> {
    if (!this.isOwn(url))
      throw new ReleaseError(
        `${this.base.host} points to ${url.origin}, which is not one of its hosts and is not sent the token`,
      );
    const content = typeof body === 'string' ? Buffer.from(body) : body;
    const response = await send(this.context, { url, method, headers, body: content });
    const bytes = await response.bytes();
    if (response.status < 200 || response.status > 599)
      throw new ReleaseError(`${displayUrl(url)} answered with status ${response.status}`);
    const kept = Object.entries(response.headers).filter(([name]) =>
      /^(?:link|retry-after|x-ratelimit-\w+)$/.test(name),
    );
    const init = {
      status: response.status,
      headers: [['content-type', 'application/json'], ...kept.map(([name, value]) => [name, String(value)])],
    };
    return new Response([204, 205, 304].includes(response.status) ? null : bytes, init);
  }

  private translate(error: unknown): unknown {
    const { cause, request, response } = error as Failure;
    if (cause instanceof DuatError) return cause;
    if (!request || !response) return error;
    const { status, headers, data } = response;
    const details = listAt(data, 'errors').map(
      (each) =>
        textAt(each) ?? textAt(each, 'message') ?? [textAt(each, 'field'), textAt(each, 'code')].join(' ').trim(),
    );
    const words = quoteServer([textAt(data, 'message'), ...details].filter(Boolean).join('; '), [this.token]);
    const message = `${request.method} ${displayUrl(new URL(request.url))} failed with status ${status}${words && `: ${words}`}`;
    const limitMs = status === 403 || status === 429 ? limitWaitMs(this.context, headers, words) : undefined;
    const waitMs = retryAfterMs(this.context, headers['retry-after']) ?? limitMs;
    if (status === 403 && waitMs !== undefined) return new BusyError(message, waitMs);
    if (isRetryable(status)) return statusError(status, message, waitMs);
    const remedy = tagRemedy(request.body, status, words) ?? this.remedies[status];
    const codes = listAt(data, 'errors').flatMap((each) => textAt(each, 'code') ?? []);
    return new ForgeRefusal(remedy ? `${message}\n${remedy}` : message, status, codes);
  }
}
