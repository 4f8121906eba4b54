import type { Context } from '../../system/context';
import type { Check } from '../gate/check';
import { summaryOf } from '../gate/summary';
import { describeChanges, pathIn, printable, rowsOf } from './rows';

export const FORMATS = ['csv', 'json', 'table', 'spdx', 'cyclonedx', 'html', 'notice'] as const;

export interface Report extends Check {
  context: Context;
  /** For csv and table: a row for each licence, whatever its folder. */
  short: boolean;
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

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
  json: ({ scan: { root, findings, unreadable }, violations, verdicts }) =>
    json({ root, findings, unreadable, violations, packages: verdicts.map(summaryOf) }),
  spdx: async ({ context, scan }) => json((await import('./sbom')).spdxDocument(context, scan)),
  cyclonedx: async ({ context, scan }) => json((await import('./sbom')).cycloneDxDocument(context, scan)),
  html: async (check) => (await import('./html')).htmlPage(check),
  notice: async ({ scan }) => (await import('./notice')).noticeText(scan),
};

export const formatReport = async (format: (typeof FORMATS)[number], report: Report): Promise<string> =>
  WRITERS[format](report);
