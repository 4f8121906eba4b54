// Private keys and X.509 certificates.
import { createPrivateKey, generateKeyPairSync, X509Certificate, type KeyObject } from 'node:crypto';
import { isIP } from 'node:net';
import { own } from '../../../system/collections';
import type { CertificateRequest } from '../../codecs/x509';
import { show } from '../../format/print';
import { decodeLossy, fromBuffer, isAscii } from '../../model/bytes';
import { fn, INT, LIST, STRING, type Functions } from '../../model/callable';
import { cite, fail } from '../../model/errors';
import { dictOf, GoObject, type Callable, type List, type Param, type CallScope, type Value } from '../../model/value';
import { decodeBase64 } from '../text/encodings';

const x509 = (): typeof import('../../codecs/x509') =>
  require('../../codecs/x509') as typeof import('../../codecs/x509');

/** Go's durations end here, at about 292 years. */
const MAX_DAYS = 106_751;

class Certificate extends GoObject {
  readonly type = 'sprig.certificate';

  constructor(readonly fields: { Cert: string; Key: string }) {
    super();
  }

  text(): string {
    return `{${this.fields.Cert} ${this.fields.Key}}`;
  }

  override plain(): Value {
    return dictOf(this.fields);
  }

  member(name: string): Callable | undefined {
    const value = own(this.fields, name);
    return value === undefined ? undefined : fn([], () => value);
  }
}

const CERTIFICATE: Param<Certificate> = {
  type: 'a certificate',
  accept: (v) => (v instanceof Certificate ? v : undefined),
};

const rsaKey = (modulusLength = 2048): KeyObject => generateKeyPairSync('rsa', { modulusLength }).privateKey;

const KEY_MAKERS: Record<string, () => KeyObject> = {
  rsa: () => rsaKey(4096),
  dsa: () => generateKeyPairSync('dsa', { modulusLength: 2048, divisorLength: 256 }).privateKey,
  ecdsa: () => generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey,
  ed25519: () => generateKeyPairSync('ed25519').privateKey,
};

function parsed<T>(what: string, parse: () => T): T {
  try {
    return parse();
  } catch {
    return fail(`that is not ${what} in PEM form`);
  }
}

// An empty passphrase keeps OpenSSL from asking for one on the terminal.
const readKey = (key: string): KeyObject =>
  parsed('an unencrypted private key', () => createPrivateKey({ key, passphrase: '' }));

const readCertificate = (pem: string): X509Certificate => parsed('a certificate', () => new X509Certificate(pem));

function authorityOf({ fields }: Certificate): CertificateRequest['issuer'] {
  const certificate = readCertificate(fields.Cert);
  const key = readKey(fields.Key);
  return certificate.checkPrivateKey(key)
    ? { certificate, key }
    : fail("the authority's key does not match its certificate");
}

function namesIn(list: List, what: string, fits: (name: string) => boolean): string[] {
  return list.map((name) =>
    typeof name === 'string' && fits(name) ? name : fail(`${cite(show(name))} is not ${what}`),
  );
}

interface Extras {
  key?: string;
  authority?: Certificate;
  isAuthority?: true;
}

function issue(
  scope: CallScope,
  name: string,
  addresses: List,
  hosts: List,
  days: number,
  extras: Extras,
): Certificate {
  if (Math.abs(days) > MAX_DAYS) fail(`a certificate cannot last more than ${MAX_DAYS} days`);
  const from = scope.context.now();
  const request = {
    commonName: decodeLossy(name),
    addresses: namesIn(addresses, 'an IP address', (address) => isIP(address) > 0 && !address.includes('%')),
    hosts: namesIn(hosts, 'a DNS name in ASCII', isAscii),
    from,
    until: from + days * 86_400_000,
    isAuthority: extras.isAuthority ?? false,
    issuer: extras.authority && authorityOf(extras.authority),
    key: extras.key === undefined ? rsaKey() : readKey(extras.key),
  };
  return new Certificate({ Cert: x509().issueCertificate(request), Key: x509().privateKeyPem(request.key) });
}

function authority(this: CallScope, name: string, days: number, key?: string): Certificate {
  return issue(this, name, [], [], days, { key, isAuthority: true });
}

function selfSigned(
  this: CallScope,
  name: string,
  addresses: List,
  hosts: List,
  days: number,
  key?: string,
): Certificate {
  return issue(this, name, addresses, hosts, days, { key });
}

function signed(
  this: CallScope,
  name: string,
  addresses: List,
  hosts: List,
  days: number,
  by: Certificate,
  key?: string,
): Certificate {
  return issue(this, name, addresses, hosts, days, { key, authority: by });
}

export const certificates: Functions = {
  genPrivateKey: fn([STRING], (kind) => {
    const make = own(KEY_MAKERS, kind || 'rsa');
    return make ? x509().privateKeyPem(make()) : `Unknown type ${kind}`;
  }),
  buildCustomCert: fn([STRING, STRING], (certificate, key) => {
    const fields = { Cert: fromBuffer(decodeBase64(certificate)), Key: fromBuffer(decodeBase64(key)) };
    readCertificate(fields.Cert);
    readKey(fields.Key);
    return new Certificate(fields);
  }),
  genCA: fn([STRING, INT], authority),
  genCAWithKey: fn([STRING, INT, STRING], authority),
  genSelfSignedCert: fn([STRING, LIST, LIST, INT], selfSigned),
  genSelfSignedCertWithKey: fn([STRING, LIST, LIST, INT, STRING], selfSigned),
  genSignedCert: fn([STRING, LIST, LIST, INT, CERTIFICATE], signed),
  genSignedCertWithKey: fn([STRING, LIST, LIST, INT, CERTIFICATE, STRING], signed),
};
