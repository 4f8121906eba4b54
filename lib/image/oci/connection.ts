// Requests to one registry.
import type { Context } from '../../system/context';
import { codeOf } from '../../system/errors';
import { errorFor, send, displayUrl, type HttpRequest, type HttpResponse } from '../../system/network/http';
import { isLoopback } from '../../system/network/proxy';
import { isRetryable, NetworkError, retrying } from '../../system/network/retry';
import { RegistryRefusal } from '../errors';
import { Authorizer, requireSafe, type Access } from './authorizer';
import { parseChallenge } from './challenge';
import { reasonIn } from './reason';

export interface RegistryRequest extends Pick<HttpRequest, 'method' | 'headers'> {
  /** A path below `/v2/`, or an address that the registry gave. */
  to: string | URL;
  /** A function opens a stream, anew for each try. */
  body?: Buffer | (() => AsyncIterable<Buffer>);
  /** The statuses that the caller deals with. Any other is an error. */
  expect: readonly number[];
}

export interface Answer {
  response: HttpResponse;
  body: Buffer;
}

/** A token may have expired, and the renewed one may still lack a scope. */
const MAX_CHALLENGES = 2;

const otherProtocol = (error: unknown): boolean =>
  error instanceof NetworkError && /^(?:EPROTO|ERR_SSL_|HPE_|ECONNRE)/.test(codeOf(error.cause) ?? '');

const REPOSITORY_IN_PATH =
  /^\/v2\/(.+)\/(?:manifests\/[^/]+|tags\/list|referrers\/[^/]+|blobs\/(?:uploads\/|\w+:\w+))$/;

const reads = (method: string): boolean => method === 'GET' || method === 'HEAD';

function actionsFor(method: string): string {
  if (reads(method)) return 'pull';
  return method === 'DELETE' ? 'pull,delete' : 'pull,push';
}

function scopesFor(method: string, { pathname, searchParams }: URL): string[] {
  const name = REPOSITORY_IN_PATH.exec(pathname)?.[1];
  if (!name) return [];
  const scope = `repository:${name}:${actionsFor(method)}`;
  const mountedFrom = searchParams.get('from');
  return mountedFrom ? [scope, `repository:${mountedFrom}:pull`] : [scope];
}

export class Connection {
  private readonly authorizer: Authorizer;
  /** For the hosts that the registry redirects to, by their origins. These never see the credentials. */
  private readonly anonymous = new Map<string, Authorizer>();
  private origin?: string;

  constructor(
    readonly context: Context,
    readonly access: Access,
  ) {
    this.authorizer = new Authorizer(context, access);
  }

  /** Makes every token allow pushing. Quay answers 401 for a new repository until that is asked for. */
  willPushTo(repository: string): void {
    this.authorizer.need([`repository:${repository}:pull,push`]);
  }

  /** Stops asking for access to a repository. */
  forget(repository: string): void {
    this.authorizer.forget(`repository:${repository}`);
  }

  /** A request with its retries, and the whole answer. */
  ask(request: RegistryRequest): Promise<Answer> {
    return retrying(this.context, async () => {
      const response = await this.request(request);
      return { response, body: await response.bytes() };
    });
  }

  /** One try; callers repeat it with `retrying`. */
  async request({ to, body, expect, method = 'GET', headers }: RegistryRequest): Promise<HttpResponse> {
    this.origin ??= await this.findOrigin();
    let url = typeof to === 'string' ? new URL(`/v2/${to}`, this.origin) : requireSafe(to, this.access);
    this.authorizer.need(scopesFor(method, url));
    const challenges = { own: 0, other: 0 };
    for (;;) {
      const authorization = await this.authorizerFor(url).header();
      const response = await send(this.context, {
        url,
        method,
        headers: { ...headers, ...(authorization && { authorization }) },
        body: typeof body === 'function' ? body() : body,
      });
      if (expect.includes(response.status)) return response;
      const challenge = response.status === 401 ? parseChallenge(response.headers['www-authenticate']) : undefined;
      const isOwn = response.url.origin === this.origin;
      const isRedirected = response.url.origin !== url.origin;

      // A password that was refused is not tried again: that can lock an account.
      const isWrongPassword = challenge?.scheme === 'basic' && authorization?.startsWith('Basic ');
      const mayAnswer = isOwn ? !isWrongPassword : challenge?.scheme === 'bearer' && reads(method);
      const count = ++challenges[isOwn ? 'own' : 'other'];
      if (!challenge || !mayAnswer || count > MAX_CHALLENGES) throw await this.refusal(method, response);
      response.discard();

      if (!isOwn) url = requireSafe(response.url, this.access);
      const authorizer = this.authorizerFor(response.url);
      if (!isOwn && !challenge.scope) authorizer.need(scopesFor(method, url));
      // A token server may pass over the action `delete` in silence, where `push` is what allows it.
      if (method === 'DELETE' && authorization) authorizer.need(scopesFor('PUT', url));
      await authorizer.learn(challenge, isRedirected ? undefined : authorization);
    }
  }

  private authorizerFor({ origin, host }: URL): Authorizer {
    if (origin === this.origin) return this.authorizer;
    let authorizer = this.anonymous.get(origin);
    if (!authorizer) {
      const remedy = `${this.access.host} redirects to ${host}, which is not sent your login`;
      authorizer = new Authorizer(this.context, { ...this.access, host, remedy, credentials: async () => undefined });
      this.anonymous.set(origin, authorizer);
    }
    return authorizer;
  }

  private async refusal(method: string, response: HttpResponse): Promise<Error> {
    const { status, url, headers } = response;
    const secrets = [...this.authorizer.secrets, ...this.authorizerFor(url).secrets];
    const reason = reasonIn(await response.bytes(), secrets);
    const remedy = status === 401 || status === 403 ? `\n${this.access.remedy}` : '';
    const message = `${method} ${displayUrl(url)} failed with status ${status}${reason && `: ${reason}`}${remedy}`;
    if (isRetryable(status)) return errorFor(this.context, response, message);
    const wantsToken = parseChallenge(headers['www-authenticate'])?.scheme === 'bearer';
    return new RegistryRefusal(message, status, reason, wantsToken);
  }

  /** Where plain HTTP is allowed, the registry may speak either protocol. The likelier one is tried first. */
  private async findOrigin(): Promise<string> {
    const [secure, plain] = ['https', 'http'].map((scheme) => new URL(`${scheme}://${this.access.host}`)) as [URL, URL];
    const local = isLoopback(secure.hostname);
    if (!local && !this.access.insecure) return secure.origin;
    const [first, second] = local ? [plain, secure] : [secure, plain];
    const answersAsRegistry = async ({ origin }: URL): Promise<boolean> => {
      const response = await send(this.context, { url: `${origin}/v2/` });
      response.discard();
      // This is how a TLS server answers plain HTTP.
      return response.status !== 400;
    };
    try {
      return (await answersAsRegistry(first)) ? first.origin : second.origin;
    } catch (error) {
      if (
        otherProtocol(error) &&
        (await answersAsRegistry(second).catch((next: unknown) => /certificate/i.test(String(next))))
      )
        return second.origin;
      throw error;
    }
  }
}
