// Which format a file has.
import { basename } from 'node:path';
import type { Format } from './format';
import { asciidoc, markdown, plainText, withMarkedLines } from './text';

// Most projects keep their version in a README, so each manifest's code is loaded only when it is met.
const buildFiles = (): typeof import('./build-files') => require('./build-files') as typeof import('./build-files');
const cargo = (): typeof import('./cargo') => require('./cargo') as typeof import('./cargo');
const manifest = (): typeof import('./manifest') => require('./manifest') as typeof import('./manifest');
const npm = (): typeof import('./npm') => require('./npm') as typeof import('./npm');
const python = (): typeof import('./python') => require('./python') as typeof import('./python');

/** By the file's name. Any other file is plain text. */
const FORMATS: [RegExp, () => Format][] = [
  [/\.(?:md|markdown|mdx|mdown|mkd)$/i, () => markdown],
  [/\.(?:adoc|asciidoc|asc)$/i, () => asciidoc],
  [/^package\.json$/i, () => npm().packageJson],
  [/^(?:package-lock|npm-shrinkwrap)\.json$/i, () => npm().packageLock],
  [/^chart\.ya?ml$/i, () => withMarkedLines(manifest().helmChart)],
  [/^cargo\.toml$/i, () => withMarkedLines(cargo().cargoToml)],
  [/^pyproject\.toml$/i, () => withMarkedLines(python().pyproject)],
  [/^pom\.xml$/i, () => withMarkedLines(buildFiles().mavenPom)],
  [/^gradle\.properties$/i, () => withMarkedLines(buildFiles().gradleProperties)],
  [/\.(?:cs|fs|vb)proj$|^directory\.build\.props$/i, () => withMarkedLines(buildFiles().dotnetProject)],
];

/** A key that holds a manifest's own version keeps that manifest's rules and lock files. */
const KNOWN_KEYS = new Map<string, () => Format>([
  ['package.json#version', () => npm().packageJson],
  ['chart.yaml#version', () => manifest().helmChart],
  ['cargo.toml#package.version', () => cargo().cargoPackage],
  ['cargo.toml#workspace.package.version', () => cargo().cargoWorkspace],
  ['pyproject.toml#project.version', () => python().pyproject],
  ['pyproject.toml#tool.poetry.version', () => python().pyproject],
]);

export function formatOf(path: string, key?: string): Format {
  const name = basename(path);
  if (key !== undefined) return KNOWN_KEYS.get(`${name.toLowerCase()}#${key}`)?.() ?? manifest().keyIn(key);
  return FORMATS.find(([pattern]) => pattern.test(name))?.[1]() ?? plainText;
}
