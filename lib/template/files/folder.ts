// Renders a folder of templates. All of it is rendered before anything is written.
import { isUtf8 } from 'node:buffer';
import { basename, join, posix } from 'node:path';
import type { Unit } from '../../project/unit';
import { FileError, UsageError } from '../../system/errors';
import { MIB, readBytes, displayPath, statOf } from '../../system/files/read';
import { filesUnder, pathMatcher } from '../../system/files/walk';
import { realTarget, type FileChange } from '../../system/files/write';
import { detectEncoding } from '../../system/formats/encoding';
import { escapeRegExp } from '../../system/regexp';
import { TemplateError } from '../model/errors';
import { MAX_OUTPUT_BYTES } from '../model/limits';
import { Renderer, sourceOf, type Partial, type Sibling } from '../renderer';
import { outputTooLarge } from './output';
import { globbedPartials, isBlank, TEMPLATE_SUFFIX, type FileOptions } from './single';

export interface FolderOptions extends FileOptions {
  /** Globs for files to leave out. */
  exclude?: readonly string[];
  /** Globs for files to copy as they are. */
  copy?: readonly string[];
}

/** A folder and what it renders to are held in memory until all of it has rendered. */
const MAX_FOLDER_BYTES = 1024 * MIB;

interface Input {
  /** Within the folder. */
  path: string;
  name: string;
  bytes: Buffer;
  mode?: number;
  role: 'template' | 'partial' | 'copied' | 'binary';
}

/** A file as it is to be written. Its path is within the output folder. */
interface Rendered extends FileChange {
  from: Input;
}

function isBinary(path: string, bytes: Buffer): boolean {
  if (TEMPLATE_SUFFIX.test(path)) return false;
  const encoding = detectEncoding(bytes);
  if (encoding.width > 1 && encoding.mark > 0) return /\0/.test(sourceOf(path, bytes).text);
  return bytes.includes(0) || (!isUtf8(bytes) && bytes.some((byte) => byte < 9 || (byte > 13 && byte < 27)));
}

function roleOf(path: string, bytes: Buffer, isCopied: boolean): Input['role'] {
  if (isBinary(path, bytes)) return 'binary';
  if (isCopied) return 'copied';
  return basename(path).startsWith('_') ? 'partial' : 'template';
}

/** A glob that matches a folder matches all in it. */
function matcherOf(globs: readonly string[] = []): (path: string) => boolean {
  const matches = pathMatcher(globs);
  return (path) => path.split('/').some((_, i, parts) => matches(parts.slice(0, i + 1).join('/')));
}

function readFolder({ context }: Unit, input: string, output: string | undefined, options: FolderOptions): Input[] {
  const skipped = output && realTarget(output);
  if (skipped === realTarget(input)) throw new UsageError('-output must be another folder than -input');
  const isExcluded = matcherOf(options.exclude);
  const isCopied = matcherOf(options.copy);
  const enters = (folder: string): boolean =>
    basename(folder) !== '.git' && !isExcluded(folder) && realTarget(join(input, folder)) !== skipped;
  const found = [...filesUnder(input, enters)]
    .filter((path) => !isExcluded(path))
    .map((path) => ({ path, stats: statOf(join(input, path)) }));
  if (found.reduce((total, { stats }) => total + (stats?.size ?? 0), 0) > MAX_FOLDER_BYTES)
    throw new FileError(`${input} exceeds the limit of ${MAX_FOLDER_BYTES / MIB} MiB`);
  return found.map(({ path, stats }) => {
    const name = displayPath(context, join(input, path));
    const bytes = readBytes(join(input, path), name);
    return { path, name, bytes, mode: stats?.mode, role: roleOf(path, bytes, isCopied(path)) };
  });
}

const isCopy = ({ role }: Input): boolean => role === 'copied' || role === 'binary';

const outputPath = (file: Input): string => (isCopy(file) ? file.path : file.path.replace(TEMPLATE_SUFFIX, ''));

/**
 * Finds a file by its path from the including file's folder, else from the input folder, with or without its suffix.
 */
