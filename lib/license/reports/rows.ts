// A scan as the rows that every report is made from.
import { basename, dirname, relative, sep } from 'node:path';
import type { Finding } from '../findings';
import { byText, type LicenseScan } from '../scan';
import { groupBy, scopeOf } from '../settle';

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

/** A package, or a folder with a licence of its own, and all that was found from there down to the next one. */
export interface Component {
  name: string;
  version?: string;
  /** Relative to the scan's root, with forward slashes. */
  path: string;
  findings: Finding[];
}

export const pathIn = ({ root }: LicenseScan, path: string): string => relative(root, path).replaceAll(sep, '/') || '.';

export function componentsOf(scan: LicenseScan): Component[] {
  const packages = new Map(scan.packages.map((each) => [each.folder, each]));
  const tops = new Set([
    scan.root,
    ...scan.findings
      .filter(
        ({ kind, file }) => kind === 'declaration' || (kind === 'text' && /licen[sc]e|copying/i.test(basename(file))),
      )
      .map(({ file }) => scopeOf(file)),
  ]);
  const topOf = (folder: string): string =>
    tops.has(folder) || folder === dirname(folder) ? folder : topOf(dirname(folder));
  return [...groupBy(scan.findings, ({ file }) => topOf(dirname(file)))]
    .map(([folder, findings]) => ({
      name: packages.get(folder)?.name ?? (basename(folder) || folder),
      version: packages.get(folder)?.version,
      path: pathIn(scan, folder),
      findings,
    }))
    .sort((a, b) => byText(a.path, b.path));
}

export function describeChanges({ changes }: Finding): string[] {
  return changes.flatMap(({ line, added, removed }) => [
    ...(added ? [`line ${line} adds "${added}"`] : []),
    ...(removed ? [`line ${line} lacks "${removed}"`] : []),
  ]);
}
