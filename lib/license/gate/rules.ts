// Which findings -allow and -deny let through.
import { groupBy } from '../../system/collections';
import { excerpt, UsageError } from '../../system/errors';
import { picomatch } from '../../system/files/walk';
import { didYouMean } from '../../system/suggest';
import { catalog, currentId, gnuFamily } from '../catalog';
import { idsIn, parseExpression, satisfies } from '../expression';
import { UNKNOWN, type Finding } from '../findings';
import { isUnread, type Package } from '../packages/package';
import { scopeOf } from '../settle';
import { isNamedForOther, kindOf } from '../sources/kinds';

/**
 * SPDX ids and globs in any letter case, and kinds such as `@permissive`. Each may be followed by `WITH` and an
 * exception.
 */
export interface Policy {
  /** When given, only these pass. */
  allow?: readonly string[];
  deny?: readonly string[];
}

export interface Violation {
  finding: Finding;
  reason: 'denied' | 'not allowed' | 'modified' | 'unknown';
}

interface LicenseRule {
  namesException: boolean;
  covers(license: string): boolean;
}

/** The one kind that is about a text, and not about an id. */
const MODIFIED = '@modified';

const isModifiedKind = (pattern: string): boolean => pattern.trim().toLowerCase() === MODIFIED;

function kindMatcher(pattern: string): (id: string) => boolean {
  const kinds = new Map(Object.entries(catalog().kinds).map(([kind, ids]) => [`@${kind}`, new Set(ids)]));
  const ids = kinds.get(pattern.toLowerCase());
  if (ids) return (id) => ids.has(id);
  throw new UsageError(
    `"${excerpt(pattern)}" is no kind of licence; there are ${[...kinds.keys(), MODIFIED].join(', ')}`,
  );
}

