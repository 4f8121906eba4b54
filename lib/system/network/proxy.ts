import { BlockList, isIP } from 'node:net';
import type { Environment } from '../context';
import { DuatError } from '../errors';

const bare = (hostname: string): string => hostname.replace(/^\[|\]$/g, '').toLowerCase();

export function isLoopback(hostname: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1)$/.test(bare(hostname));
}

function inSubnet(host: string, network: string, bits: number): boolean {
  const family = isIP(network);
  if (!family || isIP(host) !== family || bits > (family === 4 ? 32 : 128)) return false;
  const list = new BlockList();
  list.addSubnet(network, bits, family === 4 ? 'ipv4' : 'ipv6');
  return list.check(host, family === 4 ? 'ipv4' : 'ipv6');
}

/** Whether one entry of NO_PROXY covers a URL: `*`, a domain with its subdomains, an address or a subnet. */
function exempts(entry: string, url: URL): boolean {
  const host = bare(url.hostname);
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (network) return inSubnet(host, network, Number(bits));
  const [, name = entry, port] = (isIP(entry) ? null : /^(.+):(\d+)$/.exec(entry)) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const domain = bare(name).replace(/^\*?\./, '');
  return domain === '*' || host === domain || host.endsWith(`.${domain}`);
}

export const proxyVariable = (url: URL): string => (url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY');

/** The proxy that the environment sets for a URL. As in Go, loopback is always reached directly. */
export function proxyFor(url: URL, env: Environment): URL | undefined {
  const name = proxyVariable(url);
  const proxy = env[name] || env[name.toLowerCase()];
  const exempt = (env.NO_PROXY || env.no_proxy || '').split(/[\s,]+/).filter(Boolean);
  if (!proxy || isLoopback(url.hostname) || exempt.some((entry) => exempts(entry, url))) return undefined;
  const address = proxy.includes('://') ? proxy : `http://${proxy}`;
  // Part of the password would be taken for the proxy's host.
  if (/:\/\/[^/?#]*[/?#].*@/.test(address))
    throw new DuatError(`the password in ${name} holds "/", "?" or "#"; write those as %2F, %3F and %23`);
  if (!/^https?:/i.test(address) || !URL.canParse(address)) throw new DuatError(`${name} is not an HTTP or HTTPS URL`);
  return new URL(address);
}
