// Scans an input, and judges each of its packages by the rules and the reviewed exceptions.
import type { Context } from '../../system/context';
import { DuatError, excerpt, UsageError } from '../../system/errors';
import { didYouMean } from '../../system/suggest';
import { describeAbsent, warnOfUnseen } from '../dependencies/unseen';
import { byPlace, isUnread, type Package } from '../packages/package';
import { covers, parsePurl } from '../packages/purl';
import { scanLicenses, type LicenseScan, type ScanOptions } from '../scan';
import type { PolicyException, PolicyFile } from './policy-file';
import { gateOf, type Policy, type Violation } from './rules';
import { hasTerms, isOlderHash, termsHash } from './terms-hash';

export interface CheckOptions extends ScanOptions, Policy {
  /** Its rules are added to the others. */
  policy?: PolicyFile;
  /** Packages to record in `policy` as reviewed. */
  accept?: { purls: readonly string[]; reason: string };
  /** The absolute path of a report to leave out. */
  report?: string;
  /** The result is meant to list every dependency, as an SBOM is. */
  mustBeComplete?: boolean;
}

export interface Verdict {
  package: Package;
  violations: Violation[];
  /** The reason of the exception that lets it pass. */
  accepted?: string;
  /** It has an exception, but for other terms. This says how to renew it. */
  renewal?: string;
}

export interface Check {
  scan: LicenseScan;
  hasRules: boolean;
  /** One for each package. */
  verdicts: Verdict[];
  violations: Violation[];
}

function requirePurl(text: string): string {
  const purl = parsePurl(text);
  if (!purl) throw new UsageError(`-accept takes a package URL, such as pkg:npm/left-pad, and not "${excerpt(text)}"`);
  return purl;
}

/** One for each set of terms, as a tree may hold several versions of a package. */
function exceptionsFor({ packages }: LicenseScan, purl: string, reason: string): PolicyException[] {
  const hashes = new Set(packages.filter((each) => covers(purl, each.purl()) && !isUnread(each)).map(termsHash));
  if (hashes.size > 0) return [...hashes].map((terms) => ({ package: purl, reason, terms }));
  const known = packages.flatMap((each) => [each.purl() ?? '', each.purl()?.split('@')[0] ?? '']);
  throw new DuatError(
    `the scan found no package ${excerpt(purl, 200)}${didYouMean(purl, known) || '; -format json lists them'}`,
  );
}

function renewalOf({ package: purl, terms }: PolicyException, policy: PolicyFile): string {
  const cause = isOlderHash(terms)
    ? 'its terms, or the way that they are read, have changed since it was accepted'
    : 'its terms have changed since it was accepted';
  return `${cause}; read them, and run again with -policy ${policy.name} -accept ${purl} -reason TEXT`;
}

function applyExceptions(context: Context, verdicts: readonly Verdict[], policy: PolicyFile): void {
  const { exceptions } = policy.read();
  const used = new Set<PolicyException>();
  const unneeded = new Set<PolicyException>();
  for (const verdict of exceptions.length > 0 ? verdicts : []) {
    const own = exceptions.filter((exception) => covers(exception.package, verdict.package.purl()));
    const fitting = own.filter(({ terms }) => !isUnread(verdict.package) && hasTerms(verdict.package, terms));
    const fails = verdict.violations.length > 0;
    // The error of a package that still fails says what is wrong with its exception.
    for (const exception of fails && !fitting[0] ? own : fitting) used.add(exception);
    for (const exception of fails ? [] : own) unneeded.add(exception);
    if (fails && fitting[0]) Object.assign(verdict, { violations: [], accepted: fitting[0].reason });
    else if (fails && own[0]) verdict.renewal = renewalOf(own[0], policy);
  }
  for (const exception of exceptions.filter((each) => !used.has(each))) {
    const remedy = unneeded.has(exception) ? 'remove it, as the package passes' : 'remove it if the package is gone';
    context.warn(`${policy.name}: the exception for ${exception.package} matches nothing; ${remedy}`);
  }
}

export async function checkLicenses(
  context: Context,
  inputs: readonly string[],
  options: CheckOptions,
): Promise<Check> {
  const { policy, accept } = options;
  const stored = policy?.read();
  const both = (key: 'allow' | 'deny' | 'exclude'): string[] => [...(stored?.[key] ?? []), ...(options[key] ?? [])];
  const gate = gateOf({ allow: both('allow'), deny: both('deny') });
  if (policy && !gate.hasRules) context.warn(`${policy.name} has neither "allow" nor "deny", so everything passes`);
  const accepted = [...new Set(accept?.purls.map(requirePurl))];

  const dependencies = options.dependencies ?? stored?.dependencies;
  const scan = await scanLicenses(context, inputs, { ...options, dependencies, exclude: both('exclude') });
  if (gate.hasRules || options.mustBeComplete) warnOfUnseen(context, scan, dependencies !== undefined);
  const absent = scan.packages.filter(({ absence }) => absence);
  // With rules, a package of which nothing is known gets an error instead.
  for (const message of describeAbsent(context, gate.hasRules ? absent.filter((each) => !isUnread(each)) : absent))
    context.warn(message);
  if (policy && accept && accepted.length > 0) {
    await policy.record(accepted.flatMap((purl) => exceptionsFor(scan, purl, accept.reason)));
    for (const purl of accepted)
      context.tell(`${purl} is accepted in ${policy.name}, for as long as its terms stay the same`);
  }
  const verdicts = scan.packages.map((each): Verdict => ({ package: each, violations: gate.violationsOf(each) }));
  if (policy) applyExceptions(context, verdicts, policy);
  const violations = verdicts.flatMap((verdict) => verdict.violations).sort((a, b) => byPlace(a.finding, b.finding));
  return { scan, hasRules: gate.hasRules, verdicts, violations };
}
