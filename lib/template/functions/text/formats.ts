// JSON, YAML and TOML. Sprig's plain JSON functions hide their errors, and the `must` forms report them.
import { LimitError } from '../../../system/files/read';
import { DataError } from '../../../system/formats/data';
import { readJson, toJson } from '../../codecs/json';
import { decodeLossy, isUtf8 } from '../../model/bytes';
import { ANY, fn, printing, STRING, type Functions } from '../../model/callable';
import { fail, orElse } from '../../model/errors';
import { Float, isList, typeOf, type Callable, type Value } from '../../model/value';

const writer = (write: (value: Value) => string): Callable => printing(fn([ANY], write));

/** As in Go, every number is a float. `tooLarge` gives the value of one that no float can hold. */
function fromJson(bytes: string, tooLarge: (spelling: string) => Value): Value {
  const number = (spelling: string | number): Value =>
    Number.isFinite(Number(spelling)) ? new Float(Number(spelling)) : tooLarge(String(spelling));
  try {
    return readJson(decodeLossy(bytes), 'the text', number);
  } catch (error) {
    if (error instanceof DataError || error instanceof LimitError) fail(error.message);
    throw error;
  }
}

const mustFromJson = (bytes: string): Value =>
  fromJson(bytes, (spelling) => fail(`the number ${spelling.slice(0, 40)} is too large`));

function fromYaml(bytes: string): Value {
  if (!isUtf8(bytes) || /[\0-\b\v\f\x0e-\x1f\x7f]/.test(bytes)) fail('fromYaml: the text is not printable UTF-8');
  const { readYaml } = require('../../codecs/yaml-read') as typeof import('../../codecs/yaml-read');
  return readYaml(decodeLossy(bytes), 'the text');
}

function asList(name: string, value: Value): Value {
  if (value === null) return [];
  return isList(value) ? value : fail(`${name}: the text holds ${typeOf(value)}, and no list`);
}

const toRawJson = writer((value) => toJson(value, { raw: true }));

export const formats: Functions = {
  toJson: writer((value) => orElse(() => toJson(value), '')),
  toPrettyJson: writer((value) => orElse(() => toJson(value, { pretty: true }), '')),
  toRawJson,
  mustToJson: writer(toJson),
  mustToPrettyJson: writer((value) => toJson(value, { pretty: true })),
  mustToRawJson: toRawJson,
  fromJson: fn([STRING], (text) => orElse(() => fromJson(text, () => null), null)),
  mustFromJson: fn([STRING], mustFromJson),
  toYaml: writer((value) =>
    (require('../../codecs/yaml-write') as typeof import('../../codecs/yaml-write')).toYaml(value),
  ),
  fromYaml: fn([STRING], fromYaml),
  fromYamlArray: fn([STRING], (text) => asList('fromYamlArray', fromYaml(text))),
  fromJsonArray: fn([STRING], (text) => asList('fromJsonArray', /\S/.test(text) ? mustFromJson(text) : null)),
  toToml: writer((value) =>
    (require('../../codecs/toml-write') as typeof import('../../codecs/toml-write')).toToml(value),
  ),
};
