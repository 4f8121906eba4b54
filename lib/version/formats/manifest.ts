// The version field of package manifests, found without reprinting the file.
import { parseJson, parseToml, parseYaml, valueAt } from '../../system/data';
import type { Format, Slot } from './format';

type Parse = (text: string, name: string) => unknown;

const QUOTED = /(\b["']?version["']?\s{0,200}[:=]\s{0,200}(?:'''|"""|["']))([^"'\\\r\n]*)(?=["'])/g;
const YAML_SCALAR =
  /(\bversion["']?[ \t]{0,200}:\s{1,200}(?:[&!]\S{0,200}[ \t]{1,200}){0,2}["']?)((?:\w[\w.+-]*)|(?<=["'])(?=["']))/g;

/** In Shift JIS, GBK and Big5 a character's second byte can be a backslash, which must not start an escape. */
function parseAnyCodePage(parse: Parse, text: string, name: string): unknown {
  try {
    return parse(text, name);
  } catch (error) {
    if (!/[\x81-\xfe]\\/.test(text)) throw error;
    return parse(text.replace(/[\x81-\xfe][\x40-\xfe]/g, '__'), name);
  }
}

/**
 * Every value that looks like a version field is swapped for a numbered token, and the format's real parser then
 * tells which tokens sit at the wanted paths. Comments, nested tables and look-alikes thus need no rules here.
 */
function fields(parse: Parse, candidate: RegExp, ...paths: string[][]): Format['slots'] {
  return (text, name) => {
    const candidates = new Map<unknown, Slot>();
    const probe = text.replace(candidate, (_, lead: string, value: string, index: number) => {
      const token = `slot${index}`;
      candidates.set(token, { start: index + lead.length, text: value });
      return lead + token;
    });
    const document = parseAnyCodePage(parse, probe, name);
    return paths.flatMap((path) => candidates.get(valueAt(document, ...path)) ?? []).sort((a, b) => a.start - b.start);
  };
}

export const packageJson: Format = {
  slots: fields(parseJson, QUOTED, ['version']),
  remedy: 'add this field: "version": "0.1.0"',
  plainOnly: true,
  companions: ['package-lock.json', 'npm-shrinkwrap.json'],
};

export const packageLock: Format = {
  slots: fields(parseJson, QUOTED, ['version'], ['packages', '', 'version']),
  remedy: 'give package.json a version and run npm install',
  plainOnly: true,
};

export const helmChart: Format = {
  slots: fields(parseYaml, YAML_SCALAR, ['version']),
  remedy: 'add this line: version: 0.1.0',
  plainOnly: true,
};

export const cargoToml: Format = {
  slots: fields(parseToml, QUOTED, ['package', 'version'], ['workspace', 'package', 'version']),
  remedy: `name the workspace's Cargo.toml if it inherits one, else add this line under [package]: version = "0.1.0"`,
  plainOnly: true,
};

export const pyproject: Format = {
  slots: fields(parseToml, QUOTED, ['project', 'version'], ['tool', 'poetry', 'version']),
  remedy: 'unless the version is dynamic, add this line under [project]: version = "0.1.0"',
  plainOnly: true,
};
