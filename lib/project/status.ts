// The plan for every unit, as `semver status` shows it.
import { currentOf } from '../plan/standing';
import { formatVersion } from '../version/version';
import { planAloud, readStandings } from './standings';
import type { Unit } from './unit';

export interface ComponentStatus {
  name: string;
  /** From the repository's root, which is itself `.`. */
  folder: string;
  /** Null before the first release of a component that has no version file. */
  version: string | null;
  /** Null when there is nothing to release. */
  next: string | null;
  reason: string;
}

export async function statusOf(units: readonly Unit[]): Promise<ComponentStatus[]> {
  const { checkout, context } = units[0] as Unit;
  const request = { step: 'next' } as const;
  const standings = await readStandings(units, request, true);
  return planAloud(standings, request).map(({ standing, next, reason }) => {
    const current = currentOf(standing);
    if (next?.problem) context.warn(`${standing.name} cannot be released: ${next.problem.message}`);
    return {
      name: standing.name,
      folder: checkout.pathOf(standing.unit.folder()) || '.',
      version: current ? formatVersion(current) : null,
      next: next ? formatVersion(next.version) : null,
      reason: reason(),
    };
  });
}
