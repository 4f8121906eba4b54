// The licences that one stretch of prose states: whole texts first, then exceptions and notices in what is left, and
// last the terms that none of these explains.
import { lineFinder } from '../system/formats/encoding';
import { unexplainedTerms } from './added-terms';
import { applyingNotices, expressionOf } from './applying';
import { gnuFamily, namesCopyleft } from './catalog';
import { withChoices, type LicenseOffer } from './choices';
import { idsIn, licensesIn } from './expression';
import { statement, UNKNOWN, VAGUE_CONFIDENCE, type Statement } from './findings';
import { changesOf, type WordDifference } from './match/changes';
import { claimsProprietary } from './match/restrictions';
import type { LicenseMatch, Sample } from './match/score';
import { findTexts, sampleOf } from './match/search';
import { exceptionsIn, type LicenseException } from './text/exceptions';
import { noticesIn, offersChoice, type Notice } from './text/notices';
import { anyOf, type Phrases } from './text/phrases';
import { withoutMarkup } from './text/plain';
import { phraseOf, sentencesIn, type Stretch } from './text/sentences';
import { tagsIn, withoutTags } from './text/tags';
import { spelling, wordsOf } from './text/words';

/**
 * A licence file, a file such as NOTICE that may hold a licence, a README's section, a file's head comment, or a later
 * one.
 */
export type TextSetting = 'file' | 'legal' | 'section' | 'comment' | 'code';

const WEAKEST_NOTICE: Record<TextSetting, Notice['strength']> = {
  file: 'named',
  section: 'named',
  legal: 'shown',
  comment: 'shown',
  code: 'stated',
};

/**
 * The highest confidence of a modified text. It is below 1, so that a report with only confidences shows the change.
 */
const MODIFIED_CONFIDENCE = 0.89;
/** Outside a licence file, terms belong to a text only within this many words of it. */
const CLOSE = 80;
/** A gap of this many words inside a text may be another licence's notice. */
const LEAST_INSERT = 15;
/** With this many sentences of terms and no known text, a licence file is a licence of its own. */
const OWN_TERMS = 3;
/** Among several licences, the name of an exception belongs to none that is more lines away. */
const NEAR_LINES = 30;
const MAX_CHANGES = 20;
const MAX_CHANGE_LENGTH = 400;

/** The owner of the words of an exception's text. */
const EXCEPTION = 0xffffffff;

const COMMERCIAL = /\b(?:commercial|enterprise|proprietary|subscription|fees?|eula|end user license)\b/;

/** Ways to put a work under a licence that is not known. */
export const UNKNOWN_GRANTS: Phrases = {
  byName:
    /(?:under|subject to|governed by|(?:terms|conditions) of) the (?!same|terms|following|above|license)(?<name>(?:\w+ ){1,6}?)license/,
  byLicensor: /licensed by \w+ under \w+/,
  byAddress: /subject to the terms at/,
};
const UNKNOWN_GRANT = anyOf(UNKNOWN_GRANTS);

/** Such as "see the file COPYING". The name must be in capitals, or have an extension. */
const SEE_FILE =
  /\b(?:[Ss]ee|[Rr]ead|in|[Rr]efer to)\b[^.;]{0,60}?\b((?:LICEN[SC]E|COPYING|COPYRIGHT)(?:[.-]\w+)*|(?:[Ll]icen[sc]e|[Cc]opying)\.(?:txt|md))\b/;

/** Which match, counted from 1, each word belongs to. One that sits in another's gap comes later, and wins. */
function ownersOf(sample: Sample, matches: readonly LicenseMatch[]): Uint32Array {
  const owners = new Uint32Array(sample.words.length);
  for (const [i, { start, end, gaps }] of matches.entries()) {
    owners.fill(i + 1, start, end);
    for (const { at: from, atEnd: to } of gaps.filter(({ at, atEnd }) => atEnd - at >= LEAST_INSERT)) {
      const isInsert =
        /^alternatively /.test(phraseOf(sample, from, from + 2)) || exceptionsIn(sample, { from, to }).length > 0;
      if (isInsert) owners.fill(0, from, to);
    }
  }
  return owners;
}

function unclaimed(owners: Uint32Array): Stretch[] {
  const stretches: Stretch[] = [];
  for (let from = owners.indexOf(0), to; from >= 0; from = owners.indexOf(0, to)) {
    for (to = from; owners[to] === 0;) to++;
    stretches.push({ from, to });
  }
  return stretches;
}

const confidenceOf = ({ found, missing, added }: LicenseMatch): number =>
  Math.floor((100 * found) / (found + missing + added) + 1e-4) / 100;

const shorten = (text: string): string =>
  text.length > MAX_CHANGE_LENGTH ? `${text.slice(0, MAX_CHANGE_LENGTH)}…` : text;

