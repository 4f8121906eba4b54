// A version under any key that a user names.
import { parseJson, parseToml, parseYamlStream } from '../../system/formats/data';
import { VersionError } from '../errors';
import { keepingPrefix } from './dialects';
import { probe, quotedValuesOf, valueAtDotted, yamlValuesOf, type Syntax } from './fields';
import type { Format } from './format';
import { versionsIn } from './marked-lines';

/** Reads a file as a list of documents. Only YAML can hold several. */
function syntaxOfStream(name: string): Syntax {
  if (/\.ya?ml$/i.test(name)) return { parse: parseYamlStream, valuesOf: yamlValuesOf };
  if (/\.json$/i.test(name)) return { parse: (text) => [parseJson(text, name)], valuesOf: quotedValuesOf };
  if (/\.toml$/i.test(name)) return { parse: (text) => [parseToml(text, name)], valuesOf: quotedValuesOf };
  throw new VersionError(
    `${name}: a key can be named only in a .json, .yaml or .toml file; in any other, mark the line with <repo-version/>`,
  );
}

/** For `FILE#a.b`. Its value is read as a marked line is. One without a version, such as `latest`, is replaced whole. */
export function keyIn(key: string): Format {
  return {
    slots(text, name) {
      const syntax = syntaxOfStream(name);
      const { document, slotsOf } = probe(syntax, syntax.valuesOf(key.replace(/^.*\./, '')), text, name);
      const values = (document as unknown[]).map((each) => valueAtDotted(each, key));
      return slotsOf(values, keepingPrefix).flatMap((whole) => {
        const inside = versionsIn(whole.text, whole.start);
        return inside.length > 0 ? inside : whole;
      });
    },
    remedy: `its key ${key} must exist, and hold a version as a string`,
  };
}
