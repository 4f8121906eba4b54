// What the gate refused, in words: once for each package.
import { groupBy } from '../../system/collections';
import type { Context } from '../../system/context';
import { displayPath } from '../../system/files/read';
import { describeAbsent } from '../dependencies/unseen';
import type { Verdict } from '../gate/check';
import type { Violation } from '../gate/rules';
import { isUnread } from '../packages/package';
import { describeChanges, printable } from './rows';

export function describeReason(verdict: Verdict, { finding, reason }: Violation): string {
  const { hasNoLicense, hint, absence } = verdict.package;
  if (isUnread(verdict.package)) return `it is not on disk; run "${absence?.remedy}"`;
  if (hasNoLicense) return hint ? `no licence was found; ${hint}` : 'no licence was found';
  return reason === 'unknown' ? 'the licence is unknown' : `${finding.expression} is ${reason}`;
}

/** Each reason with its first file, and the others counted. The first line names the package. */
function describeVerdict(context: Context, verdict: Verdict, copies: number): string {
  const byReason = groupBy(verdict.violations, (violation) => describeReason(verdict, violation));
  const lines = [...byReason].flatMap(([reason, violations], index) => {
    const { finding } = violations[0] as Violation;
    const files = new Set(violations.map((each) => each.finding.file)).size;
    const ofPackage = index === 0 ? [verdict.package.purl(), copies > 1 && `${copies} copies`] : [];
    const notes = [...ofPackage, files > 1 && `${files} files`].filter(Boolean).join(', ');
    const line = `${displayPath(context, finding.file)}:${finding.startLine}: ${reason}${notes && ` (${notes})`}`;
    return [line, ...describeChanges(finding)];
  });
  if (verdict.renewal) lines.push(verdict.renewal);
  return lines.map(printable).join('\n  ');
}

/** Copies of one package that fail alike share an error, and so do the packages of one lock that are not on disk. */
export function describeFailures(context: Context, verdicts: readonly Verdict[]): string[] {
  const failing = verdicts.filter(({ violations }) => violations.length > 0);
  const keyOf = (verdict: Verdict): string =>
    [
      verdict.package.purl() ?? verdict.package.home,
      ...verdict.violations.map((each) => describeReason(verdict, each)),
    ].join();
  const copies = groupBy(
    failing.filter((verdict) => !isUnread(verdict.package)),
    keyOf,
  );
  const unread = failing.map((verdict) => verdict.package).filter(isUnread);
  return [
    ...[...copies.values()].map((same) => describeVerdict(context, same[0] as Verdict, same.length)),
    ...describeAbsent(context, unread).map(printable),
  ];
}
