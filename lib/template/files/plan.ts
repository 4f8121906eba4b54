// Works out all that one run of stencil gives, before any of it is written.
import { basename, join, resolve } from 'node:path';
import type { Unit } from '../../project/unit';
import { UsageError } from '../../system/errors';
import { readNamed, displayPath, statOf } from '../../system/files/read';
import { realTarget, type FileChange } from '../../system/files/write';
import { Renderer } from '../renderer';
import type { FolderOptions } from './folder';
import { isBlank, locateInput, renderBytes, TEMPLATE_SUFFIX } from './single';

export interface RenderRequest extends FolderOptions {
  /** A template or a folder, as it was typed. Left out, it is standard input. */
  input?: string;
  /** A file or a folder, as it was typed. Left out, it is standard output. */
  output?: string;
  readInput: () => Buffer;
  skipEmpty: boolean;
  /** Gives the variables, in place of a render. */
  showsVariables: boolean;
}

/** The bytes for standard output, or the files to write. */
type Plan = Buffer | { changes: FileChange[]; isInFolder: boolean };

function isSkipped({ context }: Unit, { skipEmpty }: RenderRequest, { path, bytes }: FileChange): boolean {
  if (!skipEmpty || !isBlank(bytes)) return false;
  if (statOf(path)?.size)
    context.warn(`${displayPath(context, path)} would now be blank, and is left as it was; remove it`);
  return true;
}

async function planFolder(unit: Unit, request: RenderRequest, input: string, output?: string): Promise<Plan> {
  const { renderFolder, yamlStream } = await import('./folder');
  const files = await renderFolder(unit, input, output, request);
  if (!output) return yamlStream(unit, files);
  const changes = files
    .map((file) => ({ ...file, path: join(output, file.path) }))
    .filter((file) => file.from.role !== 'template' || !isSkipped(unit, request, file));
  return { changes, isInFolder: true };
}

/** Where one template's output goes in a folder. */
function pathInFolder(input: string | undefined, folder: string): string {
  if (!input) throw new UsageError('-output is a folder, and there is no template to name the file after; name a file');
  const path = join(folder, basename(input).replace(TEMPLATE_SUFFIX, ''));
  if (realTarget(path) === realTarget(input))
    throw new UsageError('that would replace the template; give -output another folder');
  return path;
}

/** A new file takes its template's mode, but stays writable, so that the next run can replace it. */
function modeFor(path: string, input?: string): number | undefined {
  const template = input && !statOf(path) ? statOf(input) : undefined;
  return template?.isFile() ? (template.mode & 0o777) | 0o200 : undefined;
}

function renderOne(unit: Unit, request: RenderRequest, input?: string): Promise<Buffer> {
  if (request.showsVariables) return new Renderer(unit, request).describeVariables();
  if (!input) return renderBytes(unit, 'stdin', request.readInput(), request);
  const name = displayPath(unit.context, input);
  return renderBytes(unit, name, readNamed(input, name), request);
}

export async function plan(unit: Unit, request: RenderRequest): Promise<Plan> {
  const input = request.input && !request.showsVariables ? locateInput(unit, request.input) : undefined;
  const output = request.output && resolve(unit.context.cwd, request.output);
  if (input && statOf(input)?.isDirectory()) return planFolder(unit, request, input, output);

  const hasGlobs = Boolean(request.exclude?.length || request.copy?.length);
  if (hasGlobs && !request.showsVariables) unit.context.warn('-exclude and -copy apply only to a folder as -input');
  const bytes = await renderOne(unit, request, input);
  if (!output) return bytes;
  const isInFolder = /[/\\]$/.test(request.output ?? '') || statOf(output)?.isDirectory() === true;
  const path = isInFolder ? pathInFolder(input, output) : output;
  const change = { path, bytes, mode: modeFor(path, input) };
  return { changes: isSkipped(unit, request, change) ? [] : [change], isInFolder };
}
