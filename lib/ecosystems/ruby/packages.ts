// A .gemspec is Ruby code, and is not run. Those that RubyGems writes on installing hold only plain strings.
import { basename, dirname, join } from 'node:path';
import type { PackageRules } from '../ecosystem';
import { lineOf, type PackageManifest } from '../manifest';

/** The strings that are assigned to an attribute, as in `s.licenses = ["MIT".freeze]`. */
function assigned(text: string, attribute: string): string[] {
  const pattern = new RegExp(
    `^[ \\t]*\\w+\\.${attribute}[ \\t]*=[ \\t]*(\\[[^\\]]*|%[wq][[({<][^\\])}>]*|["'].*)`,
    'm',
  );
  const value = pattern.exec(text)?.[1] ?? '';
  if (value.startsWith('%w')) return value.slice(3).split(/\s+/).filter(Boolean);
  if (value.startsWith('%q')) return [value.slice(3)];
  const strings = Array.from(value.matchAll(/"([^"]*)"|'([^']*)'/g), (match) => match[1] ?? match[2] ?? '');
  return strings.filter((string) => string && !string.includes('#{')).slice(0, value.startsWith('[') ? undefined : 1);
}

function readGemspec(text: string, path: string): PackageManifest[] {
  const store = /^(.*)[/\\]specifications(?:[/\\]default)?$/.exec(dirname(path))?.[1];
  return [
    {
      type: 'gem',
      name: assigned(text, 'name')[0],
      version: assigned(text, 'version')[0],
      home: store === undefined ? dirname(path) : join(store, 'gems', basename(path, '.gemspec')),
      isInstalled: store !== undefined || /bundler[/\\]gems[/\\][^/\\]+$/.test(dirname(path)) || undefined,
      needs: Array.from(
        text.matchAll(/^[ \t]*\w+\.add_(?:runtime_)?dependency[ (]+["']([\w.-]+)/gm),
        (match) => match[1] ?? '',
      ),
      declared: [assigned(text, 'licenses?')],
      line: lineOf(text, /^[ \t]*\w+\.licenses?[ \t]*=/m),
    },
  ];
}

export const rules: PackageRules = { type: 'gem', manifests: [[/\.gemspec$/, readGemspec]] };
