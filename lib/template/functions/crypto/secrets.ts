// Random values, passwords and AES.
import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  randomBytes,
  randomInt,
  randomUUID,
  scryptSync,
} from 'node:crypto';
import { own } from '../../../system/collections';
import { decodeLossy, encode, fromBuffer, toBuffer } from '../../model/bytes';
import { fn, INT, INT64, STRING, type Functions } from '../../model/callable';
import { fail } from '../../model/errors';
import { checkBytes, checkItems } from '../../model/limits';
import { toInt, type Callable, type Int } from '../../model/value';
import { decodeBase64 } from '../text/encodings';

const PRINTABLE = fromBuffer(Buffer.from(Array.from({ length: 95 }, (_, i) => 32 + i)));

function randomText(allowed: RegExp): Callable {
  const alphabet = PRINTABLE.match(allowed) ?? [];
  return fn([INT], (length) => {
    checkItems(length);
    return Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join('');
  });
}

function randomBetween(least: Int, above: Int): Int {
  const span = BigInt(above) - BigInt(least);
  if (span <= 0n) fail(`randInt: ${above} is not above ${least}`);
  // With twice the bits that a span can have, the remainder's bias is too small to find.
  return toInt(BigInt(least) + (BigInt(`0x${randomBytes(16).toString('hex')}`) % span));
}

function shuffle(bytes: string): string {
  checkItems(bytes.length);
  const characters = [...decodeLossy(bytes)];
  for (let i = characters.length - 1; i > 0; i--) {
    const other = randomInt(i + 1);
    [characters[i], characters[other]] = [characters[other] as string, characters[i] as string];
  }
  return encode(characters.join(''));
}

function bcrypt(password: string): string {
  const { genSaltSync, hashSync } = require('bcryptjs') as typeof import('bcryptjs');
  return hashSync(decodeLossy(password), genSaltSync(10).replace('$2b$', '$2a$'));
}

const BLOCK = 16;

/** The password itself, cut or padded with zeros. */
const aesKey = (password: string): Buffer => Buffer.concat([toBuffer(password)], 32);

function encrypt(password: string, plain: string): string {
  checkBytes((plain.length * 4) / 3);
  const vector = randomBytes(BLOCK);
  const cipher = createCipheriv('aes-256-cbc', aesKey(password), vector);
  return plain && Buffer.concat([vector, cipher.update(toBuffer(plain)), cipher.final()]).toString('base64');
}

/** Like Sprig, this trusts the last byte for the length of the padding. */
function decrypt(password: string, text: string): string {
  if (!text) return '';
  const data = decodeBase64(text);
  if (data.length <= BLOCK || data.length % BLOCK) fail('decryptAES: the text is not whole AES blocks');
  const cipher = createDecipheriv('aes-256-cbc', aesKey(password), data.subarray(0, BLOCK)).setAutoPadding(false);
  const plain = cipher.update(data.subarray(BLOCK));
  const length = plain.length - (plain.at(-1) ?? 0);
  return length < 0 ? fail('decryptAES: the password is wrong') : fromBuffer(plain.subarray(0, length));
}

// The shapes and character classes of the Master Password algorithm.
const SHAPES: Record<string, string> = {
  maximum: 'anoxxxxxxxxxxxxxxxxx axxxxxxxxxxxxxxxxxno',
  long: [
    'Cvcv Cvcv Cvcv',
    'Cvcc Cvcv Cvcv',
    'Cvcv Cvcc Cvcv',
    'Cvcv Cvcv Cvcc',
    'Cvcc Cvcc Cvcv',
    'Cvcv Cvcc Cvcc',
    'Cvcc Cvcv Cvcc',
  ]
    .flatMap((syllables) =>
      [0, 1, 2].map((marked) =>
        syllables
          .split(' ')
          .map((part, i) => (i === marked ? `${part}no` : part))
          .join(''),
      ),
    )
    .join(' '),
  medium: 'CvcnoCvc CvcCvcno',
  short: 'Cvcn',
  basic: 'aaanaaan aannaaan aaannaaa',
  pin: 'nnnn',
};
const VOWELS = 'aeiou';
const CONSONANTS = 'bcdfghjklmnpqrstvwxyz';
const DIGITS = '0123456789';
const LETTERS = VOWELS.toUpperCase() + VOWELS + CONSONANTS.toUpperCase() + CONSONANTS;
const CLASSES: Record<string, string> = {
  v: VOWELS,
  c: CONSONANTS,
  C: CONSONANTS.toUpperCase(),
  a: LETTERS,
  n: DIGITS,
  o: "@&%?,=[]_:-+*$#!'^~;()/.",
  x: `${LETTERS}${DIGITS}!@#$%^&*()`,
};

function derivePassword(counter: number, kind: string, password: string, user: string, site: string): string {
  if (counter < 0) fail('derivePassword: the counter is negative');
  const shapes = own(SHAPES, kind)?.split(' ');
  if (!shapes) return `cannot find password template ${kind}`;
  const word = (number: number): Buffer => Buffer.from([24, 16, 8, 0].map((shift) => number >>> shift));
  const scoped = (name: string): Buffer =>
    Buffer.concat([toBuffer('com.lyndir.masterpassword'), word(name.length), toBuffer(name)]);
  const key = scryptSync(toBuffer(password), scoped(user), 64, { N: 32768, r: 8, p: 2, maxmem: 2 ** 26 });
  const seed = createHmac('sha256', key).update(scoped(site)).update(word(counter)).digest();
  const pick = (choices: ArrayLike<string>, place: number): string =>
    choices[seed.readUInt8(place) % choices.length] ?? '';
  return pick(shapes, 0).replace(/./g, (name, at: number) => pick(CLASSES[name] ?? '', at + 1));
}

export const secrets: Functions = {
  randAlpha: randomText(/[a-z]/gi),
  randAlphaNum: randomText(/[a-z\d]/gi),
  randNumeric: randomText(/\d/g),
  randAscii: randomText(/./g),
  randBytes: fn([INT], (count) => {
    checkBytes((count * 4) / 3);
    return count < 0 ? fail('randBytes: the count is negative') : randomBytes(count).toString('base64');
  }),
  randInt: fn([INT64, INT64], randomBetween),
  uuidv4: fn([], () => randomUUID()),
  shuffle: fn([STRING], shuffle),
  bcrypt: fn([STRING], bcrypt),
  htpasswd: fn([STRING, STRING], (user, password) =>
    user.includes(':') ? `invalid username: ${user}` : `${user}:${bcrypt(password)}`,
  ),
  derivePassword: fn([INT, STRING, STRING, STRING, STRING], derivePassword),
  encryptAES: fn([STRING, STRING], encrypt),
  decryptAES: fn([STRING, STRING], decrypt),
};
