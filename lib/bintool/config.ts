// Finding, reading and changing bintool.json.
import { dirname, join, resolve } from 'node:path';
import type { Context } from '../system/context';
import { excerpt } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { readNamed, displayPath, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import { isRecord, parseJson, valueAt } from '../system/formats/data';
import { requireUnicode } from '../system/formats/encoding';
import { editJson } from '../system/formats/json-edit';
import { requireDefinition, type ToolDefinition } from './definition';
import { ToolError } from './errors';

const FILE_NAME = 'bintool.json';
const FORMAT_VERSION = 1;
const EMPTY = `{\n  "formatVersion": ${FORMAT_VERSION},\n  "tools": {}\n}\n`;

/** The nearest one, up to the repository's root. Where there is none, it belongs in the current folder. */
function locate({ cwd }: Context): string {
  for (let folder = cwd; ; folder = dirname(folder)) {
    if (statOf(join(folder, FILE_NAME))) return join(folder, FILE_NAME);
    if (folder === dirname(folder) || statOf(join(folder, '.git'))) return join(cwd, FILE_NAME);
  }
}

export class Config {
  readonly path: string;
  /** For messages. */
  readonly name: string;

  constructor(
    readonly context: Context,
    path?: string,
  ) {
    this.path = path ? resolve(context.cwd, path) : locate(context);
    this.name = displayPath(context, this.path);
  }

  exists(): boolean {
    return statOf(this.path) !== undefined;
  }

  /** By name, in the order of the file. */
  tools(): Map<string, ToolDefinition> {
    return this.parse(requireUnicode(this.bytes(), this.name));
  }

  /** Sets or removes one tool, given what the file holds by then. The rest of the file keeps its every byte. */
  change(name: string, change: (current?: ToolDefinition) => ToolDefinition | undefined): Promise<void> {
    return withLocks([this.path], () => {
      const before = this.bytes();
      const text = requireUnicode(before, this.name);
      const current = this.parse(text).get(name);
      const next = change(current);
      if (JSON.stringify(next) === JSON.stringify(current)) return;
      writeFiles([{ path: this.path, bytes: editJson(before, this.name, ['tools', name], next) }]);
    });
  }

  private bytes(): Buffer {
    return statOf(this.path)?.size ? readNamed(this.path, this.name) : Buffer.from(EMPTY);
  }

  private parse(text: string): Map<string, ToolDefinition> {
    const data = parseJson(text, this.name);
    const format = valueAt(data, 'formatVersion');
    const tools = valueAt(data, 'tools');
    if (typeof format === 'number' && format > FORMAT_VERSION)
      throw new ToolError(`${this.name} has format version ${format}, which needs a newer bintool`);
    if (format !== FORMAT_VERSION || !isRecord(tools))
      throw new ToolError(`${this.name} must have "formatVersion": ${FORMAT_VERSION} and an object "tools"`);
    return new Map(
      Object.entries(tools).map(([name, tool]) => [name, requireDefinition(tool, `${this.name}: ${excerpt(name)}`)]),
    );
  }
}
