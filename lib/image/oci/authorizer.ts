// Answers a registry's challenges, with Basic or Bearer authentication.
import type { Context } from '../../system/context';
import { jsonOrNothing, textAt, valueAt } from '../../system/formats/data';
import { lazy } from '../../system/lazy';
import { errorFor, httpUrl, send, displayUrl, type HttpRequest } from '../../system/network/http';
import { isLoopback } from '../../system/network/proxy';
import { ImageError, TokenRefusal } from '../errors';
import type { Challenge } from './challenge';
import type { Credentials } from './credentials';
import { reasonIn } from './reason';

export interface Access {
  host: string;
  insecure?: boolean;
  credentials(): Promise<Credentials | undefined>;
  /** What to do when access is denied. */
  remedy: string;
}

interface Grant {
  header?: string;
  expires: number;
}

/** A token's lifetime when the server names none. The protocol also makes this the minimum. */
const TOKEN_SECONDS = 60;
const MARGIN_SECONDS = 10;

export function requireSafe(url: URL, { insecure }: Access): URL {
  if (url.protocol === 'https:' || insecure || isLoopback(url.hostname)) return url;
  throw new ImageError(`the registry points to ${displayUrl(url)}, which is plain HTTP; allow that with -insecure`);
}

export class Authorizer {
  /** All that must stay out of messages. */
  readonly secrets = new Set<string | undefined>();
  /** The actions that are wanted on each resource. */
  private readonly scopes = new Map<string, Set<string>>();
  private readonly credentials = lazy(() => this.access.credentials());
  private challenge?: Challenge;
  private grant?: Promise<Grant>;
  /** The token server has refused the action `delete`. Quay's knows only `pull` and `push`, and `push` may delete. */
  private refusesDelete = false;

  constructor(
    private readonly context: Context,
    private readonly access: Access,
  ) {}

  /** The Authorization header, once the registry has asked for one. */
  async header(): Promise<string | undefined> {
    const { challenge, grant: known } = this;
    if (!challenge) return undefined;
    const grant = await known?.catch(() => undefined);
    if (grant && grant.expires > this.context.now()) return grant.header;
    // Of the parallel requests that find it expired, only the first renews it.
    if (!this.grant || this.grant === known) this.grant = this.obtainWithFallback(challenge);
    return (await this.grant).header;
  }

  /**
   * Adds a scope to the next token. Harbor does not say which scope a token lacks, so each request declares what it
   * needs.
   */
  need(scopes: readonly string[]): void {
    for (const [, resource = '', wanted = ''] of scopes.flatMap((scope) => [...scope.matchAll(/^(.+):(.+)$/g)])) {
      const held = this.scopes.get(resource) ?? new Set<string>();
      const actions = new Set([...held, ...wanted.split(',')]);
      this.scopes.set(resource, actions);
      if (actions.size > held.size && this.challenge?.scheme === 'bearer') this.grant = undefined;
    }
  }

  /** Leaves a resource out of the next token. */
  forget(resource: string): void {
    if (this.scopes.delete(resource) && this.challenge?.scheme === 'bearer') this.grant = undefined;
  }

  /** Takes note of the challenge that a request with the header `refused` was met with. */
  async learn(challenge: Challenge, refused?: string): Promise<void> {
    this.need(challenge.scope?.split(' ') ?? []);
    // Harbor answers a lapsed token with a Basic challenge, although it wants a new token.
    if (challenge.scheme === 'bearer' || !this.challenge) this.challenge = challenge;
    const known = this.grant;
    if ((await known?.catch(() => undefined))?.header === refused && this.grant === known) this.grant = undefined;
  }

  private async obtainWithFallback(challenge: Challenge): Promise<Grant> {
    const asksForDelete = !this.refusesDelete && [...this.scopes.values()].some((actions) => actions.has('delete'));
    try {
      return await this.obtain(challenge);
    } catch (error) {
      if (!(error instanceof TokenRefusal) || !asksForDelete) throw error;
      this.refusesDelete = true;
      return this.obtain(challenge);
    }
  }

  private scopesToAskFor(): string[] {
    return [...this.scopes].map(([resource, wanted]) => {
      const actions = new Set(wanted);
      if (this.refusesDelete && actions.delete('delete')) actions.add('push');
      return `${resource}:${[...actions].join(',')}`;
    });
  }

  private async obtain(challenge: Challenge): Promise<Grant> {
    const { user = '', password, identityToken, registryToken } = (await this.credentials()) ?? {};
    const encoded = password && Buffer.from(`${user}:${password}`).toString('base64');
    for (const secret of [password, encoded, identityToken, registryToken]) this.secrets.add(secret);
    const basic = encoded ? `Basic ${encoded}` : undefined;
    if (challenge.scheme === 'basic') return { header: basic, expires: Infinity };
    if (registryToken) return this.bearer(registryToken, Infinity);
    if (!URL.canParse(challenge.realm ?? ''))
      throw new ImageError(`${this.access.host} asks for a token, but names no server for it`);
    const url = requireSafe(httpUrl(challenge.realm ?? ''), this.access);
    const fields = identityToken
      ? new URLSearchParams({ grant_type: 'refresh_token', refresh_token: identityToken, client_id: 'duat' })
      : url.searchParams;
    if (challenge.service) fields.set('service', challenge.service);
    const scopes = this.scopesToAskFor();
    for (const scope of identityToken ? [scopes.join(' ')] : scopes) fields.append('scope', scope);
    if (!identityToken) return this.fetchToken({ url, headers: basic ? { authorization: basic } : {} });
    return this.fetchToken({
      url,
      method: 'POST',
      follow: false,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: Buffer.from(fields.toString()),
    });
  }

  private async fetchToken(request: HttpRequest): Promise<Grant> {
    const response = await send(this.context, request);
    const body = await response.bytes();
    const answer = jsonOrNothing(body);
    const token = textAt(answer, 'token') ?? textAt(answer, 'access_token');
    if (response.status === 200 && token)
      return this.bearer(token, Math.max(Number(valueAt(answer, 'expires_in')) || 0, TOKEN_SECONDS));
    const remedy = [400, 401, 403].includes(response.status) ? `\n${this.access.remedy}` : '';
    // An answer of 200 may hold a token under some other name, so it is not quoted.
    const reason = response.status === 200 ? '' : reasonIn(body, this.secrets);
    const failure = `${displayUrl(response.url)} gave no token for ${this.access.host} (status ${response.status})`;
    throw errorFor(this.context, response, `${failure}${reason && `: ${reason}`}${remedy}`, TokenRefusal);
  }

  private bearer(token: string, seconds: number): Grant {
    if (!/^[!-~]+$/.test(token))
      throw new ImageError(`the token for ${this.access.host} has characters that a header cannot hold`);
    this.secrets.add(token);
    return { header: `Bearer ${token}`, expires: this.context.now() + (seconds - MARGIN_SECONDS) * 1000 };
  }
}
