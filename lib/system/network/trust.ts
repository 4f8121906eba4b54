// The certificate authorities that HTTPS trusts: Node's own, and the system's, found as Go finds them.
import { readdirSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import tls from 'node:tls';
import type { Context } from '../context';
import { reasonOf } from '../errors';
import { readNamed } from '../files/read';
import { platform } from '../host';

/** Where distributions keep their bundle. The first one that exists counts, unless SSL_CERT_FILE is set. */
const SYSTEM_FILES = [
  '/etc/ssl/certs/ca-certificates.crt', // Debian, Ubuntu, Alpine
  '/etc/pki/tls/certs/ca-bundle.crt', // Fedora
  '/etc/ssl/ca-bundle.pem', // openSUSE
  '/etc/pki/tls/cacert.pem', // OpenELEC
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem', // Red Hat
  '/etc/ssl/cert.pem', // Alpine, macOS
];

/** Every file in these counts, unless SSL_CERT_DIR is set. */
const SYSTEM_FOLDERS = ['/etc/ssl/certs', '/etc/pki/tls/certs'];

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** A system's own places are often missing or closed to this user, which is no error. */
function orNothing<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

const certificatesInFile = (path: string): string[] => readNamed(path).toString('latin1').match(CERTIFICATE) ?? [];

function certificatesInFolder(folder: string): string[] {
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    // Opening a pipe would wait for ever.
    return orNothing(() => (statSync(path).isFile() ? certificatesInFile(path) : []));
  });
}

/** The certificates at a path that the user named. Without any, a later failure would be hard to explain. */
function named(context: Context, variable: string, path: string, read: (path: string) => string[]): string[] {
  try {
    const certificates = read(resolve(context.cwd, path));
    if (certificates.length === 0) context.warn(`${variable} names ${path}, which holds no certificate in PEM form`);
    return certificates;
  } catch (error) {
    const reason = reasonOf(error instanceof Error ? (error.cause ?? error) : error);
    context.warn(`${variable} names ${path}, which cannot be read: ${reason}`);
    return [];
  }
}

function fromBundle(context: Context): string[] {
  const { SSL_CERT_FILE } = context.env;
  if (SSL_CERT_FILE) return named(context, 'SSL_CERT_FILE', SSL_CERT_FILE, certificatesInFile);
  for (const path of SYSTEM_FILES) {
    const certificates = orNothing(() => certificatesInFile(path));
    if (certificates.length > 0) return certificates;
  }
  return [];
}

function fromFolders(context: Context): string[] {
  const folders = context.env.SSL_CERT_DIR?.split(delimiter).filter(Boolean) ?? [];
  if (folders.length === 0) return SYSTEM_FOLDERS.flatMap((folder) => orNothing(() => certificatesInFolder(folder)));
  return folders.flatMap((folder) => named(context, 'SSL_CERT_DIR', folder, certificatesInFolder));
}

/** The stores of macOS and Windows are not files. Node reads them from version 22.15 on. */
function fromOperatingSystem(): string[] {
  if (platform !== 'darwin' && platform !== 'win32') return [];
  const { getCACertificates } = tls as { getCACertificates?: (type: 'system') => string[] };
  return orNothing(() => getCACertificates?.('system') ?? []);
}

/** Node drops its own list, and the file of NODE_EXTRA_CA_CERTS, as soon as it is given any other. */
function fromNode({ env: { NODE_EXTRA_CA_CERTS } }: Context): string[] {
  const extra = NODE_EXTRA_CA_CERTS ? orNothing(() => certificatesInFile(NODE_EXTRA_CA_CERTS)) : [];
  return [...tls.rootCertificates, ...extra];
}

/** Reads every authority. That takes tens of milliseconds, so keep the result. */
export function loadTrust(context: Context): tls.SecureContext {
  const all = [...fromBundle(context), ...fromFolders(context), ...fromOperatingSystem(), ...fromNode(context)];
  // The sources mostly repeat each other, with other line lengths, and parsing a certificate is the slow part.
  const unique = new Map(all.map((certificate) => [certificate.replace(/\s/g, ''), certificate]));
  context.debug(`trusting ${unique.size} certificate authorities`);
  // Each is given alone, so that a damaged one does not hide those after it.
  return tls.createSecureContext({ ca: [...unique.values()] });
}
