// Which findings -allow and -deny let through.
import { excerpt, UsageError } from '../system/errors';
import { didYouMean } from '../system/suggest';
import { picomatch } from '../system/walk';
import { catalog, currentId, gnuFamily } from './catalog';
import { parseExpression, satisfies } from './expression';
import { UNKNOWN, type Finding } from './findings';
import { groupBy, scopeOf } from './settle';

/** SPDX ids and globs, in any letter case. Either may be followed by `WITH` and an exception. */
export interface Policy {
  /** When given, only these pass. */
  allow?: readonly string[];
  deny?: readonly string[];
}

export interface Violation {
  finding: Finding;
  reason: 'denied' | 'not allowed' | 'modified' | 'unknown';
}

interface Rule {
  namesException: boolean;
  covers(license: string): boolean;
}

/** A misspelt id in -deny would open the gate in silence, so it is refused. */
function idMatcher(pattern: string): (id: string) => boolean {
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

function rulesOf(patterns: readonly string[] = []): Rule[] {
  const terms = patterns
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

/** Whether a text is shipped only because of `other`: as a choice not taken, under an exception, or as the LGPL's base. */
function comesWith({ expression, file }: Finding, other: Finding): boolean {
  if (other.kind === 'text') return gnuFamily(expression) === 'GPL-3.0' && gnuFamily(other.expression) === 'LGPL-3.0';
  // A source file's tag speaks for that file alone.
  return (
    (other.kind !== 'tag' || other.file === file) &&
    other.licenses.some((license) => license.split(' WITH ')[0] === expression)
  );
}

/** Checks the patterns at once, and gives the function that judges a scan's findings. */
export function gateOf(policy: Policy): (findings: readonly Finding[]) => Violation[] {
  const [allow, deny] = [rulesOf(policy.allow), rulesOf(policy.deny)];
  function isDenied(license: string): boolean {
    const rules = deny.filter((rule) => rule.covers(license));
    // Allowing a licence with its exception is more exact than denying the licence.
    return (
      rules.some((rule) => rule.namesException) ||
      (rules.length > 0 && !allow.some((rule) => rule.namesException && rule.covers(license)))
    );
  }
  const passes = (license: string): boolean =>
    !isDenied(license) && (allow.length === 0 || allow.some((rule) => rule.covers(license)));
  const holds = ({ expression, licenses }: Finding, test: (license: string) => boolean): boolean =>
    satisfies((licenses.length > 1 && parseExpression(expression)) || expression, test);

  return (findings) => {
    const passing = groupBy(
      findings.filter((finding) => holds(finding, passes)),
      ({ file }) => scopeOf(file),
    );
    const isExcused = (text: Finding): boolean =>
      text.kind === 'text' &&
      !text.modified &&
      (passing.get(scopeOf(text.file)) ?? []).some((other) => comesWith(text, other));
    function reasonFor(finding: Finding): Violation['reason'] | undefined {
      if (finding.expression === UNKNOWN)
        return allow.length > 0 || deny.some((rule) => rule.covers(UNKNOWN)) ? 'unknown' : undefined;
      if (holds(finding, passes)) return finding.modified && allow.length > 0 ? 'modified' : undefined;
      if (isExcused(finding)) return undefined;
      return holds(finding, (license) => !isDenied(license)) ? 'not allowed' : 'denied';
    }
    return allow.length + deny.length === 0
      ? []
      : findings.flatMap((finding) => {
          const reason = reasonFor(finding);
          return reason ? [{ finding, reason }] : [];
        });
  };
}
