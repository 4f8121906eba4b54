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

export async function showStatus({ context, selection, flags, print, printData }: Job): Promise<number> {
  const all = await statusOf(resolveAll(context, selection));
  const shown = all.filter(({ name }) => !flags.component || name === flags.component);
  const rows = shown.map(({ name, version, next, reason }) => [name, version ?? '-', next ?? '-', reason]);
  if (printData) printData(shown, 'components');
  else print(...asTable([['COMPONENT', 'VERSION', 'NEXT', 'REASON'], ...rows]));
  return EXIT.done;
}