function siblingFinder(files: readonly Input[]): (path: string, from: string) => Sibling | undefined {
  const byPath = new Map([
    ...files.map((file) => [outputPath(file), file] as const),
    ...files.map((file) => [file.path, file] as const),
  ]);
  const folders = new Map(files.map(({ name, path }) => [name, posix.dirname(path)]));
  return (path, from) => {
    const file = byPath.get(posix.join(folders.get(from) ?? '.', path)) ?? byPath.get(posix.join('.', path));
    return file && { name: file.name, bytes: file.bytes, isCopy: isCopy(file) };
  };
}

/**
 * Whether a text names a partial, in quotes or after Handlebars' `>`. The call may be in a branch that is not taken.
 */
function isNamedIn(files: readonly Input[], { path }: Partial): boolean {
  const stem = escapeRegExp(basename(path).replace(/^_|\.\w+$/g, ''));
  const call = new RegExp(
    `(?:(?:include|template)\\s+["\`]|\\{\\{~?#?>\\s*"?)(?:\\S*/)?_?${stem}(?:\\.\\w+)?["\`\\s~}]`,
  );
  return files.some((file) => !isCopy(file) && call.test(file.bytes.toString()));
}

/** `output` is left out of the input. The failures of all files are reported together. */
export async function renderFolder(
  unit: Unit,
  input: string,
  output: string | undefined,
  options: FolderOptions,
): Promise<Rendered[]> {
  const files = readFolder(unit, input, output, options);
  const partials = files
    .filter(({ role }) => role === 'partial')
    .map(({ name, bytes, path }) => ({ ...sourceOf(name, bytes), path }));
  const surroundings = { inputFolder: input, findSibling: siblingFinder(files) };
  const renderer = new Renderer(unit, { ...options, ...surroundings }, [
    ...globbedPartials(unit, options),
    ...partials,
  ]);
  const rendered = new Map<string, Rendered>();
  const problems = new Set<string>();
  let total = 0;
  for (const file of files.filter(({ role }) => role !== 'partial')) {
    const path = outputPath(file);
    const rival = rendered.get(path);
    if (rival)
      problems.add(
        `${rival.from.name} and ${file.name} would both become ${displayPath(unit.context, join(output ?? input, path))}`,
      );
    try {
      const bytes = isCopy(file) ? file.bytes : await renderer.render(sourceOf(file.name, file.bytes));
      rendered.set(path, { path, mode: file.mode, from: file, bytes });
      total += bytes.length;
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      problems.add(error.message);
    }
    if (total > MAX_FOLDER_BYTES)
      throw new FileError(`what ${input} renders to exceeds the limit of ${MAX_FOLDER_BYTES / MIB} MiB`);
  }
  if (problems.size > 0) throw new TemplateError([...problems].join('\n'));
  for (const partial of partials.filter((each) => !renderer.hasUseFor(each) && !isNamedIn(files, each))) {
    const remedy = `-copy '${basename(partial.path)}' copies it, and -exclude leaves it out`;
    unit.context.warn(
      `${partial.name} is not written, as its name starts with _, yet it defines nothing and nothing includes it; ${remedy}`,
    );
  }
  return [...rendered.values()];
}

/** The files as the documents of one YAML stream. */
export function yamlStream({ context }: Unit, files: readonly Rendered[]): Buffer {
  if (files.reduce((total, { bytes }) => total + bytes.length, 0) > MAX_OUTPUT_BYTES) throw outputTooLarge();
  const parts: Buffer[] = [];
  for (const { from, bytes } of files.filter((file) => !isBlank(file.bytes))) {
    if (from.role === 'binary') {
      context.warn(
        `${from.name} is binary, and is left out of the stream; -exclude it, or render into a folder with -output`,
      );
      continue;
    }
    const text = sourceOf(from.name, bytes).text.replace(/^\xef\xbb\xbf/, '');
    // kubectl takes a stream that starts with a brace for JSON.
    const needsMarker = (parts.length > 0 || /^\s*\{/.test(text)) && !/^---\s/.test(text);
    parts.push(Buffer.from(`${needsMarker ? '---\n' : ''}${text}${text.endsWith('\n') ? '' : '\n'}`, 'latin1'));
  }
  return Buffer.concat(parts);
}
