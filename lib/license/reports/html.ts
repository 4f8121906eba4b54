// One page: the verdict, a chart that also filters, and a row for each package. It needs no script.
import { basename } from 'node:path';
import { UNKNOWN, type Finding } from '../findings';
import type { Check, Verdict } from '../gate/check';
import { expressionOf, isUnread } from '../packages/package';
import type { LicenseScan } from '../scan';
import { chartOf, kindOfExpression, type Charted } from './chart';
import { render } from './render';
import { pathIn } from './rows';
import { describeReason } from './violations';

interface PackageRow extends Charted {
  [field: string]: unknown;
}

const isModifiedOrUnknown = ({ modified, expression }: Finding): boolean => modified || expression === UNKNOWN;

function licenseOf({ package: found }: Verdict): string {
  const { findings, hasNoLicense } = found;
  if (isUnread(found)) return 'Not on disk';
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
    doubtful: isModifiedOrUnknown(finding),
  }));
  return {
    name,
    version,
    path: pathIn(scan, home),
    purl: verdict.package.purl(),
    license: licenseOf(verdict),
    kind: kindOfExpression(expressionOf(findings)),
    filters: reasons.size > 0 ? ['failed'] : [],
    fails: reasons.size > 0,
    reasons: [...new Set(reasons.values())].join('; '),
    accepted: verdict.accepted,
    renewal: verdict.renewal,
    fromLock: verdict.package.absence && !verdict.package.hasNoLicense,
    doubtful: findings.some(isModifiedOrUnknown),
    files: files.sort((a, b) => Number(b.fails) - Number(a.fails)),
  };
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
    ...chartOf(rows),
    failures: failing.length,
    packages: [...failing, ...rows.filter(({ fails }) => !fails)],
  });
}
