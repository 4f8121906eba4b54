import { join, resolve } from 'node:path';
import { defineCommand, EXIT, refuseExtra, VERBOSE } from '../lib/cli/command';
import { commaList, oneOf } from '../lib/cli/flags';
import { SCOPES } from '../lib/license/dependencies/select';
import { UNKNOWN } from '../lib/license/findings';
import { checkLicenses, type CheckOptions } from '../lib/license/gate/check';
import { policyOfProject } from '../lib/license/gate/project-policy';
import { formatReport, FORMATS } from '../lib/license/reports';
import { printable, rowsOf } from '../lib/license/reports/rows';
import { describeFailures } from '../lib/license/reports/violations';
import { REPORT_NAME, type LicenseScan } from '../lib/license/scan';
import type { Context } from '../lib/system/context';
import { UsageError } from '../lib/system/errors';
import { displayPath, statOf } from '../lib/system/files/read';
import { writeFiles } from '../lib/system/files/write';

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

async function policyOptions(
  context: Context,
  { policy, accept, reason }: { policy?: string; accept: string[]; reason?: string },
): Promise<Pick<CheckOptions, 'policy' | 'accept'>> {
  const isAccepting = accept.length > 0;
  if (!isAccepting && reason !== undefined) throw new UsageError('-reason goes with -accept');
  if (isAccepting && !(policy && reason?.trim()))
    throw new UsageError('-accept needs -policy FILE to record it in, and -reason TEXT to say why');
  if (policy === undefined) return {};
  const { PolicyFile } = await import('../lib/license/gate/policy-file');
  const file = new PolicyFile(context, policy, isAccepting);
  return { policy: file, accept: { purls: accept, reason: reason ?? '' } };
}

export default defineCommand({
  name: 'license-detector',
  summary: 'finds the SPDX licences in a folder or a file, offline',
  usage: '[flags]',
  flags: {
    input: {
      aliases: ['i'],
      value: 'PATH',
      repeats: true,
      default: '.',
      help: 'a folder or file to scan',
      readsBareVariable: true,
    },
    output: {
      aliases: ['o'],
      value: 'PATH',
      default: REPORT_NAME,
      help: 'the report: a file, a folder, or - for standard output',
      readsBareVariable: true,
    },
    recurse: { aliases: ['r'], default: true, help: 'scan the folders below too', readsBareVariable: true },
    short: { aliases: ['s'], help: 'a line for each licence, whatever its folder', readsBareVariable: true },
    v: { ...VERBOSE, aliases: ['verbose'] },
    format: { value: 'NAME', default: 'csv', choices: FORMATS, help: FORMATS.join(', ') },
    exclude: { value: 'GLOB', repeats: true, help: 'skip these paths' },
    dependencies: { value: 'WHICH', choices: SCOPES, help: 'judge what the lock files name: all, or production' },
    allow: { value: 'IDS', repeats: true, help: 'exit 3 unless all is under this comma list of ids, globs and @kinds' },
    deny: { value: 'IDS', repeats: true, help: 'exit 3 if something is under one of these' },
    policy: { value: 'FILE', help: 'read allow, deny, exclude and reviewed exceptions from this JSON file' },
    accept: { value: 'PURL', repeats: true, help: 'record in the policy that this package was reviewed, and may pass' },
    reason: { value: 'TEXT', help: 'with -accept: why' },
  },
  examples: [
    ['license-detector -s -o -', 'list the licences of this folder'],
    ['license-detector -dependencies production -allow @permissive', 'stop a build'],
    ['license-detector -format notice -o NOTICES.txt', 'write the attributions to ship'],
  ],
  idleFlags: ({ flags }) => [
    { when: !/^(?:csv|table)$/i.test(flags.format), flags: ['short'], reason: 'by other formats than csv and table' },
  ],
  async run({ flags, args, context, write }) {
    refuseExtra(args, 'name the folder or file with -i');
    const format = oneOf('-format', flags.format, FORMATS);
    const allow = flags.allow.flatMap(commaList);
    const deny = flags.deny.flatMap(commaList);
    if (flags.allow.length > 0 && allow.length === 0) throw new UsageError('-allow names no licence');
    const inputs = flags.input.length > 0 ? flags.input : ['.'];
    const dependencies =
      flags.dependencies === undefined ? undefined : oneOf('-dependencies', flags.dependencies, SCOPES);
    const policyPath = flags.policy ?? inputs.map((input) => policyOfProject(context, input)).find(Boolean);
    const policy = await policyOptions(context, { ...flags, policy: policyPath });
    const report = reportPath(context, flags.output);
    if (inputs.some((input) => report === resolve(context.cwd, input)))
      throw new UsageError('the report would replace the input; give another -o');
    if (policyPath && report === resolve(context.cwd, policyPath))
      throw new UsageError('the report would replace the policy; give another -o');
    const { recurse, exclude, short } = flags;
    const mustBeComplete = format === 'spdx' || format === 'cyclonedx';
    const options = { recurse, exclude, dependencies, allow, deny, report, mustBeComplete, ...policy };
    const check = await checkLicenses(context, inputs, options);
    const { scan, verdicts, violations } = check;
    const text = await formatReport(format, { ...check, context, short });
    if (report) writeFiles([{ path: report, bytes: Buffer.from(text) }]);
    else write(text);
    for (const { file, startLine, expression, kind } of scan.findings)
      context.debug(printable(`${displayPath(context, file)}:${startLine}: ${expression} (${kind})`));
    for (const message of describeFailures(context, verdicts)) context.error(message);
    context.tell(`${summary(scan)}${report ? `; the report is ${displayPath(context, report)}` : ''}`);
    return violations.length > 0 ? EXIT.no : EXIT.done;
  },
});
