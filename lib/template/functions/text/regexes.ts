// Regular expressions through RE2, whose time is linear in the text whatever the pattern.
import type { Matcher, RE2JS } from 're2js';
import { reasonOf } from '../../../system/errors';
import { escapeRegExp } from '../../../system/regexp';
import { decode, decodeLossy, encode, isUtf8 } from '../../model/bytes';
import { fn, INT, STRING, withMustNames, type Functions } from '../../model/callable';
import { cite, fail, orElse } from '../../model/errors';
import { checkBytes, checkItems, RenderLimitError } from '../../model/limits';
import { listOf, nilList, type List } from '../../model/value';

const MAX_PATTERN_BYTES = 65_536;
const MAX_KEPT = 200;

const compiled = new Map<string, RE2JS>();

/** Go lets two groups share a name and re2js does not, so a repeated one gets this and a number added. */
const REPEATED = /__repeat\d+$/;

function compileText(pattern: string, repeats = 0): RE2JS {
  const { RE2JS, RE2JSException } = require('re2js') as typeof import('re2js');
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    const name = /duplicate capture group name: `(\w+)`/.exec(reasonOf(error))?.[1];
    if (!name || repeats > 100) fail(reasonOf(error));
    const end = pattern.lastIndexOf(`<${name}>`) + name.length + 1;
    return compileText(`${pattern.slice(0, end)}__repeat${repeats}${pattern.slice(end)}`, repeats + 1);
  }
}

function compile(pattern: string): RE2JS {
  if (pattern.length > MAX_PATTERN_BYTES)
    throw new RenderLimitError(`a regular expression exceeds the limit of ${MAX_PATTERN_BYTES / 1024} KiB`);
  if (!isUtf8(pattern)) fail(`the regular expression ${cite(pattern)} is not UTF-8`);
  const regex = compiled.get(pattern) ?? compileText(decode(pattern));
  if (compiled.size === MAX_KEPT) compiled.clear();
  compiled.set(pattern, regex);
  return regex;
}

/**
 * Each match in turn, at most `most` unless that is negative. As in Go, an empty one right after another is skipped.
 */
function* matches(regex: RE2JS, bytes: string, most = -1): Generator<Matcher> {
  const matcher = regex.matcher(decodeLossy(bytes));
  for (let count = 0, lastEnd = -1; count !== most && matcher.find(); lastEnd = matcher.end()) {
    if (matcher.end() === lastEnd) continue;
    checkItems(++count);
    yield matcher;
  }
}

function findAll(pattern: string, bytes: string, most: number): List {
  const text = decode(bytes);
  const found = Array.from(matches(compile(pattern), bytes, most), (match) =>
    encode(text.slice(match.start(), match.end())),
  );
  return found.length > 0 ? listOf('string', found) : nilList('string');
}

function split(pattern: string, bytes: string, most: number): List {
  const regex = compile(pattern);
  const text = decode(bytes);
  if (most === 0) return nilList('string');
  if (pattern && !text) return listOf('string', ['']);
  const parts: string[] = [];
  let start = 0;
  let lastMatch = 0;
  for (const match of matches(regex, bytes, most)) {
    if (parts.length === most - 1) break;
    lastMatch = match.start();
    if (match.end() > 0) parts.push(text.slice(start, lastMatch));
    start = match.end();
  }
  if (lastMatch !== text.length) parts.push(text.slice(start));
  return listOf('string', parts.map(encode));
}

const REFERENCE = /\$(?:\$|([\p{L}\p{Nd}_]+)|\{([\p{L}\p{Nd}_]+)\})/gu;

/** With `expands`, `$1` and `${name}` in the replacement stand for groups. */
function replaceAll(pattern: string, bytes: string, replacement: string, expands: boolean): string {
  const regex = compile(pattern);
  const text = decode(bytes);
  const template = decode(replacement);
  const named = Object.entries(regex.namedGroups()).sort((a, b) => a[1] - b[1]);
  function group(match: Matcher, name: string): string {
    const byName = (): number | undefined =>
      named.find(([given, i]) => given.replace(REPEATED, '') === name && match.start(i) >= 0)?.[1];
    const number = /^(?:0|[1-9]\d{0,8})$/.test(name) ? Number(name) : byName();
    return number === undefined || number > regex.groupCount()
      ? ''
      : text.slice(match.start(number), match.end(number));
  }
  let result = '';
  let done = 0;
  for (const match of matches(regex, bytes)) {
    const expand = (whole: string, bare?: string, braced?: string): string =>
      whole === '$$' ? '$' : group(match, bare ?? braced ?? '');
    result += text.slice(done, match.start()) + (expands ? template.replace(REFERENCE, expand) : template);
    done = match.end();
    checkBytes(result.length);
  }
  return encode(result + text.slice(done));
}

const test = (pattern: string, bytes: string): boolean => compile(pattern).test(decodeLossy(bytes));

export const regexes: Functions = {
  regexMatch: fn([STRING, STRING], (pattern, text) => orElse(() => test(pattern, text), false)),
  mustRegexMatch: fn([STRING, STRING], test),
  regexQuoteMeta: fn([STRING], escapeRegExp),
  ...withMustNames({
    regexFind: fn([STRING, STRING], (pattern, text) => findAll(pattern, text, 1)[0] ?? ''),
    regexFindAll: fn([STRING, STRING, INT], findAll),
    regexSplit: fn([STRING, STRING, INT], split),
    regexReplaceAll: fn([STRING, STRING, STRING], (pattern, text, replacement) =>
      replaceAll(pattern, text, replacement, true),
    ),
    regexReplaceAllLiteral: fn([STRING, STRING, STRING], (pattern, text, replacement) =>
      replaceAll(pattern, text, replacement, false),
    ),
  }),
};
