import { getSystemErrorMap } from 'node:util';

/** A failure whose message is written for the user. Any other error is a bug. */
export class DuatError extends Error {
  override name = 'DuatError';
}

/** The flags or arguments make no sense. */
export class UsageError extends DuatError {
  override name = 'UsageError';
}

/** A file could not be read or written. */
export class FileError extends DuatError {
  override name = 'FileError';
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** Why something failed, without the call and the path that Node adds to system errors. */
export function reasonOf(error: unknown): string {
  const { errno, message } = (error ?? {}) as { errno?: unknown; message?: unknown };
  const known = typeof errno === 'number' ? getSystemErrorMap().get(errno)?.[1] : undefined;
  return known ?? (typeof message === 'string' && message ? message : (codeOf(error) ?? String(error)));
}

/** Runs a file operation, and reports its failure as "cannot `action`: reason". */
export function attempt<T>(action: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (error instanceof DuatError || !codeOf(error)) throw error;
    const reason = codeOf(error) === 'EISDIR' ? 'it is a folder' : reasonOf(error);
    throw new FileError(`cannot ${action}: ${reason}`, { cause: error });
  }
}

/** Runs an operation for which the listed system errors just mean "no result". */
export function tolerate<T>(codes: readonly string[], operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (codes.includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** The start of a URL that is plainly a server with its port, and not a user with a password. */
const HOST_AND_PORT = /^(?:localhost|[\w-]+(?:\.[\w-]+)+|\[[\da-f:.]+\]):\d{1,5}[/?#]/i;

/** A URL, from after its `://`, without its user and password. */
export function withoutCredentials(address: string): string {
  const afterUser = address.replace(/^[^/]*@/, '');
  // Only a colon before the first "/" can start a password.
  if (!/^[^/[]*:/.test(address) || HOST_AND_PORT.test(afterUser)) return afterUser;
  // A password may hold any character, "/" too. The "@" before an image's digest does not end one.
  return address.replace(/^[^]*@(?!sha\d+:)/, '');
}

/** A token in a query may have any name, or none. */
function withoutQueryValues(address: string): string {
  return address.replace(/\?[^#"'<>]*/, (query) => query.replace(/(?<=[?&])([\w.-]{1,40}=)?[^&]+/g, '$1***'));
}

/** Hides the user, the password and the query's values of every URL in a text. */
export function redact(text: string): string {
  return text.replace(/(?<=:\/\/)(?:(?!:\/\/)\S)+/g, (address) => withoutQueryValues(withoutCredentials(address)));
}

/** `user:password@host` with no scheme. A package's `npm:name@1.0.0` and an image's `name:tag@sha256:…` are not that. */
const BARE_LOGIN = /(?<![^\s"'=,])(?!pkg:)[^\s"'=,:/]+:(?!\/\/)\S*@(?!sha\d+:)(?![\^~v]?\d+(?:\.\d+){0,2}(?![\w.]))/gi;

const LONGEST_PASSWORD = 4096;

/** Someone else's text, made short and safe to show inside a message. */
export function excerpt(text: string, length = 60): string {
  // A URL that is cut before its "@" would no longer be known to hold a password.
  const safe = redact(text.slice(0, length + LONGEST_PASSWORD)).replace(BARE_LOGIN, '***@');
  const line = safe.slice(0, length).replace(/[\0-\x1f\x7f-\x9f]+/g, ' ');
  return safe.length > length ? `${line}…` : line;
}

/** The first lines of what a program said on failing. Git puts its remedy below its reason. */
export const firstWords = (message: string): string =>
  redact(
    message
      .trim()
      .split(/\s*\n\s*/)
      .slice(0, 4)
      .join('\n'),
  );

/** A server's own words for a message, without the secrets that it may have echoed. */
export function quoteServer(text: string, secrets: Iterable<string | undefined> = []): string {
  let safe = text;
  for (const secret of secrets) if (secret && secret.length > 3) safe = safe.replaceAll(secret, '***');
  return excerpt(safe.trim(), 300);
}

/** Problems, one to a line, cut short where a reader would give up. */
export function listSome(lines: readonly string[], most = 10): string {
  return [...lines.slice(0, most), ...(lines.length > most ? [`and ${lines.length - most} more`] : [])].join('\n');
}

/** A few names on one line, with the others counted. */
export function nameSome(names: readonly string[], most = 3): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}
