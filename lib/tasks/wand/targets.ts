// The targets among a wandfile's exports.
import { excerpt, UsageError } from '../../system/errors';
import { isRecord } from '../../system/formats/data';
import { lazy } from '../../system/lazy';
import { didYouMean } from '../../system/suggest';
import { TaskError } from '../errors';
import type { Signature, TaskFunction } from './source/signatures';

export interface Target {
  name: string;
  task: TaskFunction;
  /** The namespace that it is a method of. */
  self?: object;
  aliases: string[];
  /** Parsing costs time, and a target without arguments runs without it. */
  signature(): Signature;
}

const MAX_NAMESPACE_DEPTH = 4;

const isTask = (value: unknown): value is TaskFunction =>
  typeof value === 'function' && !/^class\b/.test(String(value));
const isNamespace = (value: unknown): value is object =>
  isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);

export class Targets {
  readonly all: Target[] = [];
  fallback?: Target;
  private readonly byName = new Map<string, { target: Target; origin: string }>();

  /** `modules` gives each wandfile's name and exports. */
  constructor(
    modules: readonly (readonly [file: string, exports: unknown])[],
    private readonly signatureOf: (task: TaskFunction, name: string) => Signature,
    /** The files that are for another platform. */
    private readonly skipped: readonly string[],
  ) {
    const parts = modules.map(([file, exports]) => {
      const { default: fallback = exports, aliases, ...named } = { ...(exports as Record<string, unknown>) };
      this.addAll(file, '', isTask(aliases) ? { ...named, aliases } : named, 0);
      return { file, fallback, aliases };
    });
    for (const { file, fallback, aliases } of parts) {
      if (isTask(fallback) && this.fallback)
        throw new TaskError(`${file} has a default target, but so has another wandfile`);
      if (isTask(fallback))
        this.fallback =
          this.targetOf(fallback) ??
          this.add(file, /^(?:_?default|exports|)$/.test(fallback.name) ? 'default' : fallback.name, fallback);
      for (const [alias, meant] of Object.entries(isRecord(aliases) ? aliases : {})) {
        const target = typeof meant === 'string' ? this.find(meant) : this.targetOf(meant);
        if (!target) throw new TaskError(`${file}: the alias ${alias} is not for an exported target`);
        this.claim(file, alias, target).aliases.push(alias);
      }
    }
    this.all.sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
  }

  find(name: string): Target | undefined {
    return this.byName.get(name.toLowerCase())?.target;
  }

  require(name: string): Target {
    const target = this.find(name);
    if (target) return target;
    const names = this.all.flatMap((each) => [each.name, ...each.aliases]);
    const remedy = didYouMean(name, names) || '; "wand -l" lists them';
    const skipped =
      this.skipped.length > 0 ? `\nLeft out, as named for another platform: ${this.skipped.join(', ')}` : '';
    throw new UsageError(`unknown target "${excerpt(name)}"${remedy}${skipped}`);
  }

  private targetOf(task: unknown): Target | undefined {
    return this.all.find((target) => target.task === task);
  }

  private addAll(file: string, prefix: string, members: object, depth: number): void {
    for (const [name, value] of Object.entries(members)) {
      if (isTask(value)) this.add(file, prefix + name, value, prefix ? members : undefined);
      else if (isNamespace(value) && depth < MAX_NAMESPACE_DEPTH)
        this.addAll(file, `${prefix}${name}:`, value, depth + 1);
    }
  }

  private add(file: string, name: string, task: TaskFunction, self?: object): Target {
    const same = this.find(name);
    if (same?.task === task) return same;
    const target = this.claim(file, name, {
      name,
      task,
      self,
      aliases: [],
      signature: lazy(() => this.signatureOf(task, name.replace(/.*:/, ''))),
    });
    this.all.push(target);
    return target;
  }

  private claim(file: string, name: string, target: Target): Target {
    const rival = this.byName.get(name.toLowerCase());
    const origin = `${name} in ${file}`;
    if (rival) throw new TaskError(`${rival.origin} and ${origin} collide, as names ignore case; rename one`);
    this.byName.set(name.toLowerCase(), { target, origin });
    return target;
  }
}
