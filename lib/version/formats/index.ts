// Which format a file has.
import { basename } from 'node:path';
import { dotnetProject, gradleProperties, mavenPom } from './build-files';
import { cargoPackage, cargoToml, cargoWorkspace } from './cargo';
import type { Format } from './format';
import { helmChart, keyIn } from './manifest';
import { packageJson, packageLock } from './npm';
import { pyproject } from './python';
import { asciidoc, markdown, plainText, withMarkedLines } from './text';

/** By the file's name. Any other file is plain text. */
const FORMATS: [RegExp, Format][] = [
  [/\.(?:md|markdown|mdx|mdown|mkd)$/i, markdown],
  [/\.(?:adoc|asciidoc|asc)$/i, asciidoc],
  [/^package\.json$/i, packageJson],
  [/^(?:package-lock|npm-shrinkwrap)\.json$/i, packageLock],
  [/^chart\.ya?ml$/i, withMarkedLines(helmChart)],
  [/^cargo\.toml$/i, withMarkedLines(cargoToml)],
  [/^pyproject\.toml$/i, withMarkedLines(pyproject)],
  [/^pom\.xml$/i, withMarkedLines(mavenPom)],
  [/^gradle\.properties$/i, withMarkedLines(gradleProperties)],
  [/\.(?:cs|fs|vb)proj$|^directory\.build\.props$/i, withMarkedLines(dotnetProject)],
];

/** A key that holds a manifest's own version keeps that manifest's rules and lock files. */
const KNOWN_KEYS = new Map<string, Format>([
  ['package.json#version', packageJson],
  ['chart.yaml#version', helmChart],
  ['cargo.toml#package.version', cargoPackage],
  ['cargo.toml#workspace.package.version', cargoWorkspace],
  ['pyproject.toml#project.version', pyproject],
  ['pyproject.toml#tool.poetry.version', pyproject],
]);

export function formatOf(path: string, key?: string): Format {
  const name = basename(path);
  if (key !== undefined) return KNOWN_KEYS.get(`${name.toLowerCase()}#${key}`) ?? keyIn(key);
  return FORMATS.find(([pattern]) => pattern.test(name))?.[1] ?? plainText;
}
