// A choice between licences that a file offers in prose, apart from the sentences that name them.
import { licensesIn } from './expression';
import { statement, UNKNOWN, type Statement } from './findings';

/** Among more licences than this, an offer is too likely to be about only some of them. */
const MOST_OFFERED = 3;

/** A sentence that offers a choice. `isAlternative` says that it adds to the one before, as "Alternatively" does. */
export interface LicenseOffer {
  line: number;
  endLine: number;
  isAlternative: boolean;
  /** It names two licences itself, and so has its own notice. */
  isComplete: boolean;
}

function joined(parts: readonly Statement[], { line, endLine }: LicenseOffer): Statement {
  const terms = parts.flatMap(({ expression }) =>
    parts.length > 1 && expression.includes(' AND ') ? `(${expression})` : licensesIn(expression),
  );
  const named = parts.filter(({ kind }) => kind === 'notice');
  const choice = statement(
    'notice',
    [...new Set(terms)].join(' OR '),
    Math.min(line, ...named.map(({ startLine }) => startLine)),
    Math.max(endLine, ...named.map((each) => each.endLine)),
  );
  return {
    ...choice,
    changes: named.flatMap(({ changes }) => changes),
    guessed: named.flatMap(({ guessed = [] }) => guessed),
  };
}

/** The statements that an offer is about. `found` is in the order of the text. */
function offered(found: readonly Statement[], offer: LicenseOffer): Statement[] {
  const candidates = found.filter(({ kind, expression }) => kind !== 'tag' && expression !== UNKNOWN);
  if (offer.isAlternative) {
    const own = candidates.find(
      ({ kind, startLine }) => kind === 'notice' && startLine >= offer.line && startLine <= offer.endLine,
    );
    const next = own ?? candidates.find(({ startLine }) => startLine >= offer.line && startLine <= offer.endLine + 3);
    const before = candidates.findLast((each) => each !== next && each.startLine <= offer.line);
    return next && before ? candidates.filter((each) => each === before || each === next) : [];
  }
  const licenses = new Set(candidates.flatMap(({ expression }) => licensesIn(expression)));
  const most = candidates.some(({ kind }) => kind === 'text') ? 2 : MOST_OFFERED;
  return offer.isComplete || licenses.size < 2 || licenses.size > most ? [] : candidates;
}

/** The notices of the licences on offer become one. Their texts stay, and the gate lets those not chosen pass. */
export function withChoices(statements: readonly Statement[], offers: readonly LicenseOffer[]): Statement[] {
  let found = [...statements];
  for (const offer of offers) {
    const parts = offered(found, offer);
    if (parts.length === 0) continue;
    const kept = found.filter((each) => each.kind !== 'notice' || !parts.includes(each));
    found = [...kept, joined(parts, offer)].sort((a, b) => a.startLine - b.startLine);
  }
  return found;
}
