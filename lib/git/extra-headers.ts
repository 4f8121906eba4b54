// The headers that git would add to a request. CI systems give a checkout its credentials that way.
import { resolve } from 'node:path';
import type { Environment } from '../system/context';
import { readOptional } from '../system/files/read';
import { parseConfig, type Setting } from './config';
import type { Layout } from './layout';

/** Of the conditions for an included file, only a plain `gitdir:` is known here. actions/checkout writes that one. */
function includesFile(key: string, { gitDir }: Layout): boolean {
  const folder = /^includeif\.gitdir:(.+)\.path$/.exec(key)?.[1];
  if (folder === undefined) return key === 'include.path';
  const own = gitDir.replaceAll('\\', '/');
  return folder.endsWith('/') ? own.startsWith(folder) : own === folder;
}

function withIncluded(settings: readonly Setting[], layout: Layout): Setting[] {
  return settings.flatMap(([key, value]): Setting[] =>
    includesFile(key, layout) ? parseConfig(readOptional(resolve(layout.commonDir, value)) ?? '') : [[key, value]],
  );
}

function fromEnvironment(env: Environment): Setting[] {
  const settings: Setting[] = [];
  for (let i = 0; i < Number(env.GIT_CONFIG_COUNT) && env[`GIT_CONFIG_KEY_${i}`]; i++)
    settings.push([env[`GIT_CONFIG_KEY_${i}`] ?? '', env[`GIT_CONFIG_VALUE_${i}`] ?? '']);
  return settings;
}

/** Whether the URL in a setting's name covers `url`: the same origin, and whole parts of its path. */
function covers(scope: string, url: URL): boolean {
  if (!URL.canParse(scope)) return false;
  const { origin, pathname } = new URL(scope);
  return origin === url.origin && `${url.pathname}/`.startsWith(pathname.replace(/\/?$/, '/'));
}

/** The values of `http.extraHeader` for a URL, by their names in lower case. An empty value clears those before it. */
export function extraHeaders(
  settings: readonly Setting[],
  layout: Layout,
  env: Environment,
  url: URL,
): Record<string, string> {
  let headers: Record<string, string> = {};
  for (const [key, value] of [...withIncluded(settings, layout), ...fromEnvironment(env)]) {
    const match = /^http\.(?:(.+)\.)?extraheader$/i.exec(key);
    if (!match || (match[1] !== undefined && !covers(match[1], url))) continue;
    const [, name, text = ''] = /^([^:\s]+):\s*(.*)$/.exec(value) ?? [];
    headers = name ? { ...headers, [name.toLowerCase()]: text } : {};
  }
  return headers;
}
