// Requests to one registry.
import type { Context } from '../../system/context';
import { jsonOrNothing, listAt, textAt } from '../../system/data';
import { codeOf, quoteServer } from '../../system/errors';
import { errorFor, send, shownUrl, type HttpRequest, type HttpResponse } from '../../system/http';
import { isLoopback } from '../../system/proxy';
import { NetworkError } from '../../system/retry';
import { ImageError } from '../errors';
import { Authorizer, requireSafe, type Access } from './authorizer';
import { parseChallenge } from './challenge';

export interface RegistryRequest extends Pick<HttpRequest, 'method' | 'headers'> {
  /** A path below `/v2/`, or an address that the registry gave. */
  to: string | URL;
  /** A function opens a stream, anew for each try. */
  body?: Buffer | (() => AsyncIterable<Buffer>);
  /** The statuses that the caller deals with. Any other is an error. */
  expect: readonly number[];
}

/** A token may have run out, and its successor may lack a scope. */
const MAX_CHALLENGES = 2;

const otherProtocol = (error: unknown): boolean =>
  error instanceof NetworkError && /^(?:EPROTO|ERR_SSL_|HPE_|ECONNRE)/.test(codeOf(error.cause) ?? '');

function scopesFor(method: string, { pathname, searchParams }: URL): string[] {
  const [name, from] = [
    /^\/v2\/(.+)\/(?:manifests\/[^/]+|tags\/list|blobs\/(?:uploads\/|\w+:\w+))$/.exec(pathname)?.[1],
    searchParams.get('from'),
  ];
  const actions = method === 'DELETE' ? 'pull,delete' : method === 'GET' || method === 'HEAD' ? 'pull' : 'pull,push';
  return name ? [`repository:${name}:${actions}`, ...(from ? [`repository:${from}:pull`] : [])] : [];
}

export class Connection {
  private readonly authorizer: Authorizer;
  private origin?: string;

  constructor(
    readonly context: Context,
    readonly access: Access,
  ) {
    this.authorizer = new Authorizer(context, access);
  }

  /** One try; callers repeat it with `retrying`. */
  async request({ to, body, expect, method = 'GET', headers }: RegistryRequest): Promise<HttpResponse> {
    this.origin ??= await this.findOrigin();
    const url = typeof to === 'string' ? new URL(`/v2/${to}`, this.origin) : requireSafe(to, this.access);
    this.authorizer.need(scopesFor(method, url));
    for (let challenges = 0; ; challenges++) {
      const authorization = url.origin === this.origin ? await this.authorizer.header() : undefined;
      const response = await send(this.context, {
        url,
        method,
        headers: { ...headers, ...(authorization && { authorization }) },
        body: typeof body === 'function' ? body() : body,
      });
      if (expect.includes(response.status)) return response;
      const challenged = response.status === 401 && response.url.origin === this.origin && challenges < MAX_CHALLENGES;
      const challenge = challenged && parseChallenge(response.headers['www-authenticate']);
      // A password that was refused is not tried again: that can lock an account.
      if (!challenge || (challenge.scheme === 'basic' && authorization?.startsWith('Basic ')))
        throw await this.refusal(method, response);
      response.discard();
      await this.authorizer.learn(challenge, authorization);
    }
  }

  private async refusal(method: string, response: HttpResponse): Promise<Error> {
    const errors = listAt(jsonOrNothing(await response.bytes()), 'errors');
    const words = quoteServer(
      errors.map((error) => textAt(error, 'message') ?? textAt(error, 'code')).join('; '),
      this.authorizer.secrets,
    );
    const remedy = response.status === 401 || response.status === 403 ? `\n${this.access.remedy}` : '';
    const message = `${method} ${shownUrl(response.url)} failed with status ${response.status}${words && `: ${words}`}${remedy}`;
    return errorFor(this.context, response, message, ImageError);
  }

  /** Where plain HTTP is allowed, the registry may speak either protocol. The likelier one is tried first. */
  private async findOrigin(): Promise<string> {
    const [secure, plain] = ['https', 'http'].map((scheme) => new URL(`${scheme}://${this.access.host}`)) as [URL, URL];
    const local = isLoopback(secure.hostname);
    if (!local && !this.access.insecure) return secure.origin;
    const [first, second] = local ? [plain, secure] : [secure, plain];
    const speaks = async ({ origin }: URL): Promise<boolean> => {
      const response = await send(this.context, { url: `${origin}/v2/` });
      response.discard();
      // This is how a TLS server answers plain HTTP.
      return response.status !== 400;
    };
    try {
      return (await speaks(first)) ? first.origin : second.origin;
    } catch (error) {
      if (otherProtocol(error) && (await speaks(second).catch((next: unknown) => /certificate/i.test(String(next)))))
        return second.origin;
      throw error;
    }
  }
}
