// One page: the verdict, a chart of packages by licence, and a row for each package.
import { basename } from 'node:path';
import { UNKNOWN, type Finding } from '../findings';
import type { Check, Verdict } from '../gate/check';
import { byText, expressionOf } from '../packages/package';
import type { LicenseScan } from '../scan';
import { groupBy } from '../settle';
import { render } from './render';
import { pathIn } from './rows';
import { describeReason } from './violations';

/** The licences beyond these share one bar. */
const MOST_BARS = 12;

interface PackageRow {
  license: string;
  fails: boolean;
  [field: string]: unknown;
}

const isDoubtful = ({ modified, expression }: Finding): boolean => modified || expression === UNKNOWN;

function licenseOf({ package: { findings, hasNoLicense } }: Verdict): string {
  if (hasNoLicense) return 'No licence';
  return expressionOf(findings)
    .replace(/LicenseRef-modified-([\w.-]+)/g, '$1 (modified)')
    .replace(/LicenseRef-unknown|NOASSERTION/g, 'Unknown');
}

function rowOf(scan: LicenseScan, verdict: Verdict): PackageRow {
  const { name, version, home, findings } = verdict.package;
  const reasons = new Map(
    verdict.violations.map((violation) => [violation.finding, describeReason(verdict, violation)]),
  );
  const files = findings.map((finding) => ({
    ...finding,
    file: pathIn(scan, finding.file),
    lines: finding.startLine === finding.endLine ? finding.startLine : `${finding.startLine}–${finding.endLine}`,
    fails: reasons.has(finding),
    doubtful: isDoubtful(finding),
  }));
  return {
    name,
    version,
    path: pathIn(scan, home),
    purl: verdict.package.purl(),
    license: licenseOf(verdict),
    fails: reasons.size > 0,
    reasons: [...new Set(reasons.values())].join('; '),
    accepted: verdict.accepted,
    hasChanged: verdict.hasChanged,
    doubtful: findings.some(isDoubtful),
    files: files.sort((a, b) => Number(b.fails) - Number(a.fails)),
  };
}

function barsOf(rows: readonly PackageRow[]): object[] {
  const groups = [...groupBy(rows, ({ license }) => license)].sort(
    (a, b) => b[1].length - a[1].length || byText(a[0], b[0]),
  );
  const rest = groups.length > MOST_BARS + 1 ? groups.splice(MOST_BARS) : [];
  if (rest.length > 0) groups.push([`${rest.length} others`, rest.flatMap(([, members]) => members)]);
  const longest = Math.max(...groups.map(([, members]) => members.length));
  const percent = (count: number): string => ((100 * count) / longest).toFixed(2);
  return groups.map(([license, members]) => {
    const failing = members.filter(({ fails }) => fails).length;
    const passing = members.length - failing;
    return {
      license,
      count: members.length,
      passing,
      failing,
      passingWidth: percent(passing),
      failingWidth: percent(failing),
    };
  });
}

const packages = (count: number): string => `${count} ${count === 1 ? 'package' : 'packages'}`;

function headline(hasRules: boolean, all: number, failing: number): string {
  if (all === 0) return 'No licence was found';
  if (!hasRules) return `${packages(all)}, and no policy to check`;
  return failing > 0 ? `Failed: ${failing} of ${packages(all)}` : `Passed: ${packages(all)}`;
}

export function htmlPage({ scan, verdicts, hasRules }: Check): string {
  const rows = verdicts.map((verdict) => rowOf(scan, verdict));
  const failing = rows.filter(({ fails }) => fails);
  return render('license-report.html.hbs', {
    name: basename(scan.root),
    headline: headline(hasRules, rows.length, failing.length),
    fails: failing.length > 0,
    passes: hasRules && rows.length > 0 && failing.length === 0,
    files: scan.files,
    accepted: verdicts.filter(({ accepted }) => accepted).length,
    unreadable: scan.unreadable,
    bars: barsOf(rows),
    packages: [...failing, ...rows.filter(({ fails }) => !fails)],
  });
}
