// Manifests whose version stands under one known key, and any key that a user names.
import { parseJson, parseToml, parseYaml, parseYamlStream, valueAt } from '../../system/formats/data';
import { VersionError } from '../errors';
import { keepingPrefix, strictFor } from './dialects';
import { probe, quotedValuesOf, valueAtDotted, yamlValuesOf, type Syntax } from './fields';
import type { Dialect, Format } from './format';

export const JSON_SYNTAX: Syntax = { parse: parseJson, valuesOf: quotedValuesOf };
export const TOML_SYNTAX: Syntax = { parse: parseToml, valuesOf: quotedValuesOf };
const YAML_SYNTAX: Syntax = { parse: parseYaml, valuesOf: yamlValuesOf };

/** The slots under those of `paths` that exist. Each path ends in `version`. */
export function versionFields(syntax: Syntax, dialect: Dialect, ...paths: string[][]): Format['slots'] {
  return (text, name) => {
    const { document, slotsOf } = probe(syntax, syntax.valuesOf('version'), text, name);
    const values = paths.map((path) => valueAt(document, ...path));
    return slotsOf(values, dialect);
  };
}

export const helmChart: Format = {
  slots: versionFields(YAML_SYNTAX, strictFor('Helm'), ['version']),
  remedy: 'add this line: version: 0.1.0',
};

/** Reads a file as a list of documents. Only YAML can hold several. */
function syntaxOfStream(name: string): Syntax {
  if (/\.ya?ml$/i.test(name)) return { parse: parseYamlStream, valuesOf: yamlValuesOf };
  if (/\.json$/i.test(name)) return { parse: (text) => [parseJson(text, name)], valuesOf: quotedValuesOf };
  if (/\.toml$/i.test(name)) return { parse: (text) => [parseToml(text, name)], valuesOf: quotedValuesOf };
  throw new VersionError(
    `${name}: a key can be named only in a .json, .yaml or .toml file; in any other, mark the line with <repo-version/>`,
  );
}

/** For `FILE#a.b`. */
export function keyIn(key: string): Format {
  return {
    slots(text, name) {
      const syntax = syntaxOfStream(name);
      const { document, slotsOf } = probe(syntax, syntax.valuesOf(key.replace(/^.*\./, '')), text, name);
      const values = (document as unknown[]).map((each) => valueAtDotted(each, key));
      return slotsOf(values, keepingPrefix);
    },
    remedy: `its key ${key} must exist, and hold a version as a string`,
  };
}
