import type { Context } from '../../system/context';
import { buildTime } from '../../system/time';
import type { Violation } from '../policy';
import type { LicenseScan } from '../scan';
import { describeChanges, pathIn, rowsOf } from './rows';

export const FORMATS = ['csv', 'json', 'table', 'spdx', 'cyclonedx', 'html', 'notice'] as const;

export interface Report {
  context: Context;
  scan: LicenseScan;
  violations: readonly Violation[];
  /** For csv and table: a row for each licence, whatever its folder. */
  short: boolean;
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** A file's name or words may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

/** No cell can pass for a formula: a folder is absolute, and an id is SPDX's. */
function csv({ scan, short }: Report): string {
  const cell = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rowsOf(scan.findings, short)
    .map(({ folder, license, confidence }) => `${short ? '' : `${cell(folder)},`}${license},${confidence}\n`)
    .join('');
}

function table({ scan, short }: Report): string {
  const rows = rowsOf(scan.findings, short).map(({ folder, license, confidence, modified }) => [
    modified ? `${license} (modified)` : license,
    confidence.toFixed(2),
    short ? '' : pathIn(scan, folder),
  ]);
  const width = rows.reduce((most, [license = '']) => Math.max(most, license.length), 7);
  const lines = [['LICENCE', 'CONFIDENCE', short ? '' : 'FOLDER'], ...rows].map(
    ([license = '', confidence = '', folder]) =>
      `${license.padEnd(width)}  ${confidence.padEnd(10)}  ${folder}`.trimEnd(),
  );
  const changes = scan.findings
    .filter(({ modified }) => modified)
    .flatMap((finding) => [
      '',
      `${pathIn(scan, finding.file)} differs from ${finding.expression}:`,
      ...describeChanges(finding).map((line) => `  ${line}`),
    ]);
  return [...lines, ...changes].map((line) => `${printable(line)}\n`).join('');
}

const WRITERS: Record<(typeof FORMATS)[number], (report: Report) => string | Promise<string>> = {
  csv,
  table,
  json: ({ scan: { root, findings, unreadable }, violations }) => json({ root, findings, unreadable, violations }),
  spdx: async ({ context, scan }) => json((await import('./sbom')).spdxDocument(scan, buildTime(context))),
  cyclonedx: async ({ scan }) => json((await import('./sbom')).cycloneDxDocument(scan)),
  html: async ({ scan, violations }) => (await import('./pages')).htmlPage(scan, violations),
  notice: async ({ scan }) => (await import('./pages')).noticeText(scan),
};

export const formatReport = async (format: (typeof FORMATS)[number], report: Report): Promise<string> =>
  WRITERS[format](report);
