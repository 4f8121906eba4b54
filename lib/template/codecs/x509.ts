// Certificates and keys in PEM. Node makes keys and signs, but has no way to write a certificate.
import { createHash, createPublicKey, randomBytes, sign, X509Certificate, type KeyObject } from 'node:crypto';
import type { Extension, Extensions, Name, SubjectPublicKeyInfo, TBSCertificate } from '@peculiar/asn1-x509';
import type { OctetString as RawOctets, Sequence } from 'asn1js';
import { fail } from '../model/errors';

// This file is itself loaded only when a template makes a key or a certificate.
const { AsnConvert, OctetString } = require('@peculiar/asn1-schema') as typeof import('@peculiar/asn1-schema');
const x509 = require('@peculiar/asn1-x509') as typeof import('@peculiar/asn1-x509');
const asn1 = require('asn1js') as typeof import('asn1js');

export interface CertificateRequest {
  commonName: string;
  addresses: readonly string[];
  hosts: readonly string[];
  /** Milliseconds since 1970. */
  from: number;
  until: number;
  isAuthority: boolean;
  key: KeyObject;
  /** Left out, the certificate signs itself. */
  issuer?: { certificate: X509Certificate; key: KeyObject };
}

const COMMON_NAME = '2.5.4.3';

/** The signature algorithm and its hash, by the kind of key or its curve. */
const SIGNATURES = new Map<string | undefined, [id: string, hash: string | null]>([
  ['rsa', ['1.2.840.113549.1.1.11', 'sha256']],
  ['secp224r1', ['1.2.840.10045.4.3.2', 'sha256']],
  ['prime256v1', ['1.2.840.10045.4.3.2', 'sha256']],
  ['secp384r1', ['1.2.840.10045.4.3.3', 'sha384']],
  ['secp521r1', ['1.2.840.10045.4.3.4', 'sha512']],
  ['ed25519', ['1.3.101.112', null]],
]);

const arrayBuffer = (bytes: Uint8Array): ArrayBuffer => new Uint8Array(bytes).buffer;

