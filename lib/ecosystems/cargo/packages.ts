// Cargo.toml.
import { dirname, join } from 'node:path';
import { statOf } from '../../system/files/read';
import { entriesAt, isText, parseToml, textAt, valueAt } from '../../system/formats/data';
import type { PackageRules } from '../ecosystem';
import { lineOf, type PackageManifest } from '../manifest';
import { readCargoLock } from './lock';

/** Cargo leaves one of these in a crate that it unpacked or vendored. */
const MARKS = ['.cargo-ok', '.cargo-checksum.json'];

function readCargoToml(text: string, path: string): PackageManifest[] {
  const data = parseToml(text, path);
  const field = (key: string): string | undefined =>
    textAt(data, 'package', key) ?? textAt(data, 'workspace', 'package', key);
  const home = dirname(path);
  const isFetched = (entry: unknown): boolean => !valueAt(entry, 'path') && !valueAt(entry, 'optional');
  const needs = entriesAt(data, 'dependencies').filter(([, entry]) => isFetched(entry));
  return [
    {
      type: 'cargo',
      name: field('name'),
      version: field('version'),
      home,
      isInstalled: MARKS.some((mark) => statOf(join(home, mark))) || undefined,
      needs: needs.map(([key, entry]) => textAt(entry, 'package') ?? key),
      isPrivate: valueAt(data, 'package', 'publish') === false,
      declared: [[field('license')].filter(isText)],
      licenseFiles: [field('license-file')].filter(isText),
      line: lineOf(text, /^[ \t]*license\b/m),
    },
  ];
}

export const rules: PackageRules = {
  type: 'cargo',
  manifests: [[/\/Cargo\.toml$/i, readCargoToml]],
  locks: { 'Cargo.lock': readCargoLock },
  lockCommand: '"cargo fetch"',
  // The last one marks what a build has left.
  holdsInstalled: (_, has) => [...MARKS, '.rustc_info.json'].some(has),
};
