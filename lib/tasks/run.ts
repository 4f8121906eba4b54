// One run of tasks: what has been started, who waits for whom, and the signal that stops it all.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Context } from '../system/context';
import { quietContext } from '../system/host';
import { TaskError } from './errors';
import { Secrets } from './secrets';
import type { Signature, TaskFunction } from './wand/source/signatures';

interface Job {
  label: string;
  done: Promise<void>;
  waitsFor: Set<Job>;
}

/** The way from one job to another along what they wait for. */
function pathBetween(from: Job, to: Job, seen = new Set<Job>()): Job[] | undefined {
  if (from === to) return [to];
  for (const next of seen.has(from) ? [] : from.waitsFor) {
    const rest = pathBetween(next, to, seen.add(from));
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** Equal data gives one key. Anything else is the same argument only when it is the same object. */
function keyOf(args: readonly unknown[], objects: Map<unknown, number>): string {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  const describe = (value: unknown, above: readonly unknown[]): unknown => {
    if (typeof value !== 'function' && typeof value !== 'symbol' && (typeof value !== 'object' || value === null))
      return `${typeof value} ${String(value)}`;
    const isData = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
    if (!isData || above.includes(value)) return objects.get(value) ?? objects.set(value, objects.size).get(value);
    const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
    return [Array.isArray(value), entries.map(([key, inner]) => [key, describe(inner, [...above, value])])];
  };
  return JSON.stringify(describe(given, []));
}

export class Run {
  readonly stopping = new AbortController();
  /** The names of targets, and the objects of those that are methods. */
  readonly known = new Map<TaskFunction, { name: string; self?: object }>();
  /** Each error, with the first job that it ended. */
  readonly failures = new Map<unknown, string>();
  /** For an error that `deps` threw, all those of the same dependencies. */
  readonly failedBeside = new Map<unknown, unknown[]>();
  readonly secrets = new Secrets();
  /** Under wand, this knows the wandfiles' sources. */
  signatureOf?: (task: TaskFunction, name: string) => Signature;
  /** How many commands and parallel dependencies are under way. */
  readonly underWay = { commands: 0, dependencies: 0 };
  private readonly jobs = new Map<TaskFunction, Map<string, Job>>();
  private readonly objects = new Map<unknown, number>();
  private readonly current = new AsyncLocalStorage<Job>();

  /** Without a context, it follows the process's folder and environment. */
  constructor(private readonly own?: Context) {}

  get context(): Context {
    const here = quietContext();
    return { ...here, ...this.own, cwd: here.cwd };
  }

  /** The folder that `clean` stays within. */
  get root(): string {
    return (this.own ?? quietContext()).cwd;
  }

  /** The running task with its arguments, such as `deploy prod`. */
  get currentLabel(): string | undefined {
    return this.current.getStore()?.label;
  }

  /** Without secrets: those of the environment, and those that commands were given. */
  hide(text: string): string {
    this.secrets.addVariables(this.context.env);
    return this.secrets.hide(text);
  }

  /** Runs a function unless it has been run with these arguments, and gives its outcome either way. */
  async once(task: TaskFunction, args: readonly unknown[]): Promise<void> {
    const key = keyOf(args, this.objects);
    const byKey = this.jobs.get(task) ?? new Map<string, Job>();
    const job = byKey.get(key) ?? this.start(task, args);
    this.jobs.set(task, byKey.set(key, job));
    const waiter = this.current.getStore();
    const cycle = waiter && pathBetween(job, waiter);
    if (cycle)
      throw new TaskError(`these tasks form a cycle: ${[...cycle, job].map(({ label }) => label).join(' -> ')}`);
    waiter?.waitsFor.add(job);
    try {
      await job.done;
    } finally {
      waiter?.waitsFor.delete(job);
    }
  }

  /** Notes which of a call's arguments are secret. */
  async noteSecrets(task: TaskFunction, args: readonly unknown[]): Promise<void> {
    if (args.every((arg) => arg === undefined || typeof arg === 'number' || typeof arg === 'boolean')) return;
    this.signatureOf ??= (await import('./wand/source/signatures')).signatureReader(new Map());
    const name = this.known.get(task)?.name.replace(/.*:/, '') ?? task.name;
    this.secrets.addArguments(this.signatureOf(task, name).parameters, args);
  }

  private start(task: TaskFunction, args: readonly unknown[]): Job {
    const { context } = this;
    const { name = task.name || 'a task', self } = this.known.get(task) ?? {};
    const label = [name, ...args.filter((arg) => ['string', 'number', 'boolean'].includes(typeof arg))].join(' ');
    const work = async (): Promise<void> => {
      this.stopping.signal.throwIfAborted();
      const started = context.now();
      if (args.length > 0) await this.noteSecrets(task, args);
      const safeLabel = args.length > 0 ? this.hide(label) : label;
      context.debug(`${safeLabel}: started`);
      try {
        await Reflect.apply(task, self, args);
        context.debug(`${safeLabel}: done in ${context.now() - started} ms`);
      } catch (error) {
        if (!this.failures.has(error)) this.failures.set(error, name);
        context.debug(`${safeLabel}: failed after ${context.now() - started} ms`);
        throw error;
      }
    };
    // The work starts after the job is stored, so that a dependency on itself is recognised as a cycle.
    const job: Job = { label, waitsFor: new Set(), done: Promise.resolve().then(() => this.current.run(job, work)) };
    return job;
  }
}

/** Global, so that a package with its own copy of duat joins the run of the wand that loaded it. */
const CURRENT = Symbol.for('duat.run');
const slot = globalThis as { [CURRENT]?: Run };

export function currentRun(): Run {
  const run = (slot[CURRENT] ??= new Run());
  // The run of an older wand lacks these.
  if (!Object.hasOwn(run, 'secrets')) {
    const { secrets, underWay } = new Run();
    Object.assign(run, { secrets, underWay, hide: Run.prototype.hide });
  }
  return run;
}

export const beginRun = (context: Context): Run => (slot[CURRENT] = new Run(context));
