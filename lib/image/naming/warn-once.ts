import type { Unit } from '../../project/unit';

const warnings = new WeakMap<Unit, string[]>();

/** One run may name its image several times, and gives each warning once. */
export function warnOnce(unit: Unit, message: string): void {
  const given = warnings.get(unit) ?? [];
  if (!given.includes(message)) unit.context.warn(message);
  warnings.set(unit, [...given, message]);
}