/** A notice beside its licence's text adds nothing, unless it settles "only" or "or later". */
function isNewInformation(notice: Statement, known: readonly Statement[]): boolean {
  const repeats = ({ expression, kind, guessed = [], sideWork }: Statement): boolean => {
    if (sideWork && sideWork !== notice.sideWork) return false;
    if (guessed.some((id) => !notice.guessed?.includes(id) && licensesIn(notice.expression).includes(id))) return false;
    if (kind === 'text') return expression === notice.expression && !gnuFamily(expression);
    return licensesIn(notice.expression).every((id) => licensesIn(expression).includes(id));
  };
  return !known.some(repeats);
}

/** One text being read. */
class Reading {
  private readonly sample: Sample;
  private readonly lineAt: (index: number) => number;
  private readonly matches: LicenseMatch[];
  private readonly owners: Uint32Array;
  private readonly exceptions: LicenseException[];
  /** The words that no text and no exception accounts for. */
  private readonly rest: Stretch[];
  private readonly tags: Statement[];

  constructor(
    prose: string,
    private readonly setting: TextSetting,
  ) {
    this.sample = sampleOf(wordsOf(withoutTags(withoutMarkup(prose))));
    this.lineAt = lineFinder(this.sample.text);
    this.matches = findTexts(this.sample, setting === 'file');
    this.owners = ownersOf(this.sample, this.matches);
    this.exceptions = unclaimed(this.owners).flatMap((stretch) => exceptionsIn(this.sample, stretch));
    for (const { from, to } of this.exceptions) this.owners.fill(EXCEPTION, from, to);
    this.rest = unclaimed(this.owners);
    // A tag inside a licence's text is that licence's advice on how to apply it.
    const isInText = (line: number): boolean =>
      this.matches.some(({ start, end }) => this.lineOf(start) < line && line < this.lineOf(end - 1));
    this.tags = tagsIn(prose).filter(({ startLine }) => !isInText(startLine));
  }

  statements(): Statement[] {
    const { sample, matches, owners } = this;
    const known = [
      ...matches.map(({ entry }) => entry.id),
      ...this.tags.flatMap(({ expression }) => licensesIn(expression)),
    ];
    const mentioned = this.rest.flatMap((stretch) => noticesIn(sample, stretch));
    const notices = applyingNotices(mentioned, { known, weakest: WEAKEST_NOTICE[this.setting] });
    const ids = [
      ...new Set([...known, ...notices.flatMap(({ mentions }) => mentions.flatMap((mention) => mention.ids))]),
    ];
    if (ids.length === 0) return this.withoutLicense();

    const changes = matches.map((match, i) => changesOf(sample, match, (at) => owners[at] !== i + 1));
    const loose = this.placeTerms(
      changes,
      ids,
      mentioned.filter(({ strength }) => strength === 'stated'),
    );
    const found = matches.map((match, i) => this.changed(this.textOf(match), changes[i]));
    found.push(...this.tags.map((tag) => this.changed(tag, loose)));
    for (const notice of notices.map((each) => this.noticeOf(each))) {
      if (isNewInformation(notice, found)) found.push(this.changed(notice, loose));
    }
    found.sort((a, b) => a.startLine - b.startLine);
    const chosen = this.withExceptions(withChoices(found, this.offers(notices)));
    if (this.setting !== 'file' || matches.length > 0 || loose.length < OWN_TERMS) return chosen;

    // A commercial licence may refer to an open one, for some part. Only a copyleft one still matters then.
    const isCommercial = COMMERCIAL.test(phraseOf(sample, 0, sample.words.length));
    return [...chosen.filter(({ expression }) => !isCommercial || namesCopyleft(expression)), this.unknown('text')];
  }

  /** Each exception goes to the nearest statement of a licence that it fits. */
  private withExceptions(statements: readonly Statement[]): Statement[] {
    const found = statements.map((each) => ({ ...each }));
    for (const { id, appliesTo, from, to } of this.exceptions) {
      const line = this.lineOf(from);
      const distance = ({ startLine, endLine }: Statement): number => Math.max(0, startLine - line, line - endLine);
      const fitting = found.filter(
        ({ kind, expression }) => kind !== 'tag' && idsIn(expression).some((each) => appliesTo.test(each)),
      );
      const nearest = fitting.sort((a, b) => distance(a) - distance(b))[0];
      if (!nearest || nearest.expression.includes(id)) continue;
      const isOnlyNamed = from === to;
      if (isOnlyNamed && fitting.length > 1 && distance(nearest) > NEAR_LINES) continue;
      nearest.expression = nearest.expression.replace(/[\w.-]+(?![\w.-]| WITH)/g, (each) =>
        appliesTo.test(each) ? `${each} WITH ${id}` : each,
      );
    }
    return found;
  }

