// How a run's failure is told. An error of the user's own code is no bug of ours.
import { inspect } from 'node:util';
import type { Context } from '../../system/context';
import { DuatError, reasonOf } from '../../system/errors';
import { shown } from '../../system/read';
import type { Run } from '../run';

/** The error's task, its line in one of the `sources`, and its message or, if `verbose`, its stack. */
function describe(
  context: Context & { verbose: boolean },
  error: unknown,
  task: string | undefined,
  sources: ReadonlySet<string>,
): string {
  const stack = (error instanceof Error && error.stack) || '';
  const places = [...stack.matchAll(/^\s+at (?:.*? \()?(.+):(\d+):\d+\)?$/gm)];
  const [, file, line] =
    (error instanceof DuatError ? undefined : places.find(([, path = '']) => sources.has(path))) ?? [];
  const message =
    error instanceof Error
      ? error.message.replace(/\nRequire stack:[^]*/, '') || reasonOf(error)
      : (typeof error === 'string' && error) || inspect(error, { breakLength: Infinity });
  return [task, file && `${shown(context, file)}:${line}`, (context.verbose && stack) || message]
    .filter(Boolean)
    .join(': ');
}

/** A message for the error, and one for each that befell a dependency beside it. A closed pipe needs none. */
export function failureMessages(
  context: Context & { verbose: boolean },
  run: Run,
  error: unknown,
  sources: ReadonlySet<string>,
): string[] {
  return [...new Set([error, ...(run.failedBeside.get(error) ?? [])])]
    .filter((each) => !(each instanceof Error && each.cause === 'SIGPIPE'))
    .map((each) => describe(context, each, run.failures.get(each), sources));
}

/** That of a failed command, if the error has one. */
export function exitCodeOf(error: unknown): number | undefined {
  const { exitCode } = (error ?? {}) as { exitCode?: unknown };
  return typeof exitCode === 'number' && Number.isInteger(exitCode) && exitCode % 256 !== 0 ? exitCode : undefined;
}
