// The functions of Go's template language itself, and those that Helm adds for composing templates.
import { show, showAll } from '../format/print';
import { printf } from '../format/printf';
import { isPrintable } from '../format/quote';
import { decode, decodeLossy, encode, hex, isRune } from '../model/bytes';
import { ANY, fn, printing, STRING, tolerant, variadic, type Functions } from '../model/callable';
import { fail } from '../model/errors';
import { percentEncode } from '../model/url';
import {
  GoObject,
  isDict,
  isInt,
  isList,
  isTrue,
  Missing,
  orNil,
  typeOf,
  type Callable,
  type Value,
} from '../model/value';

function itemAt(container: Value, key: Value): Value | Missing {
  if (isDict(container)) {
    if (typeof key !== 'string') fail(`index: a map's key must be a string, not ${typeOf(key)}`);
    const found = container.get(key);
    if (found !== undefined) return found;
    return container.element === 'string' ? '' : new Missing(key, container);
  }
  if (!isList(container) && typeof container !== 'string') fail(`index: ${typeOf(container)} has no items`);
  const place = key instanceof GoObject ? key.int : key;
  if (!isInt(place)) fail(`index: a position must be an integer, not ${typeOf(key)}`);
  if (place < 0 || place >= container.length) fail(`index ${place} is out of range; the length is ${container.length}`);
  return isList(container) ? (container[Number(place)] as Value) : container.charCodeAt(Number(place));
}

function lengthOf(value: Value): number {
  if (typeof value === 'string' || isList(value)) return value.length;
  return isDict(value) ? value.size : fail(`len: ${typeOf(value)} has no length`);
}

const escaper = (escape: (bytes: string) => string): Callable =>
  printing(variadic([], ANY, (values) => escape(showAll(values.map((value) => value ?? '<no value>')))));

const HTML: Record<string, string> = {
  '"': '&#34;',
  "'": '&#39;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\0': encode('\ufffd'),
};

function escapeForScript(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if ('\\\'"'.includes(character)) return `\\${character}`;
  return code > 0x7f && (isPrintable(character) || !isRune(code)) ? character : `\\u${hex(code, 4).toUpperCase()}`;
}

const raise = fn([STRING], (message) => fail(decodeLossy(message)));

export const builtins: Functions = {
  // Go's evaluator stops at the argument that decides, and so never calls these two. Handlebars does.
  and: tolerant(
    variadic([ANY], ANY, (first, others) => others.reduce((kept, next) => (isTrue(kept) ? next : kept), first)),
  ),
  or: tolerant(
    variadic([ANY], ANY, (first, others) => others.reduce((kept, next) => (isTrue(kept) ? kept : next), first)),
  ),
  not: tolerant(fn([ANY], (value) => !isTrue(value))),
  len: fn([ANY], lengthOf),
  index: variadic([ANY], ANY, (container, keys) => {
    if (container === null) fail('index: the value is missing or nil');
    return keys.reduce<Value | Missing>((value, key) => itemAt(orNil(value), key), container);
  }),
  call: variadic([], ANY, ([value = null]) => fail(`call: ${typeOf(value)} is not a function`)),
  print: printing(variadic([], ANY, showAll)),
  println: printing(variadic([], ANY, (values) => `${values.map(show).join(' ')}\n`)),
  printf: printing(variadic([STRING], ANY, printf)),
  html: escaper((bytes) => bytes.replace(/["'&<>\0]/g, (char) => HTML[char] ?? char)),
  js: escaper((bytes) => encode(decode(bytes).replace(/[\\'"<>&=]|[^ -\x7f]/gu, escapeForScript))),
  urlquery: escaper((bytes) => bytes.replace(/[^\w.~ -]/g, percentEncode).replaceAll(' ', '+')),

  fail: raise,
  RaiseError: raise,
  required: tolerant(
    fn([STRING, ANY], (message, value) => (value === null || value === '' ? fail(decodeLossy(message)) : value)),
  ),
  include: tolerant(
    fn([STRING, ANY], function (name, data) {
      return this.include(name, data);
    }),
  ),
  tpl: tolerant(
    fn([STRING, ANY], function (text, data) {
      return this.renderText(text, data);
    }),
  ),
};
