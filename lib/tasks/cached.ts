// Skips work whose sources and outputs are as they were after its last success.
import { mkdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { attempt } from '../system/errors';
import { sha256, sha256OfFile } from '../system/files/digest';
import { readOptional } from '../system/files/read';
import { discard } from '../system/files/scratch';
import { writeFiles } from '../system/files/write';
import { jsonOrNothing, valueAt } from '../system/formats/data';
import { TaskError } from './errors';
import { outputFiles, sourceFiles, STATE_FOLDER, type Paths } from './files';
import { warnOfUnknown } from './options';
import { currentRun } from './run';

export interface CachedOptions {
  sources: Paths;
  outputs?: Paths;
  /** Anything else that the result depends on, such as a platform or a compiler's version. */
  key?: string;
}

const FORMAT_VERSION = 1;

/** The work that this process has run for each record. Two turns of a loop differ only in values that cannot be seen. */
const recordedBy = new Map<string, unknown>();

/** Changes with the files' names and contents, but not with their times or the project's place. */
function fingerprint(root: string, files: readonly string[]): string {
  const entries = [...new Set(files)].sort().map((file) => [relative(root, file), sha256OfFile(file)]);
  return sha256(JSON.stringify(entries));
}

/** Runs `work` unless nothing has changed since it last succeeded. Says whether it ran. */
export async function cached(options: CachedOptions, work: () => unknown): Promise<boolean> {
  const { sources, outputs = [], key } = options;
  if (!sources || typeof work !== 'function') throw new TaskError('write cached({ sources, outputs }, () => …)');
  if (typeof key === 'object' || typeof key === 'function')
    throw new TaskError('the key of cached must be a string; is an await missing?');
  const { context, root, currentLabel, stopping, underWay } = currentRun();
  warnOfUnknown(context, 'cached', options, ['sources', 'outputs', 'key']);
  // Two tasks may read the same sources, so the task and the work's own code are part of the record's name.
  const identity = [currentLabel, relative(root, context.cwd), sources, outputs, key, String(work)];
  const recordPath = join(root, STATE_FOLDER, `${sha256(JSON.stringify(identity)).slice(0, 32)}.json`);
  const allOutputs = (): string[] => outputFiles(context, outputs).flatMap(({ files }) => files);

  const oldOutputs = new Set(allOutputs());
  const inputs = sourceFiles(context, sources).filter((file) => !oldOutputs.has(file));
  const sourcesPrint = fingerprint(root, inputs);
  const record = jsonOrNothing(readOptional(recordPath) ?? '');
  const isCurrent =
    valueAt(record, 'formatVersion') === FORMAT_VERSION &&
    valueAt(record, 'sources') === sourcesPrint &&
    valueAt(record, 'outputs') === fingerprint(root, [...oldOutputs]);
  if (isCurrent) {
    if ((recordedBy.get(recordPath) ?? work) !== work)
      context.warn('cached skips work that looks like what it has just run; if the two differ, give each a key');
    context.debug(`${[outputs].flat().join(', ') || 'the work'}: up to date`);
    return false;
  }

  discard(recordPath);
  recordedBy.set(recordPath, work);
  const commandsBefore = underWay.commands;
  const result = work();
  if (result === undefined && underWay.commands > commandsBefore)
    throw new TaskError('the work of cached starts a command without waiting for it; return or await it');
  await result;
  stopping.signal.throwIfAborted();
  const missing = outputFiles(context, outputs).find(({ files }) => files.length === 0);
  if (missing) {
    context.warn(`no file matches the output ${missing.pattern}, so its work will run again`);
    return true;
  }
  const done = { formatVersion: FORMAT_VERSION, sources: sourcesPrint, outputs: fingerprint(root, allOutputs()) };
  const folder = join(root, STATE_FOLDER);
  attempt(`make the folder ${folder}`, () => mkdirSync(folder, { recursive: true }));
  writeFiles([
    { path: join(folder, '.gitignore'), bytes: Buffer.from('*\n') },
    { path: recordPath, bytes: Buffer.from(`${JSON.stringify(done)}\n`) },
  ]);
  return true;
}
