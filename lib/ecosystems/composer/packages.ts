// composer.json, and the list of what Composer installed, which alone has the versions.
import { dirname, resolve } from 'node:path';
import { entriesAt, isText, listAt, parseJson, textAt, valueAt } from '../../system/formats/data';
import { lineFinder } from '../../system/formats/encoding';
import type { PackageRules } from '../ecosystem';
import { lineOf, type PackageManifest } from '../manifest';

const described = (data: unknown, home: string, line: number): PackageManifest => ({
  type: 'composer',
  name: textAt(data, 'name'),
  version: textAt(data, 'version'),
  home,
  needs: entriesAt(data, 'require').flatMap(([name]) => (name.includes('/') ? name : [])),
  declared: [[valueAt(data, 'license')].flat().filter(isText)],
  line,
});

function readComposerJson(text: string, path: string): PackageManifest[] {
  return [described(parseJson(text, path), dirname(path), lineOf(text, /"license"\s*:/))];
}

function readInstalledJson(text: string, path: string): PackageManifest[] {
  const data = parseJson(text, path);
  // Composer 1 wrote the bare list.
  const entries: unknown[] = Array.isArray(data) ? data : listAt(data, 'packages');
  const lineAt = lineFinder(text);
  const lines = new Map(
    Array.from(text.matchAll(/"name"\s*:\s*"([^"]+)"/g), (match) => [match[1], lineAt(match.index)]),
  );
  return entries.map((entry) => {
    const name = textAt(entry, 'name');
    const home = resolve(dirname(path), textAt(entry, 'install-path') ?? `../${name}`);
    const isOwn = textAt(entry, 'dist', 'type') === 'path';
    return { ...described(entry, home, lines.get(name) ?? 1), isInstalled: !isOwn, isListed: true };
  });
}

export const rules: PackageRules = {
  type: 'composer',
  manifests: [
    [/\/composer\.json$/, readComposerJson],
    [/\/composer\/installed\.json$/, readInstalledJson],
  ],
};
