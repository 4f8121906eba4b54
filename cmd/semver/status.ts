import { EXIT } from '../../lib/cli/command';
import { resolveAll } from '../../lib/project/resolve/resolve';
import { statusOf } from '../../lib/project/status';
import type { Job } from './job';

function asTable(rows: readonly string[][]): string[] {
  const widths = rows[0]?.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths?.[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export async function showStatus({ context, selection, flags, timesGiven, print, printData }: Job): Promise<number> {
  const units = resolveAll(context, selection);
  const idle = units[0]?.isComponent() ? ['f', 'g', 'tag-prefix', 'path'].filter((flag) => timesGiven(flag) > 0) : [];
  for (const flag of idle) context.warn(`-${flag} is not used by status where there are components`);
  const all = await statusOf(units);
  const shown = all.filter(({ name }) => !flags.component || name === flags.component);
  const rows = shown.map(({ name, version, next, reason }) => [name, version ?? '-', next ?? '-', reason]);
  if (printData) printData(shown, 'components');
  else print(...asTable([['COMPONENT', 'VERSION', 'NEXT', 'REASON'], ...rows]));
  return EXIT.done;
}
