// What the gate refused, in words: once for each package.
import type { Context } from '../../system/context';
import { displayPath } from '../../system/files/read';
import type { Verdict } from '../gate/check';
import type { Violation } from '../gate/rules';
import { groupBy } from '../settle';
import { describeChanges, printable } from './rows';

export function describeReason({ package: { hasNoLicense, hint } }: Verdict, { finding, reason }: Violation): string {
  if (hasNoLicense) return hint ? `no licence was found; ${hint}` : 'no licence was found';
  return reason === 'unknown' ? 'the licence is unknown' : `${finding.expression} is ${reason}`;
}

/** Each reason with its first file, and the others counted. The first line names the package. */
export function describeVerdict(context: Context, verdict: Verdict): string {
  const byReason = groupBy(verdict.violations, (violation) => describeReason(verdict, violation));
  const lines = [...byReason].flatMap(([reason, violations], index) => {
    const { finding } = violations[0] as Violation;
    const files = new Set(violations.map((each) => each.finding.file)).size;
    const notes = [index === 0 && verdict.package.purl(), files > 1 && `${files} files`].filter(Boolean).join(', ');
    const line = `${displayPath(context, finding.file)}:${finding.startLine}: ${reason}${notes && ` (${notes})`}`;
    return [line, ...describeChanges(finding)];
  });
  if (verdict.hasChanged) lines.push('its terms have changed since it was accepted; read them, and -accept it again');
  return lines.map(printable).join('\n  ');
}
