// Rendering from files and folders, and into them. All is rendered before anything is written.
import { isUtf8 } from 'node:buffer';
import { basename, join, resolve } from 'node:path';
import type { Project } from '../project/project';
import { detectEncoding } from '../system/encoding';
import { FileError, UsageError } from '../system/errors';
import { MIB, readBytes, shown, statOf } from '../system/read';
import { expandGlob, filesUnder } from '../system/walk';
import { realTarget, type FileChange } from '../system/write';
import { TemplateError } from './errors';
import { Renderer, sourceOf, type Partial, type RenderOptions } from './renderer';

export interface FileOptions extends RenderOptions {
  /** Globs for files of definitions. */
  partials?: readonly string[];
}

const TEMPLATE_SUFFIX = /(?<=[^/])\.(?:tmpl|hbs)$/i;

/** A folder is held in memory until all of it has rendered. */
const MAX_FOLDER_BYTES = 1024 * MIB;

/** As in the original, a relative path is looked for in the module's folder first. */
export function locateInput({ folder, context }: Project, input: string): string {
  return statOf(resolve(folder, input)) ? resolve(folder, input) : resolve(context.cwd, input);
}

function globbedPartials({ context }: Project, { partials = [] }: FileOptions): Partial[] {
  return partials.flatMap((glob) => {
    const names = expandGlob(context, glob);
    if (names.length === 0) throw new FileError(`no partial matches ${glob}`);
    return names.map((name) => ({
      ...sourceOf(name, readBytes(resolve(context.cwd, name), name)),
      path: name.replaceAll('\\', '/'),
    }));
  });
}

/** `name` is for messages, and its extension picks the engine. */
export function renderBytes(project: Project, name: string, bytes: Buffer, options: FileOptions): Promise<Buffer> {
  return new Renderer(project, options, globbedPartials(project, options)).render(sourceOf(name, bytes));
}

function isBinary(path: string, bytes: Buffer): boolean {
  if (TEMPLATE_SUFFIX.test(path)) return false;
  const encoding = detectEncoding(bytes);
  if (encoding.width > 1 && encoding.mark > 0) return /\0/.test(sourceOf(path, bytes).text);
  return bytes.includes(0) || (!isUtf8(bytes) && bytes.some((byte) => byte < 9 || (byte > 13 && byte < 27)));
}

interface Input {
  /** Within the folder. */
  path: string;
  name: string;
  bytes: Buffer;
  mode?: number;
  binary: boolean;
}

function readFolder({ context }: Project, input: string, output: string): Input[] {
  const skipped = realTarget(output);
  if (skipped === realTarget(input)) throw new UsageError('-output must be another folder than -input');
  const enters = (folder: string): boolean =>
    basename(folder) !== '.git' && realTarget(join(input, folder)) !== skipped;
  const found = Array.from(filesUnder(input, enters), (path) => ({ path, stats: statOf(join(input, path)) }));
  if (found.reduce((total, { stats }) => total + (stats?.size ?? 0), 0) > MAX_FOLDER_BYTES)
    throw new FileError(`${input} exceeds the limit of ${MAX_FOLDER_BYTES / MIB} MiB`);
  return found.map(({ path, stats }) => {
    const name = shown(context, join(input, path));
    const bytes = readBytes(join(input, path), name);
    return { path, name, bytes, mode: stats?.mode, binary: isBinary(path, bytes) };
  });
}

/** What rendering one folder into another would write. The failures of all its files are reported together. */
export async function renderFolder(
  project: Project,
  input: string,
  output: string,
  options: FileOptions,
): Promise<FileChange[]> {
  const files = readFolder(project, input, output);
  const isPartial = ({ path, binary }: Input): boolean => !binary && basename(path).startsWith('_');
  const partials = files.filter(isPartial).map(({ name, bytes, path }) => ({ ...sourceOf(name, bytes), path }));
  const renderer = new Renderer(project, options, [...globbedPartials(project, options), ...partials]);
  const changes = new Map<string, FileChange & { from: string }>();
  const problems = new Set<string>();
  for (const { path: inner, name, bytes, mode, binary } of files.filter((file) => !isPartial(file))) {
    const path = join(output, inner.replace(TEMPLATE_SUFFIX, ''));
    const rival = changes.get(path);
    if (rival) problems.add(`${rival.from} and ${name} would both become ${shown(project.context, path)}`);
    try {
      changes.set(path, {
        path,
        mode,
        from: name,
        bytes: binary ? bytes : await renderer.render(sourceOf(name, bytes)),
      });
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      problems.add(error.message);
    }
  }
  if (problems.size > 0) throw new TemplateError([...problems].join('\n'));
  return [...changes.values()];
}
