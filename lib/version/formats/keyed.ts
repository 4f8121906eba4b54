// Manifests whose version stands under one known key, and any key that a user names.
import { parseJson, parseToml, parseYamlStream } from '../../system/formats/data';
import { parseJsonWithComments } from '../../system/formats/json-comments';
import { VersionError } from '../errors';
import { formatVersion, parseVersion } from '../version';
import { keepingPrefix, strictFor, strictly } from './dialects';
import {
  JSON_SYNTAX,
  probe,
  quotedValuesOf,
  valueAtDotted,
  versionFields,
  YAML_SYNTAX,
  yamlValuesOf,
  type Syntax,
} from './fields';
import { Unfit, type Dialect, type Format } from './format';
import { versionsIn } from './marked-lines';

export const denoJson: Format = {
  slots: versionFields({ ...JSON_SYNTAX, parse: parseJsonWithComments }, strictFor('Deno'), ['version']),
  remedy: 'add this field: "version": "{version}"',
};

const COMPOSER_PRERELEASE = /^(?:(?:alpha|a|beta|b|rc)(?:[.-]?\d+)*)?(?:[.-]?dev)?$/i;

const composerVersion: Dialect = {
  read: parseVersion,
  write(version, spelling, old) {
    if (COMPOSER_PRERELEASE.test(version.prerelease)) return keepingPrefix.write(version, spelling, old);
    throw new Unfit('Composer has no such pre-release; use alpha.N, beta.N, rc.N or dev');
  },
};

export const composerJson: Format = {
  slots: versionFields(JSON_SYNTAX, composerVersion, ['version']),
  remedy: 'go by tags with -g, as Composer does, or add this field: "version": "{version}"',
};

/** Flutter counts its builds after the plus sign. That count is no part of the version, and stays. */
const pubspecVersion: Dialect = {
  read: (text) => parseVersion(text.replace(/\+.*/, '')),
  write: (version, _, old) => strictly(version, 'pub') + (version.build ? '' : (/\+.*/.exec(old)?.[0] ?? '')),
  holds: (text, version) => (version.build ? text : text.replace(/\+.*/, '')) === formatVersion(version),
};

export const pubspec: Format = {
  slots: versionFields(YAML_SYNTAX, pubspecVersion, ['version']),
  remedy: 'add this line: version: {version}',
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
