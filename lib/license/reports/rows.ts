// A scan as the rows that every report is made from.
import { dirname, relative, sep } from 'node:path';
import { groupBy } from '../../system/collections';
import type { Finding } from '../findings';
import { byText } from '../packages/package';
import type { LicenseScan } from '../scan';

export interface Row {
  /** Empty in the short form. */
  folder: string;
  license: string;
  confidence: number;
  modified: boolean;
}

/** In one folder, a modified text outweighs the plain statements of its licence. */
function merged(rows: readonly Row[], isOneFolder: boolean): Row {
  const changed = rows.filter(({ modified }) => modified);
  const deciding = isOneFolder && changed.length > 0 ? changed : rows;
  const confidence = deciding.reduce((most, row) => Math.max(most, row.confidence), 0);
  return { ...(rows[0] as Row), confidence, modified: changed.length > 0 };
}

/** A row for each licence in each folder or, in the short form, for each licence. */
export function rowsOf(findings: readonly Finding[], short: boolean): Row[] {
  const all = findings.flatMap(({ file, licenses, confidence, modified }) =>
    licenses.map((license) => ({ folder: dirname(file), license, confidence, modified })),
  );
  const byFolder = [...groupBy(all, ({ license, folder }) => `${license}\0${folder}`).values()].map((same) =>
    merged(same, true),
  );
  const byLicense = (): Row[] =>
    [...groupBy(byFolder, ({ license }) => license).values()].map((same) => ({ ...merged(same, false), folder: '' }));
  return (short ? byLicense() : byFolder).sort((a, b) => byText(a.folder, b.folder) || byText(a.license, b.license));
}

/** A file's name or words may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

/** Relative to the scan's root, with forward slashes. */
export const pathIn = ({ root }: LicenseScan, path: string): string => relative(root, path).replaceAll(sep, '/') || '.';

export function describeChanges({ changes }: Finding): string[] {
  return changes.flatMap(({ line, added, removed }) => [
    ...(added ? [`line ${line} adds "${added}"`] : []),
    ...(removed ? [`line ${line} lacks "${removed}"`] : []),
  ]);
}