function pem(label: string, der: ArrayBuffer): string {
  return `-----BEGIN ${label}-----\n${Buffer.from(der)
    .toString('base64')
    .replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}

function signatureOf(key: KeyObject): [id: string, hash: string | null] {
  const signature = SIGNATURES.get(key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType);
  return signature ?? fail(`a certificate needs an RSA, ECDSA or Ed25519 key, not ${key.asymmetricKeyType}`);
}

/** OpenSSL's traditional form, which Node does not export: version, parameters, public and private value. */
function dsaPem(key: KeyObject): string {
  const fields = (der: Uint8Array): Sequence['valueBlock']['value'] =>
    (asn1.fromBER(der).result as Sequence).valueBlock.value;
  const [, algorithm, secret] = fields(key.export({ type: 'pkcs8', format: 'der' }));
  const parameters = ((algorithm as Sequence).valueBlock.value[1] as Sequence).valueBlock.value;
  const values = [publicKeyInfo(key).subjectPublicKey, (secret as RawOctets).getValue()].map(
    (der) => asn1.fromBER(der).result,
  );
  return pem(
    'DSA PRIVATE KEY',
    new asn1.Sequence({ value: [new asn1.Integer({ value: 0 }), ...parameters, ...values] }).toBER(),
  );
}

/** In the form that Go writes for its kind. */
export function privateKeyPem(key: KeyObject): string {
  if (key.asymmetricKeyType === 'dsa') return dsaPem(key);
  const formats: Record<string, 'pkcs1' | 'sec1'> = { rsa: 'pkcs1', ec: 'sec1' };
  const type = formats[key.asymmetricKeyType ?? ''] ?? 'pkcs8';
  return key.export({ type, format: 'pem' }).toString();
}

function publicKeyInfo(key: KeyObject): SubjectPublicKeyInfo {
  return AsnConvert.parse(createPublicKey(key).export({ type: 'spki', format: 'der' }), x509.SubjectPublicKeyInfo);
}

function nameOf(commonName: string): Name {
  const printable = /^[A-Za-z\d '()+,./:=?-]*$/.test(commonName);
  const value = new x509.AttributeValue(printable ? { printableString: commonName } : { utf8String: commonName });
  const part = new x509.RelativeDistinguishedName([new x509.AttributeTypeAndValue({ type: COMMON_NAME, value })]);
  return new x509.Name(commonName ? [part] : []);
}

const extension = (extnID: string, value: unknown, critical = false): Extension =>
  new x509.Extension({ extnID, critical, extnValue: new OctetString(AsnConvert.serialize(value)) });

function extensionsOf(request: CertificateRequest, issuer?: TBSCertificate): Extensions {
  const { isAuthority, key, hosts, addresses, commonName } = request;
  const { digitalSignature, keyEncipherment, keyCertSign } = x509.KeyUsageFlags;
  const all = [
    extension(
      x509.id_ce_keyUsage,
      new x509.KeyUsage(digitalSignature | keyEncipherment | (isAuthority ? keyCertSign : 0)),
      true,
    ),
    extension(x509.id_ce_extKeyUsage, new x509.ExtendedKeyUsage([x509.id_kp_serverAuth, x509.id_kp_clientAuth])),
    extension(x509.id_ce_basicConstraints, new x509.BasicConstraints({ cA: isAuthority }), true),
  ];
  if (isAuthority) {
    const id = createHash('sha1')
      .update(Buffer.from(publicKeyInfo(key).subjectPublicKey))
      .digest();
    all.push(extension(x509.id_ce_subjectKeyIdentifier, new x509.SubjectKeyIdentifier(arrayBuffer(id))));
  }
  const issuerId = issuer?.extensions?.find(({ extnID }) => extnID === x509.id_ce_subjectKeyIdentifier);
  if (issuerId) {
    const keyIdentifier = AsnConvert.parse(issuerId.extnValue, x509.KeyIdentifier);
    all.push(extension(x509.id_ce_authorityKeyIdentifier, new x509.AuthorityKeyIdentifier({ keyIdentifier })));
  }
  const names = [...hosts.map((dNSName) => ({ dNSName })), ...addresses.map((iPAddress) => ({ iPAddress }))];
  if (names.length > 0) {
    const alternatives = new x509.SubjectAlternativeName(names.map((name) => new x509.GeneralName(name)));
    all.push(extension(x509.id_ce_subjectAltName, alternatives, !commonName));
  }
  return new x509.Extensions(all);
}

export function issueCertificate(request: CertificateRequest): string {
  const signer = request.issuer?.key ?? request.key;
  const [algorithm, hash] = signatureOf(signer);
  signatureOf(request.key);
  const signature = new x509.AlgorithmIdentifier({
    algorithm,
    ...(signer.asymmetricKeyType === 'rsa' && { parameters: null }),
  });
  const issuer = request.issuer && AsnConvert.parse(request.issuer.certificate.raw, x509.Certificate).tbsCertificate;
  const wholeSeconds = (milliseconds: number): Date => new Date(milliseconds - (milliseconds % 1000));
  const tbsCertificate = new x509.TBSCertificate({
    version: x509.Version.v3,
    // The leading byte keeps the number positive.
    serialNumber: arrayBuffer(Buffer.concat([Buffer.of(1), randomBytes(16)])),
    signature,
    issuer: issuer?.subject ?? nameOf(request.commonName),
    validity: new x509.Validity({ notBefore: wholeSeconds(request.from), notAfter: wholeSeconds(request.until) }),
    subject: nameOf(request.commonName),
    subjectPublicKeyInfo: publicKeyInfo(request.key),
    extensions: extensionsOf(request, issuer),
  });
  const signatureValue = arrayBuffer(sign(hash, Buffer.from(AsnConvert.serialize(tbsCertificate)), signer));
  return pem(
    'CERTIFICATE',
    AsnConvert.serialize(new x509.Certificate({ tbsCertificate, signatureAlgorithm: signature, signatureValue })),
  );
}
