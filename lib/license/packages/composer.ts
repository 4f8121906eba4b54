// composer.json, and the list of what Composer installed, which alone has the versions.
import { dirname, resolve } from 'node:path';
import { entriesAt, listAt, parseJson, textAt, valueAt } from '../../system/formats/data';
import { lineFinder } from '../text/plain';
import { isText, lineOf, type Manifest } from './manifest';

const described = (data: unknown, home: string, line: number): Manifest => ({
  type: 'composer',
  name: textAt(data, 'name'),
  version: textAt(data, 'version'),
  home,
  needs: entriesAt(data, 'require').flatMap(([name]) => (name.includes('/') ? name : [])),
  declared: [[valueAt(data, 'license')].flat().filter(isText)],
  line,
});

export function readComposerJson(text: string, path: string): Manifest[] {
  return [described(parseJson(text, path), dirname(path), lineOf(text, /"license"\s*:/))];
}

export function readInstalledJson(text: string, path: string): Manifest[] {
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
