// Finds a value in a structured file, without reprinting the file.
import { isUtf8 } from 'node:buffer';
import { DuatError } from '../../system/errors';
import { LimitError } from '../../system/files/read';
import { isRecord, parseJson, parseToml, parseYaml, valueAt } from '../../system/formats/data';
import { escapeRegExp } from '../../system/regexp';
import type { Dialect, Format, Slot } from './format';

export interface Syntax {
  parse(text: string, name: string): unknown;
  /** Matches all that looks like a value of this key: first what leads up to the value, then the value. */
  valuesOf(key: string): RegExp;
}

/** A pattern for a key. What is not ASCII may stand in the text as itself, as the bytes of UTF-8, or as an escape. */
const spellingsOf = (key: string): string =>
  escapeRegExp(key).replace(/[^\0-\x7f]/gu, (each) => String.raw`(?:${each}|${inUnits(each)}|(?:\\[uUx]\w{2,8}){1,2})`);

/** For JSON and TOML. */
export const quotedValuesOf = (key: string): RegExp =>
  new RegExp(String.raw`(${spellingsOf(key)}["']?\s{0,200}[:=]\s{0,200}(?:'''|"""|["']))([^"'\\\r\n]*)(?=["'])`, 'g');

const YAML_VERSION = String.raw`\w(?![\w.+-]*:\s)[\w.+-]*(?:@sha\d+:\w+)?`;

export const yamlValuesOf = (key: string, value = YAML_VERSION): RegExp =>
  new RegExp(
    String.raw`(${spellingsOf(key)}["']?[ \t]{0,200}:\s{1,200}(?:[&!]\S{0,200}[ \t]{1,200}){0,2}["']?)(${value}|(?<=["'])(?=["']))`,
    'g',
  );

/** A version file's text has one character for each byte of UTF-8, which matters where it holds a name or a path. */
const inUnits = (text: string): string => Buffer.from(text).toString('latin1');
export const pathInText = (path: string): string => inUnits(path.replaceAll('\\', '/'));

/** The reverse of `inUnits`. What is not UTF-8 stays: an escape or a UTF-16 file has given real characters already. */
export function fromUnits(text: string): string {
  return text.replace(/[\x80-\xff]+/g, (units) => {
    const bytes = Buffer.from(units, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : units;
  });
}

export const JSON_SYNTAX: Syntax = { parse: parseJson, valuesOf: quotedValuesOf };
export const TOML_SYNTAX: Syntax = { parse: parseToml, valuesOf: quotedValuesOf };
export const YAML_SYNTAX: Syntax = { parse: parseYaml, valuesOf: yamlValuesOf };

/** In Shift JIS, GBK and Big5 a character's second byte can be a backslash, which must not start an escape. */
export function parseAnyCodePage({ parse }: Pick<Syntax, 'parse'>, text: string, name: string): unknown {
  try {
    return parse(text, name);
  } catch (error) {
    if (!/[\x81-\xfe]\\/.test(text)) throw error;
    return parse(text.replace(/[\x81-\xfe][\x40-\xfe]/g, '__'), name);
  }
}

/** For files that nobody named. Templates and test fixtures are often broken on purpose, and belong to no build. */
export function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DuatError && !(error instanceof LimitError)) return undefined;
    throw error;
  }
}

export interface Probe {
  /** The parsed file, in which a token stands for each value that was matched. */
  document: unknown;
  /** For each value that is a token, its position in the file's text. */
  slotsOf(values: readonly unknown[], dialect: Dialect): Slot[];
  /** The same for one value. */
  placeOf(value: unknown): Omit<Slot, 'dialect'> | undefined;
  /** A string of the document as the file has it, whether or not a token stands for it. */
  textOf(value: unknown): string | undefined;
}

/**
 * Every value that `pattern` matches is swapped for a numbered token, and the format's real parser then tells where
 * each token sits. Comments, nested tables and look-alikes thus need no rules here. `isWanted` may spare values, given
 * what leads up to each.
 */
export function probe(
  syntax: Pick<Syntax, 'parse'>,
  pattern: RegExp,
  text: string,
  name: string,
  isWanted?: (lead: string, value: string) => boolean,
): Probe {
  const places = new Map<unknown, Omit<Slot, 'dialect'>>();
  const swapped = text.replace(pattern, (found, lead: string, value: string, index: number) => {
    if (isWanted?.(lead, value) === false) return found;
    const token = `slot${index}`;
    places.set(token, { start: index + lead.length, text: value });
    return lead + token;
  });
  return {
    document: parseAnyCodePage(syntax, swapped, name),
    placeOf: (value) => places.get(value),
    textOf: (value) => (typeof value === 'string' ? (places.get(value)?.text ?? value) : undefined),
    slotsOf: (values, dialect) =>
      [...new Set(values)].flatMap((value) => places.get(value) ?? []).map((place) => ({ ...place, dialect })),
  };
}

/** With a token for the value of each key that is named `version`. */
export const probeVersions = (syntax: Syntax, text: string, name: string): Probe =>
  probe(syntax, syntax.valuesOf('version'), text, name);

/** The slots under those of `paths` that exist. Each path ends in `version`. */
export function versionFields(syntax: Syntax, dialect: Dialect, ...paths: string[][]): Format['slots'] {
  return (text, name) => {
    const { document, slotsOf } = probeVersions(syntax, text, name);
    const values = paths.map((path) => valueAt(document, ...path));
    return slotsOf(values, dialect);
  };
}

/** What a path such as `a.b`, `list.0.b` or `list[0].b` leads to. A key may itself hold dots. */
export function valueAtDotted(data: unknown, path: string): unknown {
  if (!isRecord(data) && !Array.isArray(data)) return undefined;
  const dotted = path.replace(/\[(\d+)\]/g, '.$1');
  for (const [written, value] of Object.entries(data)) {
    const key = fromUnits(written);
    if (key === dotted) return value;
    const found = dotted.startsWith(`${key}.`) ? valueAtDotted(value, dotted.slice(key.length + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}
