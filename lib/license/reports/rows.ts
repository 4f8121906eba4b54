// A scan as the rows that every report is made from.
import { dirname, relative, sep } from 'node:path';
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

/** A row for each licence in each folder or, in the short form, for each licence. */
export function rowsOf(findings: readonly Finding[], short: boolean): Row[] {
  const rows = new Map<string, Row>();
  for (const { file, licenses, confidence, modified } of findings) {
    const folder = short ? '' : dirname(file);
    for (const license of licenses) {
      const row = rows.get(`${license}\0${folder}`);
      rows.set(`${license}\0${folder}`, {
        folder,
        license,
        confidence: Math.max(confidence, row?.confidence ?? 0),
        modified: modified || (row?.modified ?? false),
      });
    }
  }
  return [...rows.values()].sort((a, b) => byText(a.folder, b.folder) || byText(a.license, b.license));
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
