// What `docker login` has stored.
import { join, resolve } from 'node:path';
import { capture } from '../../system/capture';
import type { Context } from '../../system/context';
import { isRecord, jsonOrNothing, parseJson, textAt, valueAt } from '../../system/data';
import { requireUnicode } from '../../system/encoding';
import { excerpt } from '../../system/errors';
import { silenceLimitMs } from '../../system/http';
import { readBytes, statOf } from '../../system/read';
import { ImageError } from '../errors';

export interface Credentials {
  user?: string;
  password?: string;
  /** An OAuth refresh token, which the token server exchanges. */
  identityToken?: string;
  /** A bearer token, sent as it is. */
  registryToken?: string;
}

const hostOf = (key: string): string =>
  key
    .replace(/^https?:\/\//i, '')
    .replace(/\/.*/, '')
    .toLowerCase();

/** Docker keeps an entry under the bare host or, from older versions, under a URL. */
function entryFor(table: unknown, server: string): unknown {
  if (!isRecord(table)) return undefined;
  const alike = (key: string): boolean =>
    hostOf(key).replace(/^index\.(?=docker\.io$)/, '') === hostOf(server).replace(/^index\.(?=docker\.io$)/, '');
  return valueAt(table, server) ?? Object.entries(table).find(([key]) => alike(key))?.[1];
}

/** The user and password in `user:password`, encoded as base64. */
export function decodeBasic(encoded: string): Credentials {
  const [, user, password] = /^([^:]*):([^]*)$/.exec(Buffer.from(encoded, 'base64').toString()) ?? [];
  return { user, password: password?.replace(/\r?\n$/, '') };
}

/** A helper that fails costs a warning: the registry may well answer without credentials. */
async function askHelper(context: Context, helper: string, server: string): Promise<Credentials | undefined> {
  const program = `docker-credential-${helper}`;
  if (!/^[\w.-]+$/.test(helper))
    throw new ImageError(`"${excerpt(helper)}" in Docker's config.json is no name of a credential helper`);
  const result = await capture(program, ['get'], {
    cwd: context.cwd,
    env: context.env,
    input: server,
    timeoutMs: silenceLimitMs(context),
  });
  const answer = result?.status === 0 ? jsonOrNothing(result.stdout) : undefined;
  const [user, secret] = [textAt(answer, 'Username'), textAt(answer, 'Secret')];
  if (secret) return user === '<token>' ? { identityToken: secret } : { user, password: secret };
  if (!result) context.warn(`${program}, which Docker's config.json names, is not installed`);
  // Its output is not shown, as it may hold a secret.
  else if (!answer && !/credentials not found/i.test(result.stdout + result.stderr))
    context.warn(`${program} gave no credentials for ${server}; try "echo ${server} | ${program} get"`);
  return undefined;
}

export async function dockerCredentials(context: Context, server: string): Promise<Credentials | undefined> {
  const { cwd, env } = context;
  const home = env.HOME || env.USERPROFILE;
  const folder = env.DOCKER_CONFIG || (home && join(home, '.docker'));
  const path = folder && resolve(cwd, folder, 'config.json');
  if (!path || !statOf(path)) return undefined;
  const config = parseJson(requireUnicode(readBytes(path), path).trim() || '{}', path);
  const helper = entryFor(valueAt(config, 'credHelpers'), server) ?? valueAt(config, 'credsStore');
  const helped = typeof helper === 'string' && helper ? await askHelper(context, helper, server) : undefined;
  if (helped) return helped;
  const entry = entryFor(valueAt(config, 'auths'), server);
  const encoded = textAt(entry, 'auth');
  const stored: Credentials = {
    ...(encoded ? decodeBasic(encoded) : { user: textAt(entry, 'username'), password: textAt(entry, 'password') }),
    identityToken: textAt(entry, 'identitytoken'),
    registryToken: textAt(entry, 'registrytoken'),
  };
  return Object.values(stored).some(Boolean) ? stored : undefined;
}
