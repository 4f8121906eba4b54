// Runs one command.
import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Context } from '../../system/context';
import { FileError } from '../../system/errors';
import { MAX_FILE_BYTES, MIB, statOf } from '../../system/files/read';
import { CommandError, exitStatus, launch } from '../../system/processes/child';
import { sleep } from '../../system/host';
import { awaitOwnSignal } from '../../system/processes/lifetime';
import { LineRelay } from '../../system/processes/line-relay';
import { mergeEnvironment } from '../../system/processes/programs';
import { TaskError } from '../errors';
import type { Run } from '../run';
import type { Command } from './command';
import { locateProgram } from './locate';
import { pinnedTools, withPinnedTools } from './pinned';

/** How much of its output is kept, to show when a command fails. */
const TAIL_BYTES = 64 * 1024;
/** How long output may take to arrive after a program's end. */
const LAST_OUTPUT_MS = 100;

/** Collects what a program prints into pipes. */
class Output {
  /** Standard output, if it is wanted. */
  readonly chunks: Buffer[] = [];
  size = 0;
  /** The end of both streams. */
  tail = Buffer.alloc(0);

  keepTail(stream: ChildProcess['stdout']): void {
    stream?.on('data', (chunk: Buffer) => (this.tail = Buffer.concat([this.tail, chunk]).subarray(-TAIL_BYTES)));
  }

  keepAll(stream: ChildProcess['stdout']): void {
    stream?.on('data', (chunk: Buffer) => {
      this.size += chunk.length;
      if (this.size > MAX_FILE_BYTES) stream.destroy();
      else this.chunks.push(chunk);
    });
  }

  /** A line that was cut may hold part of a secret, which could no longer be recognised. */
  tailText(): string {
    const text = this.tail.toString();
    return this.tail.length < TAIL_BYTES ? text : text.replace(/^.*\n?/, '');
  }
}

/** The program's status, without waiting for something that it has left running to close its pipes. */
async function exitOf(child: ChildProcess): Promise<number> {
  await new Promise((exited) => child.once('exit', exited));
  await sleep(LAST_OUTPUT_MS);
  for (const stream of [child.stdout, child.stderr]) (stream as Socket | null)?.unref();
  return exitStatus(child.exitCode, child.signalCode);
}

async function runToEnd(
  run: Run,
  task: Command,
  place: Context,
  captures: boolean,
  output: Output,
): Promise<ChildProcess> {
  const { context, stopping, underWay } = run;
  const isCleanUp = stopping.signal.aborted;
  const { cwd } = place;
  const pinned = await pinnedTools(place);
  const program = await locateProgram(place, task.command, pinned, task.preferLocal);
  const env = await withPinnedTools(place, pinned);
  if (!isCleanUp) stopping.signal.throwIfAborted();

  // A command that runs alone writes straight to this process's streams.
  const relay = underWay.commands > 1 || underWay.dependencies > 0 ? new LineRelay() : undefined;
  const stdin = task.input === undefined ? 'inherit' : 'pipe';
  const stdout = captures || task.quiet ? 'pipe' : (relay?.open(1) ?? 'inherit');
  const stderr = task.quiet ? 'pipe' : (relay?.open(2) ?? 'inherit');
  let started: ReturnType<typeof launch> | undefined;
  try {
    started = launch(program, task.args, { cwd, env, stdio: [stdin, stdout, stderr] });
  } finally {
    relay?.start(started?.child);
  }

  const { child, status } = started;
  // A program need not read all of its input.
  child.stdin?.on('error', () => undefined).end(task.input);
  if (captures) output.keepAll(child.stdout);
  if (captures || task.quiet) output.keepTail(child.stdout);
  if (task.quiet) output.keepTail(child.stderr);
  const ended = task.quiet && !captures ? Promise.race([status, exitOf(child)]) : status;
  await awaitOwnSignal(await ended.finally(() => relay?.finish()), () => stopping.signal.aborted);
  // A program that was stopped has not done its job, even if it exits with 0.
  if (!isCleanUp && stopping.signal.aborted && output.tail.length > 0)
    context.warn(run.hide(`${task.command} was stopped; it had printed:\n${output.tailText().trimEnd()}`));
  if (!isCleanUp) stopping.signal.throwIfAborted();
  return child;
}

/** With `captures`, gives the program's standard output. */
export async function execute(run: Run, task: Command, captures: boolean): Promise<string> {
  const { context, secrets, underWay } = run;
  const cwd = resolve(context.cwd, task.cwd ?? '.');
  if (!statOf(cwd)?.isDirectory()) throw new FileError(`cannot run ${task.command} in ${cwd}: it is not a folder`);
  const place = { ...context, cwd, env: mergeEnvironment(context.env, task.env) };
  secrets.addVariables(place.env);
  const line = secrets.commandLine(task.command, task.args);
  context.progress('');
  context.debug(`$ ${line}`);

  const output = new Output();
  underWay.commands++;
  const child = await runToEnd(run, task, place, captures, output).finally(() => underWay.commands--);
  if (output.size > MAX_FILE_BYTES)
    throw new TaskError(`the output of ${task.command} exceeds the limit of ${MAX_FILE_BYTES / MIB} MiB`);
  const exitCode = exitStatus(child.exitCode, child.signalCode);
  if (exitCode !== 0) {
    const cause = child.signalCode ? { cause: child.signalCode } : {};
    const error = new CommandError(`${line} failed with status ${exitCode}`, exitCode, cause);
    error.output = secrets.hide(output.tailText());
    throw error;
  }
  return Buffer.concat(output.chunks)
    .toString()
    .replace(/\r?\n$/, '');
}
