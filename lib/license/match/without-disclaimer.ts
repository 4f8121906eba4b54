// Judges a match by a licence's grant and conditions alone. People put any disclaimer below those.
import { FREE } from '../text/words';
import { changesOf } from './changes';
import { corpus, DISCLAIMER, OPTIONAL } from './corpus';
import type { LicenseMatch, Sample } from './score';

/** A copy of the terms may differ in this many words. */
const SLIPS = 3;
/** With less than this share of the terms, what matched is only a disclaimer. */
const LEAST_SHARE = 0.35;
/** Gaps up to this many words wide hold the names of holders. */
const NAME = 6;
const MOST_RIVALS = 5;

interface Terms {
  /** How many words the licence's terms have, how many of them the text lacks, and how many it adds among them. */
  all: number;
  missing: number;
  added: number;
  hasDisclaimer: boolean;
}

function termsOf({ entry, gaps }: LicenseMatch): Terms {
  const marks = corpus().marks.subarray(entry.start, entry.end);
  const count = (from: number, to: number): number =>
    marks.subarray(from, to).reduce((sum, mark) => sum + Number(!(mark & (FREE | OPTIONAL | DISCLAIMER))), 0);
  const terms = {
    all: count(0, marks.length),
    missing: 0,
    added: 0,
    hasDisclaimer: marks.some((mark) => mark & DISCLAIMER),
  };
  for (const { at, atEnd, from, fromEnd } of gaps) {
    terms.missing += count(from, fromEnd);
    const isAmongTerms = count(Math.max(0, from - 1), from) > 0 && count(fromEnd, fromEnd + 1) > 0;
    if (isAmongTerms && atEnd - at > NAME) terms.added += atEnd - at;
  }
  return terms;
}

export function coversGrantAndConditions(match: LicenseMatch): boolean {
  if (match.missing < NAME) return true;
  const { all, missing } = termsOf(match);
  return all - missing >= LEAST_SHARE * all;
}

export function termsAreExact(match: LicenseMatch): boolean {
  // Only a short licence has its disclaimer marked, and a long one is not worth counting.
  if (match.entry.end - match.entry.start > 600) return false;
  const { missing, added, hasDisclaimer } = termsOf(match);
  return hasDisclaimer && missing + added <= SLIPS;
}

/** How far a rival may start or end from a match, and still be about the same words. */
const SAME_PLACE = 30;

/**
 * The best score may go to a licence that only shares the disclaimer, or that lacks one word of the terms. Such a
 * match gives way to one in its place whose terms are unchanged.
 */
export function preferUnchanged(
  sample: Sample,
  chosen: readonly LicenseMatch[],
  all: readonly LicenseMatch[],
): LicenseMatch[] {
  const isUnchanged = (match: LicenseMatch): boolean => changesOf(sample, match, () => false).length === 0;
  return chosen.map((match) => {
    const overlapsMatch = (other: LicenseMatch): boolean =>
      other !== match &&
      (other.entry.common || other.missing + other.added < match.missing + match.added) &&
      Math.abs(other.start - match.start) < SAME_PLACE &&
      other.end < match.end + SAME_PLACE &&
      (other.end > match.end - SAME_PLACE || (!match.entry.common && other.entry.common && termsAreExact(other)));
    const rivals = match.missing + match.added > 0 ? all.filter(overlapsMatch) : [];
    if (rivals.length === 0 || isUnchanged(match)) return match;
    return (
      rivals
        .sort((a, b) => b.score - a.score)
        .slice(0, MOST_RIVALS)
        .find(isUnchanged) ?? match
    );
  });
}
