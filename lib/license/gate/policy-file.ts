// The policy file: rules, and the exceptions that someone reviewed.
import { resolve } from 'node:path';
import type { Context } from '../../system/context';
import { excerpt } from '../../system/errors';
import { withLocks } from '../../system/files/lock';
import { readNamed, displayPath, statOf } from '../../system/files/read';
import { writeFiles } from '../../system/files/write';
import { DataError, isRecord, listAt, parseJson, textAt } from '../../system/formats/data';
import { requireUnicode } from '../../system/formats/encoding';
import { editJson } from '../../system/formats/json-edit';
import { didYouMean } from '../../system/suggest';
import { SCOPES, type DependencyScope } from '../dependencies/select';
import { parsePurl } from '../packages/purl';

export interface PolicyException {
  /** A package URL. Without a version, it covers every version. */
  package: string;
  reason: string;
  /** The hash of the terms that were read. */
  terms: string;
}

export interface StoredPolicy {
  allow: string[];
  deny: string[];
  exclude: string[];
  dependencies?: DependencyScope;
  exceptions: PolicyException[];
}

const FORMAT_VERSION = 1;
const KEYS = ['formatVersion', 'allow', 'deny', 'exclude', 'dependencies', 'exceptions', '$schema', '$comment'];
const EMPTY = `{\n  "formatVersion": ${FORMAT_VERSION}\n}\n`;

export class PolicyFile {
  private readonly path: string;
  /** For messages. */
  readonly name: string;

  /** With `mayBeNew`, a missing file is an empty policy. */
  constructor(
    context: Context,
    path: string,
    private readonly mayBeNew = false,
  ) {
    this.path = resolve(context.cwd, path);
    this.name = displayPath(context, this.path);
  }

  read(): StoredPolicy {
    return this.parse(requireUnicode(this.bytes(), this.name));
  }

  /** Puts these exceptions in place of their packages' earlier ones. The other keys stay as they are. */
  record(exceptions: readonly PolicyException[]): Promise<void> {
    const renewed = new Set<string | undefined>(exceptions.map((exception) => exception.package));
    return withLocks([this.path], () => {
      const before = this.bytes();
      const text = requireUnicode(before, this.name);
      const stored = this.parse(text).exceptions;
      const others = listAt(parseJson(text, this.name), 'exceptions').filter(
        (_, i) => !renewed.has(stored[i]?.package),
      );
      writeFiles([{ path: this.path, bytes: editJson(before, this.name, ['exceptions'], [...others, ...exceptions]) }]);
    });
  }

  private bytes(): Buffer {
    return this.mayBeNew && !statOf(this.path) ? Buffer.from(EMPTY) : readNamed(this.path, this.name);
  }

  private fail(problem: string): never {
    throw new DataError(`${this.name}: ${problem}`);
  }

  private parse(text: string): StoredPolicy {
    const data = parseJson(text, this.name);
    const format = isRecord(data) ? data.formatVersion : undefined;
    if (typeof format === 'number' && format > FORMAT_VERSION)
      this.fail(`format version ${format} needs a newer license-detector`);
    if (!isRecord(data) || format !== FORMAT_VERSION)
      this.fail(`a policy must have "formatVersion": ${FORMAT_VERSION}`);
    // A misspelt key would open the gate in silence.
    const unknown = Object.keys(data).find((key) => !KEYS.includes(key));
    if (unknown !== undefined) this.fail(`"${excerpt(unknown)}" is no key of a policy${didYouMean(unknown, KEYS)}`);

    const list = (key: string): unknown[] => {
      const value = data[key] === undefined ? [] : data[key];
      return Array.isArray(value) ? value : this.fail(`"${key}" must be a list`);
    };
    const texts = (key: string): string[] =>
      list(key).map((item) =>
        typeof item === 'string' && item.trim()
          ? item
          : this.fail(`"${key}" must hold only strings that are not empty`),
      );
    if (data.allow !== undefined && list('allow').length === 0)
      this.fail('"allow" names no licence; leave it out to allow all that is not denied');
    const exceptions = list('exceptions').map((entry, i) => this.exception(entry, i + 1));
    const dependencies = SCOPES.find((scope) => scope === data.dependencies);
    if (!dependencies && data.dependencies !== undefined) this.fail('"dependencies" must be "all" or "production"');
    return { allow: texts('allow'), deny: texts('deny'), exclude: texts('exclude'), dependencies, exceptions };
  }

  private exception(entry: unknown, number: number): PolicyException {
    const purl = parsePurl(textAt(entry, 'package') ?? '');
    const reason = textAt(entry, 'reason');
    const terms = textAt(entry, 'terms');
    if (purl && reason && terms) return { package: purl, reason, terms };
    this.fail(`exception ${number} needs a package URL in "package", a "reason" and "terms"; -accept writes them`);
  }
}
