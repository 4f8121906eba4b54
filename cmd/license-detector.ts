import { join, resolve } from 'node:path';
import { defineCommand, EXIT, refuseExtra, VERBOSE } from '../lib/cli/command';
import { commaList, oneOf } from '../lib/cli/flags';
import { UNKNOWN } from '../lib/license/findings';
import { gateOf } from '../lib/license/policy';
import { formatReport, FORMATS, printable } from '../lib/license/reports';
import { describeChanges, rowsOf } from '../lib/license/reports/rows';
import { REPORT_NAME, scanLicenses, type LicenseScan } from '../lib/license/scan';
import type { Context } from '../lib/system/context';
import { UsageError } from '../lib/system/errors';
import { shown, statOf } from '../lib/system/read';
import { writeFiles } from '../lib/system/write';

function reportPath({ cwd }: Context, output: string): string | undefined {
  if (output === '-') return undefined;
  const path = resolve(cwd, output);
  return statOf(path)?.isDirectory() || /[/\\]$/.test(output) ? join(path, REPORT_NAME) : path;
}

function summary({ findings, files, unreadable }: LicenseScan): string {
  const counts = {
    licences: rowsOf(findings, true).filter(({ license }) => license !== UNKNOWN).length,
    modified: findings.filter(({ modified }) => modified).length,
    unknown: findings.filter(({ expression }) => expression === UNKNOWN).length,
    unreadable: unreadable.length,
  };
  return Object.entries({ files, ...counts })
    .map(([name, count]) => `${name}: ${count}`)
    .join(', ');
}

export default defineCommand({
  name: 'license-detector',
  summary: 'finds the SPDX licences in a folder or a file, offline',
  usage: '[flags]',
  flags: {
    input: { aliases: ['i'], value: 'PATH', default: '.', help: 'the folder or file to scan', original: true },
    output: {
      aliases: ['o'],
      value: 'PATH',
      default: REPORT_NAME,
      help: 'the report: a file, a folder, or - for standard output',
      original: true,
    },
    recurse: { aliases: ['r'], default: true, help: 'scan the folders below too', original: true },
    short: { aliases: ['s'], help: 'a line for each licence, whatever its folder', original: true },
    v: { ...VERBOSE, aliases: ['verbose'] },
    format: { value: 'NAME', default: 'csv', choices: FORMATS, help: FORMATS.join(', ') },
    exclude: { value: 'GLOB', repeats: true, help: 'skip these paths' },
    allow: { value: 'IDS', repeats: true, help: 'exit 3 unless all is under this comma list of ids and globs' },
    deny: { value: 'IDS', repeats: true, help: 'exit 3 if something is under one of these' },
  },
  examples: [
    ['license-detector -s -o -', 'list the licences of this folder'],
    ["license-detector -i vendor -deny 'GPL-*,AGPL-*'", 'stop a build'],
    ['license-detector -format notice -o NOTICES.txt', 'write the attributions to ship'],
  ],
  async run({ flags, args, context, write }) {
    refuseExtra(args, 'name the folder or file with -i');
    const format = oneOf('-format', flags.format, FORMATS);
    const [allow, deny] = [flags.allow.flatMap(commaList), flags.deny.flatMap(commaList)];
    if (flags.allow.length > 0 && allow.length === 0) throw new UsageError('-allow names no licence');
    const gate = gateOf({ allow, deny });
    const report = reportPath(context, flags.output);
    if (report === resolve(context.cwd, flags.input))
      throw new UsageError('the report would replace the input; give another -o');
    const scan = scanLicenses(context, flags.input, { recurse: flags.recurse, exclude: flags.exclude, report });
    const violations = gate(scan.findings);
    const text = await formatReport(format, { context, scan, violations, short: flags.short });
    if (report) writeFiles([{ path: report, bytes: Buffer.from(text) }]);
    else write(text);
    for (const { file, startLine, expression, kind } of scan.findings)
      context.debug(printable(`${shown(context, file)}:${startLine}: ${expression} (${kind})`));
    for (const { finding, reason } of violations) {
      const verdict = reason === 'unknown' ? 'the licence is unknown' : `${finding.expression} is ${reason}`;
      context.error(
        [`${shown(context, finding.file)}:${finding.startLine}: ${verdict}`, ...describeChanges(finding)]
          .map(printable)
          .join('\n  '),
      );
    }
    context.tell(`${summary(scan)}${report ? `; the report is ${shown(context, report)}` : ''}`);
    return violations.length > 0 ? EXIT.no : EXIT.done;
  },
});
