// A version under any key that a user names.
import { parseJson, parseToml, parseYamlStream, valueAt } from '../../system/formats/data';
import { VersionError } from '../errors';
import { keepingPrefix } from './dialects';
import { probe, quotedValuesOf, valueAtDotted, yamlValuesOf, type Syntax } from './fields';
import type { Format, Slot } from './format';
import { versionsIn } from './marked-lines';

/** A version, or an image's reference. That may start with a variable, and has no colon at its end, as a key has. */
const YAML_VALUE = String.raw`[\w$](?![\w.+-]*:\s)(?:[\w.+/@$-]|:(?=[\w$])|(?<=\$)\{[^{}\s]*\})*`;

/** An image's name with its colon, and the tag with any digest. */
const IMAGE = /^((?:[^\s/]+\/)*[^\s/:@]+:)(\w[\w.-]*(?:@sha\d+:\w+)?)$/;

/** Reads a file as a list of documents. Only YAML can hold several. */
function syntaxOfStream(name: string): Syntax {
  if (/\.ya?ml$/i.test(name)) return { parse: parseYamlStream, valuesOf: (key) => yamlValuesOf(key, YAML_VALUE) };
  if (/\.json$/i.test(name)) return { parse: (text) => [parseJson(text, name)], valuesOf: quotedValuesOf };
  if (/\.toml$/i.test(name)) return { parse: (text) => [parseToml(text, name)], valuesOf: quotedValuesOf };
  throw new VersionError(
    `${name}: a key can be named only in a .json, .yaml or .toml file; in any other, mark the line with <repo-version/>`,
  );
}

/** Of an image's reference, only the tag counts. A name without a tag has no place for a version. */
function placesIn(whole: Slot): Slot[] {
  const [, name = '', tag = whole.text] = IMAGE.exec(whole.text) ?? [];
  const inside = versionsIn(name ? `a:${tag}` : tag, whole.start + (name ? name.length - 'a:'.length : 0));
  if (inside.length > 0) return inside;
  const isWhole = name ? !tag.includes('@') : !/[/$]/.test(tag);
  return isWhole ? [{ ...whole, start: whole.start + name.length, text: tag }] : [];
}

/** Kustomize and many charts keep a digest beside the tag, and the digest then decides what is pulled. */
function digestBeside(document: unknown, key: string): string | undefined {
  const above = key.replace(/\.?[^.]*$/, '');
  const parent = above ? valueAtDotted(document, above) : document;
  return ['digest', 'sha', 'sha256'].find((name) => /[\da-f]{64}/.test(String(valueAt(parent, name))));
}

/** For `FILE#a.b`. Its value is read as a marked line is. One without a version, such as `latest`, is replaced whole. */
export function keyIn(key: string): Format {
  return {
    slots(text, name) {
      const syntax = syntaxOfStream(name);
      const { document, slotsOf } = probe(syntax, syntax.valuesOf(key.replace(/^.*\./, '')), text, name);
      return (document as unknown[]).flatMap((each) => {
        const digest = /(?:tag|image|version)$/i.test(key) ? digestBeside(each, key) : undefined;
        const doubt =
          digest && `gets a new tag, but the "${digest}" beside it still names the old image; remove that, or renew it`;
        const slots = slotsOf([valueAtDotted(each, key)], keepingPrefix).flatMap(placesIn);
        return slots.map((slot) => ({ ...slot, doubt }));
      });
    },
    remedy: `its key ${key} must exist, and hold a version or an image with a tag, as a string`,
  };
}