  private lineOf(word: number): number {
    const { starts } = this.sample;
    return this.lineAt(starts[Math.min(word, starts.length - 1)] ?? 0);
  }

  private unknown(kind: Statement['kind']): Statement {
    return statement(kind, UNKNOWN, 1, this.lineOf(Infinity));
  }

  /** A licence file must hold one. Elsewhere, only a plain restriction, or a licence that is not known, counts. */
  private withoutLicense(): Statement[] {
    if (this.setting === 'file') return [this.unknown('text')];
    if (this.setting === 'code') return [];
    const { sample } = this;
    const sentences = sentencesIn(sample, { from: 0, to: sample.words.length });
    const sentence = (fits: (phrase: string) => boolean): Stretch | undefined =>
      sentences.find(({ from, to }) => fits(phraseOf(sample, from, to)));
    const claim = sentence(claimsProprietary);
    const found = claim ?? sentence((phrase) => UNKNOWN_GRANT.test(phrase));
    if (!found) return this.referral();
    const notice = statement('notice', UNKNOWN, this.lineOf(found.from), this.lineOf(found.to - 1));
    const unknownName = claim ? undefined : UNKNOWN_GRANT.exec(phraseOf(sample, found.from, found.to))?.groups?.name;
    const own = { ...notice, guessed: claim ? [] : [UNKNOWN], onlyInDependency: true, unknownName };
    return claim ? [own] : [own, ...this.referral()];
  }

  private referral(): Statement[] {
    const match = this.setting === 'comment' ? SEE_FILE.exec(this.sample.text) : null;
    return match ? [{ ...statement('notice', UNKNOWN, this.lineAt(match.index)), seeFile: match[1] }] : [];
  }

  private textOf(match: LicenseMatch): Statement {
    const text = statement('text', match.entry.id, this.lineOf(match.start), this.lineOf(match.end - 1));
    return { ...text, confidence: confidenceOf(match) };
  }

  private noticeOf(notice: Notice): Statement {
    const found = statement('notice', expressionOf(notice), this.lineOf(notice.from), this.lineOf(notice.to - 1));
    // GNU's addresses do not tell "only" from "or later".
    const loose = notice.mentions.filter(
      ({ isVague, form, ids }) => isVague || (form === 'address' && ids.some(gnuFamily)),
    );
    const guessed = loose.flatMap(({ ids }) => ids);
    // A GNU licence itself says that any version will do, where none is named.
    const confidence = guessed.every(gnuFamily) ? found.confidence : VAGUE_CONFIDENCE;
    return { ...found, guessed, confidence, sideWork: notice.sideWork };
  }

  private changed(found: Statement, differences: readonly WordDifference[] = []): Statement {
    if (differences.length === 0) return found;
    const changes = differences
      .slice(0, MAX_CHANGES)
      .map(({ at, added, removed }) => ({ line: this.lineOf(at), added: shorten(added), removed: shorten(removed) }));
    return { ...found, changes, confidence: Math.min(found.confidence, MODIFIED_CONFIDENCE) };
  }

  /** Adds each unexplained term to the `changes` of the text beside it, and gives those that have no text. */
  private placeTerms(
    changes: WordDifference[][],
    ids: readonly string[],
    notices: readonly Notice[],
  ): WordDifference[] {
    const { sample, owners, setting } = this;
    const loose: WordDifference[] = [];
    for (const stretch of this.rest) {
      const { from, to } = stretch;
      const owner = [owners[from - 1], owners[to]].find((each) => each && each !== EXCEPTION);
      const neighbour = (owner ? changes[owner - 1] : changes.at(-1)) ?? loose;
      const isClose = (at: number): boolean =>
        (from > 0 && at - from < CLOSE) || (to < owners.length && to - at < CLOSE);
      const isAboutLicense = (at: number): boolean =>
        setting === 'file' || ((setting === 'section' || setting === 'legal') && isClose(at));
      for (const term of unexplainedTerms(sample, stretch, { ids, notices, isAboutLicense }))
        neighbour.push({ at: term.from, added: spelling(sample, term.from, term.to), removed: '' });
    }
    return loose;
  }

  private offers(notices: readonly Notice[]): LicenseOffer[] {
    return this.rest
      .flatMap((stretch) => sentencesIn(this.sample, stretch))
      .flatMap(({ from, to }) => {
        const phrase = phraseOf(this.sample, from, to);
        if (!offersChoice(phrase) || !/licen|gpl|terms|^at your \w+$/.test(phrase)) return [];
        const isComplete = notices.some(({ sentence, mentions }) => sentence.to === to && mentions.length > 1);
        return {
          line: this.lineOf(from),
          endLine: this.lineOf(to - 1),
          isAlternative: /^alternatively|may also be/.test(phrase),
          isComplete,
        };
      });
  }
}

export const detect = (prose: string, setting: TextSetting): Statement[] => new Reading(prose, setting).statements();
