// URLs by Go's rules, which unlike a browser's change nothing that they do not have to.
import { own } from '../../system/collections';
import { hex } from './bytes';
import { fn } from './callable';
import { cite, fail } from './errors';
import { GoObject, type Callable } from './value';

/** All decoded, but for the query and the opaque part. */
interface UrlParts {
  scheme: string;
  opaque: string;
  /** The name, and the password if there is one. */
  user?: string[];
  host: string;
  path: string;
  query: string;
  fragment: string;
}

export const percentEncode = (byte: string): string => `%${hex(byte.charCodeAt(0), 2).toUpperCase()}`;

function unescape(text: string): string {
  return text.replace(/%([\da-f]{2})?/gi, (_, digits?: string) =>
    digits ? String.fromCharCode(parseInt(digits, 16)) : fail('the URL has a % without two hexadecimal digits'),
  );
}

function parseHost(host: string): string {
  const bracketed = host.startsWith('[');
  if (bracketed && !host.includes(']')) fail("the URL's host has no closing ]");
  const port = bracketed ? host.slice(host.lastIndexOf(']') + 1) : (/:[^:]*$/.exec(host)?.[0] ?? '');
  if (!/^(?::\d*)?$/.test(port)) fail(`the URL's port ${cite(port)} is not a number`);
  const [wrong] = /[^\w.~!$&'()*+,;=:[\]<>"%\x80-\xff-]|%(?!25)[0-7]/.exec(host) ?? [];
  return wrong ? fail(`the URL's host cannot hold ${cite(wrong)}`) : unescape(host);
}

export function parseUser(text: string): string[] {
  if (/[^\w.:~!$&'()*+,;=%@-]/.test(text)) fail("the URL's user or password has a character that must be escaped");
  return text.split(/:(.*)/s, 2).map(unescape);
}

export function parseUrl(url: string): UrlParts {
  const [, scheme = '', rest = '', query = '', fragment = ''] =
    /^(?:([a-z][a-z\d+.-]*):)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is.exec(url) ?? [];
  if (/[\0-\x1f\x7f]/.test(rest + query)) fail('the URL has a control character');
  const parts = { scheme: scheme.toLowerCase(), opaque: '', host: '', path: '', query, fragment: unescape(fragment) };
  if (scheme && !rest.startsWith('/')) return { ...parts, opaque: rest };
  if (/^[^/]*:/.test(rest)) fail('the URL has a colon, but no valid scheme before it');
  const [authority, user, host = ''] = ((scheme || !rest.startsWith('///')) &&
    /^\/\/(?:([^/]*)@)?([^/]*)/.exec(rest)) || [''];
  return {
    ...parts,
    user: user === undefined ? undefined : parseUser(user),
    host: parseHost(host),
    path: unescape(rest.slice(authority.length)),
  };
}

export const formatUser = (user: readonly string[] = []): string =>
  user.map((part) => part.replace(/[^\w.~$&+,;=-]/g, percentEncode)).join(':');

function hierarchy({ scheme, user, host, path }: UrlParts): string {
  const escaped = path === '*' ? path : path.replace(/[^\w.~$&+,/:;=@-]/g, percentEncode);
  if (!host && !user && !(scheme && path)) return /^[^/]*:/.test(escaped) ? `./${escaped}` : escaped;
  const authority = (user ? `${formatUser(user)}@` : '') + host.replace(/[^\w.~!$&'()*+,;=:[\]<>"-]/g, percentEncode);
  return `//${authority}${host && /^[^/]/.test(escaped) ? '/' : ''}${escaped}`;
}

export function formatUrl(parts: UrlParts): string {
  const { scheme, opaque, query } = parts;
  const fragment = parts.fragment.replace(/[^\w.~$&+,/:;=?@!()*-]/g, percentEncode);
  return `${scheme && `${scheme}:`}${opaque || hierarchy(parts)}${query && `?${query}`}${fragment && `#${fragment}`}`;
}

export const hostnameOf = (host: string): string => host.replace(/:\d*$/, '').replace(/^\[(.*)\]$/s, '$1');

/** A remote's address, with the fields and methods of Go's url.URL. */
export class Url extends GoObject {
  readonly type = 'url.URL';
  private readonly parts: UrlParts;

  constructor(address: Pick<UrlParts, 'scheme' | 'host' | 'path'>) {
    super();
    this.parts = { ...address, opaque: '', query: '', fragment: '' };
  }

  text(): string {
    return formatUrl(this.parts);
  }

  member(name: string): Callable | undefined {
    const { scheme, host, path } = this.parts;
    const escaped = formatUrl({ ...this.parts, scheme: '', host: '' });
    const empty = {
      Opaque: '',
      User: null,
      RawPath: '',
      RawQuery: '',
      Fragment: '',
      RawFragment: '',
      ForceQuery: false,
    };
    const fields = {
      ...empty,
      Scheme: scheme,
      Host: host,
      Path: path,
      EscapedPath: escaped,
      RequestURI: escaped,
      IsAbs: true,
    };
    const derived = {
      Hostname: hostnameOf(host),
      Port: /:(\d*)$/.exec(host)?.[1] ?? '',
      String: this.text(),
      Redacted: this.text(),
    };
    const value = own({ ...fields, ...derived }, name);
    return value === undefined ? undefined : fn([], () => value);
  }
}
