// How a request reaches its server: directly or through a proxy, and trusting whom.
import { Agent as PlainAgent } from 'node:http';
import { Agent as SecureAgent } from 'node:https';
import type { SecureContext } from 'node:tls';
import type { Context } from '../context';
import { lazy } from '../lazy';
import { loadTrust } from './trust';

interface Route {
  agent: PlainAgent;
  secureContext?: SecureContext;
}

/** A connection is kept this long for the next request. Each request sets a time limit of its own. */
const POOLING = { keepAlive: true, timeout: 5000 };

const plainAgent = lazy(() => new PlainAgent(POOLING));

/** By the settings that decide whom they trust: a connection that one accepted must not serve another. */
const secureRoutes = new Map<string, Required<Route>>();

function secureRoute(context: Context): Required<Route> {
  const { SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS } = context.env;
  const settings = JSON.stringify([SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS]);
  const route = secureRoutes.get(settings) ?? { agent: new SecureAgent(POOLING), secureContext: loadTrust(context) };
  secureRoutes.set(settings, route);
  return route;
}

/** `signal` ends a connection to the proxy that is still being set up. */
export function routeTo(context: Context, url: URL, proxy: URL | undefined, signal: AbortSignal): Route {
  const isSecure = url.protocol === 'https:';
  if (!proxy) return isSecure ? secureRoute(context) : { agent: plainAgent() };
  const needsTrust = isSecure || proxy.protocol === 'https:';
  const secureContext = needsTrust ? secureRoute(context).secureContext : undefined;
  if (isSecure) {
    const { HttpsProxyAgent } = require('https-proxy-agent') as typeof import('https-proxy-agent');
    return { agent: new HttpsProxyAgent(proxy, { signal, secureContext }), secureContext };
  }
  const { HttpProxyAgent } = require('http-proxy-agent') as typeof import('http-proxy-agent');
  return { agent: new HttpProxyAgent(proxy, { signal, secureContext }) };
}
