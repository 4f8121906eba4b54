// What package.json, Cargo.toml and pyproject.toml declare.
import { basename } from 'node:path';
import { listAt, parseJson, parseToml, textAt, valueAt } from '../../system/data';
import { lineAt } from '../../system/encoding';
import { gnuFamily } from '../catalog';
import { detect } from '../detect';
import { formatExpression, parseExpression } from '../expression';
import { statement, UNKNOWN, type Statement } from '../findings';
import { kindOf } from './kinds';

export interface Manifest {
  name?: string;
  version?: string;
  statements: Statement[];
  /** Files that it names as its licence, relative to itself. */
  files: string[];
}

interface Fields extends Pick<Manifest, 'name' | 'version' | 'files'> {
  /** Alternatives, when there are several. */
  declared: (string | undefined)[];
}

function npmFields(text: string, name: string): Fields {
  const data = parseJson(text, name);
  const entries = [valueAt(data, 'license') ?? valueAt(data, 'licence') ?? valueAt(data, 'licenses')].flat();
  const declared = entries.map((entry) => textAt(entry) ?? textAt(entry, 'type'));
  const file = /^see licen[sc]e in (.+)/i.exec(declared[0] ?? '')?.[1];
  return {
    name: textAt(data, 'name'),
    version: textAt(data, 'version'),
    declared: file ? [] : declared,
    files: file ? [file.trim()] : [],
  };
}

function tomlFields(text: string, name: string): Fields {
  const data = parseToml(text, name);
  const tables = [['package'], ['workspace', 'package'], ['project'], ['tool', 'poetry']].map((path) =>
    valueAt(data, ...path),
  );
  const first = (...path: string[]): string | undefined => tables.map((table) => textAt(table, ...path)).find(Boolean);
  const declared = first('license') ?? first('license', 'text');
  const listed = tables
    .flatMap((table) => listAt(table, 'license-files'))
    .map(String)
    .filter((path) => !/[*?[]/.test(path) && kindOf(path) !== 'legal');
  const files = [first('license-file') ?? first('license', 'file') ?? [], listed].flat();
  const classifiers = tables
    .flatMap((table) => listAt(table, 'classifiers'))
    .flatMap((entry) => /^License :: (?:.* :: )?(?!OSI Approved$)(.+)/.exec(String(entry))?.[1] ?? []);
  return {
    name: first('name'),
    version: first('version'),
    declared: declared || files.length > 0 ? [declared] : classifiers,
    files,
  };
}

/** A field holds an expression or, in older packages, a name or even the whole text. */
function expressionOf(declared: string): string | undefined {
  const parsed =
    parseExpression(declared) ??
    parseExpression(
      detect(declared, 'section')
        .filter(({ changes, guessed = [] }) => changes.length === 0 && guessed.every(gnuFamily))
        .map(({ expression }) => `(${expression})`)
        .join(' AND '),
    );
  return parsed && formatExpression(parsed);
}

export function readManifest(text: string, path: string): Manifest {
  const { declared, ...about } = (/\.json$/i.test(basename(path)) ? npmFields : tomlFields)(text, path);
  const given = declared.filter((entry) => entry !== undefined).slice(0, 100);
  const known = parseExpression(
    given
      .flatMap((entry) => expressionOf(entry) ?? [])
      .map((expression) => `(${expression})`)
      .join(' OR '),
  );
  const line = lineAt(text, Math.max(0, text.search(/"licen[sc]es?"\s*:|^[ \t]*license\b|["']License ::/m)));
  const expression = known ? formatExpression(known) : UNKNOWN;
  // "BSD" only fails to say which, and the licence file beside it does; "UNLICENSED" means what it says.
  const vague = !known && !given.some((entry) => /unlicensed|proprietary|commercial|private/i.test(entry));
  return {
    ...about,
    statements:
      given.length > 0 ? [{ ...statement('declaration', expression, line), guessed: vague ? [UNKNOWN] : [] }] : [],
  };
}
