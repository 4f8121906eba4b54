// What `docker login` and `podman login` have stored, and what GitLab passes in DOCKER_AUTH_CONFIG.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { homeFolder, type Context } from '../../system/context';
import { DuatError, excerpt } from '../../system/errors';
import { readNamed, statOf } from '../../system/files/read';
import { isRecord, jsonOrNothing, parseJson, textAt, valueAt } from '../../system/formats/data';
import { requireUnicode } from '../../system/formats/encoding';
import { currentUser } from '../../system/host';
import { silenceLimitMs } from '../../system/network/http';
import { capture } from '../../system/processes/capture';
import { ImageError } from '../errors';
import { hostOf, isDockerHub } from '../hosts';

export interface Credentials {
  user?: string;
  password?: string;
  /** An OAuth refresh token, which the token server exchanges. */
  identityToken?: string;
  /** A bearer token, sent as it is. */
  registryToken?: string;
}

/** Docker's config.json, or a file or variable of that format. */
interface LoginFile {
  name: string;
  config: unknown;
}

/** A way to get credentials. Of several, the one with the highest rank is tried first. */
interface Login {
  rank: number;
  read(): Promise<Credentials | undefined>;
}

/** The key under which Docker keeps Docker Hub's login. */
const DOCKER_HUB_KEY = 'https://index.docker.io/v1/';

/** An entry for the whole host. One for a path that leads to the repository ranks by that path's length. */
const RANK_OF_HOST = 0;
/** An entry for another path on the host. Docker ignores paths, and so uses it too. */
const RANK_OF_OTHER_PATH = -1;

const isSameHost = (key: string, host: string): boolean =>
  hostOf(key) === hostOf(host) || (isDockerHub(key) && isDockerHub(host));

function rankOf(key: string, repository: string): number {
  const path = key.replace(/^(?:https?:\/\/)?[^/]*\/?/i, '').replace(/\/$/, '');
  // Older versions of Docker stored the address of the API.
  if (/^(?:v[12])?$/.test(path)) return RANK_OF_HOST;
  return `${repository}/`.startsWith(`${path}/`) ? path.length : RANK_OF_OTHER_PATH;
}

/** The entries of a table that are for the host of `server`, the one spelled just so first. */
function entriesFor(table: unknown, server: string): [key: string, value: unknown][] {
  const entries = isRecord(table) ? Object.entries(table) : [];
  const exact = entries.filter(([key]) => key === server);
  const others = entries.filter(([key]) => key !== server && isSameHost(key, server));
  return [...exact, ...others];
}

/** The user and password in `user:password`, encoded as base64. */
export function decodeBasic(encoded: string): Credentials {
  const [, user, password] = /^([^:]*):([^]*)$/.exec(Buffer.from(encoded, 'base64').toString()) ?? [];
  return { user, password: password?.replace(/\r?\n$/, '') };
}

function storedCredentials(entry: unknown): Credentials | undefined {
  const encoded = textAt(entry, 'auth');
  const stored: Credentials = {
    ...(encoded ? decodeBasic(encoded) : { user: textAt(entry, 'username'), password: textAt(entry, 'password') }),
    identityToken: textAt(entry, 'identitytoken'),
    registryToken: textAt(entry, 'registrytoken'),
  };
  return Object.values(stored).some(Boolean) ? stored : undefined;
}

/** A helper that fails costs a warning: the registry may well answer without credentials. */
async function askHelper(
  context: Context,
  file: LoginFile,
  helper: string,
  server: string,
): Promise<Credentials | undefined> {
  const program = `docker-credential-${helper}`;
  if (!/^[\w.-]+$/.test(helper))
    throw new ImageError(`"${excerpt(helper)}" in ${file.name} is no name of a credential helper`);
  const result = await capture(program, ['get'], {
    cwd: context.cwd,
    env: context.env,
    input: server,
    timeoutMs: silenceLimitMs(context),
  });
  if (!result) {
    context.warn(`${program}, which ${file.name} names, is not installed`);
    return undefined;
  }
  const answer = result.status === 0 ? jsonOrNothing(result.stdout) : undefined;
  const user = textAt(answer, 'Username');
  const secret = textAt(answer, 'Secret');
  if (secret) return user === '<token>' ? { identityToken: secret } : { user, password: secret };
  // Its output is not shown, as it may hold a secret.
  if (!answer && !/credentials not found/i.test(result.stdout + result.stderr))
    context.warn(`${program} gave no credentials for ${server}; try "echo ${server} | ${program} get"`);
  return undefined;
}

function readConfig(path: string): unknown {
  if (!statOf(path)) return undefined;
  return parseJson(requireUnicode(readNamed(path), path).trim() || '{}', path);
}

/**
 * In the order in which they count. Only a broken config.json is an error: the others may be meant for other programs.
 */
function loginFiles(context: Context): LoginFile[] {
  const { cwd, env } = context;
  const home = homeFolder(env);
  const dockerFolder = env.DOCKER_CONFIG || (home && join(home, '.docker'));
  const configFolder = env.XDG_CONFIG_HOME || (home && join(home, '.config'));
  const files: LoginFile[] = [];
  function addIfReadable(name: string, read: () => unknown): void {
    try {
      files.push({ name, config: read() });
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      context.warn(`some logins are not read: ${error.message}`);
    }
  }

  if (dockerFolder)
    files.push({ name: "Docker's config.json", config: readConfig(resolve(cwd, dockerFolder, 'config.json')) });
  const inVariable = env.DOCKER_AUTH_CONFIG?.trim();
  if (inVariable) addIfReadable('DOCKER_AUTH_CONFIG', () => parseJson(inVariable, 'DOCKER_AUTH_CONFIG'));
  const podmanFiles = [
    env.REGISTRY_AUTH_FILE,
    env.XDG_RUNTIME_DIR ? join(env.XDG_RUNTIME_DIR, 'containers/auth.json') : podmanFileWithoutSession(context),
    configFolder && join(configFolder, 'containers/auth.json'),
  ];
  for (const path of podmanFiles) if (path) addIfReadable(path, () => readConfig(resolve(cwd, path)));
  return files;
}

/** Where podman keeps logins when no user has logged in to the machine, as in a CI job's container. */
function podmanFileWithoutSession(context: Context): string | undefined {
  const path = `/run/containers/${currentUser(context).id}/auth.json`;
  // That folder is often closed to users, which is no reason for a warning.
  return existsSync(path) ? path : undefined;
}

function loginsIn(context: Context, file: LoginFile, server: string, repository: string): Login[] {
  const logins: Login[] = [];
  const [forHost] = entriesFor(valueAt(file.config, 'credHelpers'), server);
  const helper = forHost ? textAt(forHost[1]) : textAt(file.config, 'credsStore');
  if (helper) logins.push({ rank: RANK_OF_HOST, read: () => askHelper(context, file, helper, server) });
  for (const [key, entry] of entriesFor(valueAt(file.config, 'auths'), server))
    logins.push({ rank: rankOf(key, repository), read: async () => storedCredentials(entry) });
  return logins;
}

export async function findCredentials(
  context: Context,
  host: string,
  repository: string,
): Promise<Credentials | undefined> {
  const server = isDockerHub(host) ? DOCKER_HUB_KEY : host;
  const logins = loginFiles(context).flatMap((file) => loginsIn(context, file, server, repository));
  for (const login of logins.sort((a, b) => b.rank - a.rank)) {
    const credentials = await login.read();
    if (credentials) return credentials;
  }
  return undefined;
}
