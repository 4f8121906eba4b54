import { TaskError } from './errors';
import { currentRun } from './run';

/** A function that needs no arguments, or one that `withArgs` has given some. */
export type Dependency =
  (() => unknown) | { readonly task: (...args: never[]) => unknown; readonly args: readonly unknown[] };

/** A dependency on a function with these arguments. It runs once for equal arguments. */
export function withArgs<Args extends unknown[]>(task: (...args: Args) => unknown, ...args: Args): Dependency {
  return { task, args };
}

async function runOnce(dependency: Dependency): Promise<void> {
  const { task, args } = typeof dependency === 'function' ? { task: dependency, args: [] } : { ...dependency };
  if (typeof task !== 'function')
    throw new TaskError('a dependency must be a function: write deps(build), or deps(withArgs(build, 1))');
  return currentRun().once(task, args);
}

/** Runs functions in parallel, each at most once in a run. It waits for all, then fails if any has, now or earlier. */
export async function deps(...dependencies: Dependency[]): Promise<void> {
  const { failedBeside, underWay } = currentRun();
  const inParallel = dependencies.length > 1 ? dependencies.length : 0;
  underWay.dependencies += inParallel;
  const outcomes = await Promise.allSettled(dependencies.map(runOnce));
  underWay.dependencies -= inParallel;
  const errors = outcomes.flatMap((outcome): unknown[] => (outcome.status === 'rejected' ? [outcome.reason] : []));
  if (errors.length === 0) return;
  failedBeside.set(
    errors[0],
    errors.flatMap((error) => failedBeside.get(error) ?? [error]),
  );
  throw errors[0];
}

/** Like `deps`, but in order, and none starts after one has failed. */
export async function serialDeps(...dependencies: Dependency[]): Promise<void> {
  for (const dependency of dependencies) await runOnce(dependency);
}

/**
 * The signal that wand aborts at its deadline and on Ctrl-C. A target then has time to clean up: 5 s, or what `-grace`
 * gives.
 */
export function abortSignal(): AbortSignal {
  return currentRun().stopping.signal;
}
