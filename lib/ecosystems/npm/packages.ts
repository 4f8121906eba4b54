// package.json.
import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { entriesAt, parseJson, textAt, valueAt } from '../../system/formats/data';
import type { PackageRules } from '../ecosystem';
import { lineOf, type PackageManifest } from '../manifest';
import { licensesDeclaredBy } from './node-modules';
import { readNpmLock } from './package-lock';
import { readPnpmLock } from './pnpm-lock';
import { readYarnLock } from './yarn-lock';

const INSTALLED = /(?:^|[/\\])node_modules[/\\]((?:@[^/\\]+[/\\])?[^/\\.@][^/\\]*)$/;

/** What the place of a folder says. */
function npmPackageAt(home: string): PackageManifest {
  const name = INSTALLED.exec(home)?.[1]?.replace('\\', '/');
  // A workspace's own packages are linked into node_modules.
  const isInstalled = name === undefined ? undefined : realpathSync.native(home).includes('node_modules');
  return { type: 'npm', name, home, isInstalled, declared: [], line: 1 };
}

function readPackageJson(text: string, path: string): PackageManifest[] {
  const data = parseJson(text, path);
  const declared = licensesDeclaredBy(data);
  const needs = entriesAt(data, 'dependencies').filter(
    ([, range]) => !/^(?:workspace|file|link|npm):/.test(textAt(range) ?? ''),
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

export const rules: PackageRules = {
  type: 'npm',
  manifests: [[/\/package\.json$/i, readPackageJson]],
  locks: {
    'pnpm-lock.yaml': readPnpmLock,
    'npm-shrinkwrap.json': readNpmLock,
    'package-lock.json': readNpmLock,
    'yarn.lock': readYarnLock,
  },
  lockCommand: '"npm install"',
  holdsInstalled: (name) => ['node_modules', '.yarn', '.pnpm-store'].includes(name),
  whenUnreadable: (file) => (basename(file) === 'package.json' ? npmPackageAt(dirname(file)) : undefined),
};
