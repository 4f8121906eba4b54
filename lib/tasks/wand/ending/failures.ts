// How a run's failure is told. An error of the user's own code is no bug of ours.
import { inspect } from 'node:util';
import type { Context } from '../../../system/context';
import { DuatError, reasonOf } from '../../../system/errors';
import { displayPath } from '../../../system/files/read';
import { CommandError } from '../../../system/processes/child';
import type { Run } from '../../run';

const MAX_CAUSES = 5;
const OUTPUT_LINES = 40;

function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message.replace(/\nRequire stack:[^]*/, '') || reasonOf(error);
  return (typeof error === 'string' && error) || inspect(error, { breakLength: Infinity });
}

/** The innermost place in one of the `sources` that the error came through, as `file:line`. */
function placeOf(context: Context, error: unknown, sources: ReadonlySet<string>): string | undefined {
  const stack = (error instanceof Error && error.stack) || '';
  for (const [, file = '', line] of stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm)) {
    if (sources.has(file)) return `${displayPath(context, file)}:${line}`;
  }
  return undefined;
}

/** The error, then what caused it, and so on. duat's own errors tell their cause themselves. */
function chainOf(error: unknown): unknown[] {
  const chain = [error];
  for (const each of chain) {
    if (!(each instanceof Error) || each instanceof DuatError) continue;
    const causes: unknown[] = each instanceof AggregateError ? (each.errors as unknown[]) : [each.cause];
    if (chain.length <= MAX_CAUSES)
      chain.push(...causes.filter((cause) => cause !== undefined && !chain.includes(cause)));
  }
  return chain.slice(0, MAX_CAUSES + 1);
}

/** What a failed command printed and nobody has seen. */
function outputLines(error: unknown, verbose: boolean): string[] {
  const output = error instanceof CommandError ? error.output.trimEnd() : '';
  const lines = output ? output.split(/\r?\n/) : [];
  return lines.length > OUTPUT_LINES && !verbose ? ['… (-v shows more)', ...lines.slice(-OUTPUT_LINES)] : lines;
}

/** The error's task, its line, its message or, if `verbose`, its stack, and then its causes. */
function describe(
  context: Context & { verbose: boolean },
  run: Run,
  error: unknown,
  sources: ReadonlySet<string>,
): string {
  const message = (context.verbose && error instanceof Error && error.stack) || messageOf(error);
  const lines = [[run.failures.get(error), placeOf(context, error, sources), message].filter(Boolean).join(': ')];
  for (const each of chainOf(error)) {
    if (each !== error && !lines.join('\n').includes(messageOf(each))) lines.push(`caused by: ${messageOf(each)}`);
    lines.push(...outputLines(each, context.verbose).map((line) => `  ${line}`));
  }
  return run.hide(lines.join('\n'));
}

/** A message for the error, and one for each parallel dependency that also failed. A closed pipe gets none. */
export function failureMessages(
  context: Context & { verbose: boolean },
  run: Run,
  error: unknown,
  sources: ReadonlySet<string>,
): string[] {
  return [...new Set([error, ...(run.failedBeside.get(error) ?? [])])]
    .filter((each) => !(each instanceof Error && each.cause === 'SIGPIPE'))
    .map((each) => describe(context, run, each, sources));
}

/** That of a failed command, if the error has one. */
export function exitCodeOf(error: unknown): number | undefined {
  const { exitCode } = (error ?? {}) as { exitCode?: unknown };
  return typeof exitCode === 'number' && Number.isInteger(exitCode) && exitCode % 256 !== 0 ? exitCode : undefined;
}