/** A misspelt id in -deny would open the gate in silence, so it is refused. */
function idMatcher(pattern: string): (id: string) => boolean {
  if (pattern.startsWith('@')) return kindMatcher(pattern);
  if (/[*?[{]/.test(pattern)) {
    const matches = picomatch()(pattern, { nocase: true });
    const { names, exceptions } = catalog();
    if (/ref-/i.test(pattern) || [...Object.keys(names), ...exceptions, UNKNOWN].some((id) => matches(id)))
      return (id) => matches(id);
    throw new UsageError(`"${excerpt(pattern)}" matches no SPDX id`);
  }
  const id = /^(?:(?:Document|License)Ref-|NOASSERTION$)/i.test(pattern) ? pattern : currentId(pattern);
  if (!id)
    throw new UsageError(
      `"${excerpt(pattern)}" is not an SPDX id${didYouMean(pattern, Object.keys(catalog().names)) || `; a glob such as '${excerpt(pattern)}*' covers a family`}`,
    );
  const family = gnuFamily(pattern.toUpperCase()) === pattern.toUpperCase() && gnuFamily(id);
  return (other) => other.toLowerCase() === id.toLowerCase() || (gnuFamily(other) ?? '') === family;
}

function rulesOf(patterns: readonly string[] = []): LicenseRule[] {
  const terms = patterns
    .filter((pattern) => !isModifiedKind(pattern))
    .flatMap((pattern) => pattern.replace(/[()]/g, ' ').split(/\s+(?:or|and)\s+/i))
    .map((term) => term.trim());
  return terms.filter(Boolean).map((term) => {
    const successor = currentId(term);
    const [id, exception] = (successor?.includes(' WITH ') ? successor : term).split(/\s+with\s+/i).map(idMatcher);
    const covers = (license: string): boolean => {
      const [bare = '', added] = license.split(' WITH ');
      return id?.(bare) === true && (!exception || (added !== undefined && exception(added)));
    };
    return { namesException: exception !== undefined, covers };
  });
}

/**
 * Whether a text is shipped only because of `other`: as a choice not taken, under an exception, or as the LGPL's base.
 */
function isShippedBecauseOf(text: Finding, other: Finding, passing: readonly Finding[]): boolean {
  if (other.kind === 'text')
    return gnuFamily(text.expression) === 'GPL-3.0' && gnuFamily(other.expression) === 'LGPL-3.0';
  const isSame = (id: string): boolean =>
    id === text.expression || (gnuFamily(id) ?? '') === gnuFamily(text.expression);
  if (!idsIn(other.expression).some(isSame)) return false;
  if (other.file === text.file) return true;
  if (isNamedForOther(text.file)) return false;
  if (other.kind === 'declaration') return true;
  // A source file speaks for itself alone, unless the folder also holds the text of the licence that it offers instead.
  const isOffered = ({ kind, expression }: Finding): boolean => kind === 'text' && other.licenses.includes(expression);
  return other.kind === 'notice' && (kindOf(other.file) !== 'source' || passing.some(isOffered));
}

export interface Gate {
  /** Without a rule, everything passes. */
  hasRules: boolean;
  violationsOf(found: Package): Violation[];
}

/** Checks the patterns at once. */
export function gateOf({ allow: allowed = [], deny: denied = [] }: Policy): Gate {
  const allow = rulesOf(allowed);
  const deny = rulesOf(denied);
  const hasAllowList = allow.length > 0 || allowed.some(isModifiedKind);
  const refusesModified = denied.some(isModifiedKind) || (hasAllowList && !allowed.some(isModifiedKind));
  const hasRules = hasAllowList || deny.length > 0 || refusesModified;

  function isDenied(license: string): boolean {
    const rules = deny.filter((rule) => rule.covers(license));
    if (rules.some((rule) => rule.namesException)) return true;
    // Allowing a licence with its exception is more exact than denying the licence.
    return rules.length > 0 && !allow.some((rule) => rule.namesException && rule.covers(license));
  }
  const passes = (license: string): boolean =>
    !isDenied(license) && (!hasAllowList || allow.some((rule) => rule.covers(license)));
  const holds = ({ expression, licenses }: Finding, test: (license: string) => boolean): boolean =>
    satisfies((licenses.length > 1 && parseExpression(expression)) || expression, test);

  function reasonFor(finding: Finding, passing: readonly Finding[]): Violation['reason'] | undefined {
    if (finding.expression === UNKNOWN)
      return hasAllowList || deny.some((rule) => rule.covers(UNKNOWN)) ? 'unknown' : undefined;
    if (holds(finding, passes)) return finding.modified && refusesModified ? 'modified' : undefined;
    const isPlainText = finding.kind === 'text' && !finding.modified;
    if (isPlainText && passing.some((other) => isShippedBecauseOf(finding, other, passing))) return undefined;
    return holds(finding, (license) => !isDenied(license)) ? 'not allowed' : 'denied';
  }

  function violationsOf(found: Package): Violation[] {
    const { home, isOwnClosedCode } = found;
    if (!hasRules) return [];
    // It could be under any licence, also a denied one.
    if (isUnread(found)) return found.findings.map((finding) => ({ finding, reason: 'unknown' }));
    const isOwnTerms = ({ expression, file }: Finding): boolean =>
      isOwnClosedCode && scopeOf(file) === home && (expression === UNKNOWN || /^LicenseRef-\S+$/.test(expression));
    const findings = found.findings.filter((finding) => !isOwnTerms(finding));
    // A package manager may keep a manifest apart from its package.
    const folderOf = ({ kind, file }: Finding): string =>
      kind === 'declaration' && !file.startsWith(home) ? home : scopeOf(file);
    const passing = groupBy(
      findings.filter((finding) => holds(finding, passes)),
      folderOf,
    );
    return findings.flatMap((finding) => {
      const reason = reasonFor(finding, passing.get(folderOf(finding)) ?? []);
      return reason ? [{ finding, reason }] : [];
    });
  }
  return { hasRules, violationsOf };
}
