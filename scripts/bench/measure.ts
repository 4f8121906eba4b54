// Times whole processes.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync } from 'node:fs';
import { devNull } from 'node:os';

export interface Case {
  name: string;
  command: readonly [program: string, ...args: string[]];
  cwd: string;
  /** The most that it may take, as a multiple of the first case of its table. */
  target?: number;
  /** For a program that cannot do without a home folder. */
  home?: string;
  /** Runs before each round, untimed. */
  prepare?(): void;
}

export interface Table {
  title: string;
  rounds: number;
  /** The first is the baseline. */
  cases: readonly Case[];
}

const ENV = { PATH: process.env.PATH, TZ: 'UTC', AWS_EC2_METADATA_DISABLED: 'true' };
const GNU_TIME = '/usr/bin/time';

function run(
  { name, command, cwd, home = devNull, prepare }: Case,
  wrapper: readonly string[] = [],
): { milliseconds: number; stderr: string } {
  const [program = '', ...args] = [...wrapper, ...command];
  prepare?.();
  const sink = openSync(devNull, 'w');
  const start = performance.now();
  const { status, stderr, error } = spawnSync(program, args, {
    cwd,
    env: { ...ENV, HOME: home },
    stdio: ['ignore', sink, 'pipe'],
    encoding: 'utf8',
  });
  const milliseconds = performance.now() - start;
  closeSync(sink);
  if (status !== 0) throw new Error(`${name} failed: ${error?.message ?? stderr}`);
  return { milliseconds, stderr };
}

function peakMemory(item: Case): string {
  if (process.platform !== 'linux' || !existsSync(GNU_TIME)) return 'needs GNU time';
  const kibibytes = Number(run(item, [GNU_TIME, '-f', '%M']).stderr.trim().split('\n').at(-1));
  return `${Math.round((kibibytes * 1024) / 1e6)} MB`;
}

const median = (numbers: number[]): number => numbers.sort((a, b) => a - b)[numbers.length >> 1] ?? NaN;

/** Prints a Markdown table. The cases take turns, so that a slow spell of the machine hits all alike. */
export function measure({ title, rounds, cases }: Table): { missed: number } {
  const memory = cases.map(peakMemory);
  const times = Array.from({ length: rounds }, () => cases.map((item) => run(item).milliseconds));
  const medians = cases.map((_, i) => median(times.map((round) => round[i] ?? NaN)));
  let missed = 0;
  console.log(
    `\n### ${title}\n\n| Command | Median of ${rounds} | Ratio | Target | Peak memory |\n|---|--:|--:|--:|--:|`,
  );
  for (const [i, { name, target }] of cases.entries()) {
    const time = medians[i] ?? NaN;
    const baseline = medians[0] ?? NaN;
    const misses = target !== undefined && time / baseline > target;
    missed += Number(misses);
    const cells = [
      name,
      `${time.toFixed(time < 100 ? 1 : 0)} ms`,
      (time / baseline).toFixed(2),
      `${target ?? ''}${misses ? ' (missed)' : ''}`,
      memory[i],
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
  return { missed };
}
