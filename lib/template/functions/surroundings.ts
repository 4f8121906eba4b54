// Functions that look outside the template: the environment, files and DNS.
import { reasonOf } from '../../system/errors';
import { show } from '../format/print';
import { decode, encode } from '../model/bytes';
import { ANY, fn, STRING, variadic, type Functions } from '../model/callable';
import type { CallScope } from '../model/value';
import { cite, fail } from '../model/errors';
import { checkBytes } from '../model/limits';

function variable({ context: { env } }: CallScope, name: string): string {
  const value = env[decode(name)];
  return typeof value === 'string' ? encode(value) : '';
}

/** `${name}`, a broken `${`, one of the shell's special characters, or a name. */
const REFERENCE = /\$(?:\{([^}]{0,4096})\}|\{|([*#$@!?\d-])|(\w+))/g;

async function addressOf(host: string): Promise<string> {
  const { lookup } = require('node:dns/promises') as typeof import('node:dns/promises');
  if (!host) fail('getHostByName: the name is empty');
  const found = await lookup(decode(host)).catch((error: unknown) =>
    fail(`cannot look up ${cite(host)}: ${reasonOf(error)}`),
  );
  return found.address;
}

export const surroundings: Functions = {
  env: fn([STRING], function (name) {
    return variable(this, name);
  }),
  getenv: variadic([STRING], ANY, function (name, [fallback = '', extra]) {
    if (extra !== undefined) fail('getenv takes a name, and at most one default');
    return variable(this, name) || show(fallback ?? '');
  }),
  readFile: fn([STRING], function (path) {
    return this.readFile(path);
  }),
  expandenv: fn([STRING], function (text) {
    let added = 0;
    return text.replace(REFERENCE, (_, braced?: string, special?: string, plain?: string) => {
      const value = variable(this, braced ?? special ?? plain ?? '');
      checkBytes((added += value.length));
      return value;
    });
  }),
  getHostByName: fn([STRING], function (host) {
    return this.lookUp(`host ${host}`, () => addressOf(host));
  }),
};
