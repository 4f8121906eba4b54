// package.json.
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { entriesAt, parseJson, textAt, valueAt } from '../../system/formats/data';
import { isText, lineOf, type Manifest } from './manifest';

const INSTALLED = /(?:^|[/\\])node_modules[/\\]((?:@[^/\\]+[/\\])?[^/\\.@][^/\\]*)$/;

/** What the place of a folder says, which is all there is when its manifest cannot be read. */
export function npmPackageAt(home: string): Manifest {
  const name = INSTALLED.exec(home)?.[1]?.replace('\\', '/');
  // A workspace's own packages are linked into node_modules.
  const isInstalled = name === undefined ? undefined : realpathSync.native(home).includes('node_modules');
  return { type: 'npm', name, home, isInstalled, declared: [], line: 1 };
}

/** For a package.json, or a lock's copy of one. */
export function licensesDeclaredBy(data: unknown): string[] {
  const entries = [valueAt(data, 'license') ?? valueAt(data, 'licence') ?? valueAt(data, 'licenses')].flat();
  return entries.map((entry) => textAt(entry) ?? textAt(entry, 'type')).filter(isText);
}

export function readPackageJson(text: string, path: string): Manifest[] {
  const data = parseJson(text, path);
  const declared = licensesDeclaredBy(data);
  const needs = entriesAt(data, 'dependencies').filter(
    ([, range]) => !/^(?:workspace|file|link|npm):/.test(String(range)),
  );
  const file = /^see licen[sc]e in (.+)/i.exec(declared[0] ?? '')?.[1];
  const place = npmPackageAt(dirname(path));
  return [
    {
      ...place,
      name: textAt(data, 'name') ?? place.name,
      version: textAt(data, 'version'),
      needs: needs.map(([name]) => name),
      isPrivate: valueAt(data, 'private') === true,
      declared: file ? [] : [declared],
      licenseFiles: file ? [file.trim()] : [],
      line: lineOf(text, /"licen[sc]es?"\s*:/),
    },
  ];
}
