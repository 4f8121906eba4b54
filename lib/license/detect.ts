// The licences that one stretch of prose states: whole texts first, then notices in what is left.
import { gnuFamily } from './catalog';
import { licensesIn } from './expression';
import { statement, UNKNOWN, type Statement } from './findings';
import { changesOf } from './match/changes';
import { restrictionsIn, type Difference } from './match/restrictions';
import type { Match, Sample } from './match/score';
import { findTexts, sampleOf } from './match/search';
import { noticesIn } from './text/notices';
import { lineFinder, withoutMarkup } from './text/plain';
import { tagsIn, withoutTags } from './text/tags';
import { wordsOf } from './text/words';

/** A licence file, a file such as NOTICE that may hold a licence, a README's section, or a comment. */
export type Setting = 'file' | 'legal' | 'section' | 'comment';

/** A licence file of no more words than this may simply name its licence. */
const SHORT_FILE = 40;
/** A licence file of more words than this has terms of its own, whichever licences it mentions. */
const LONGEST_NOTICE = 500;
/** The most for a modified text, so that a report of confidences alone still shows it. */
const MODIFIED_CONFIDENCE = 0.89;
/** A restriction within this many words of a text belongs to it. */
const CLOSE = 80;
const MAX_CHANGES = 20;
const MAX_CHANGE_LENGTH = 400;

/** Which match, counted from 1, each word belongs to. One that sits in another's gap comes later, and wins. */
function ownersOf({ words }: Sample, matches: readonly Match[]): Uint32Array {
  const owners = new Uint32Array(words.length);
  matches.forEach(({ start, end }, i) => owners.fill(i + 1, start, end));
  return owners;
}

function unclaimed(owners: Uint32Array): [from: number, to: number][] {
  const stretches: [number, number][] = [];
  for (let from = owners.indexOf(0), to; from >= 0; from = owners.indexOf(0, to)) {
    for (to = from; owners[to] === 0;) to++;
    stretches.push([from, to]);
  }
  return stretches;
}

const confidenceOf = ({ found, missing, added }: Match): number =>
  Math.floor((100 * found) / (found + missing + added) + 1e-4) / 100;

const shorten = (text: string): string =>
  text.length > MAX_CHANGE_LENGTH ? `${text.slice(0, MAX_CHANGE_LENGTH)}…` : text;

/** A notice beside its licence's text adds nothing, unless it settles "only" or "or later". */
function isNews(notice: Statement, known: readonly Statement[]): boolean {
  const repeats = ({ expression, kind, vague }: Statement): boolean =>
    vague && !notice.vague
      ? false
      : kind === 'text'
        ? expression === notice.expression && !gnuFamily(expression)
        : licensesIn(notice.expression).every((id) => licensesIn(expression).includes(id));
  return !known.some(repeats);
}

/** Adds each restriction outside the texts to the `changes` of the text beside it, and gives those with no text. */
function placeRestrictions(
  sample: Sample,
  owners: Uint32Array,
  changes: Difference[][],
  setting: Setting,
  isNoncommercial: boolean,
): Difference[] {
  const loose: Difference[] = [];
  for (const [from, to] of unclaimed(owners)) {
    const neighbour = changes[(owners[from - 1] ?? owners[to] ?? 0) - 1] ?? loose;
    const isClose = (at: number): boolean =>
      neighbour === loose || (from > 0 && at - from < CLOSE) || (to < owners.length && to - at < CLOSE);
    const isAboutLicense = (at: number): boolean => setting !== 'comment' && isClose(at);
    for (const restriction of restrictionsIn(sample, from, to, { isAboutLicense, isNoncommercial }))
      neighbour.push(restriction);
  }
  return loose;
}

export function detect(prose: string, setting: Setting): Statement[] {
  const sample = sampleOf(wordsOf(withoutTags(withoutMarkup(prose))));
  const lineAt = lineFinder(sample.text);
  const lineOf = (word: number): number => lineAt(sample.starts[Math.min(word, sample.starts.length - 1)] ?? 0);
  const matches = findTexts(sample, setting === 'file');
  const owners = ownersOf(sample, matches);
  const bare =
    matches.length === 0 && (setting === 'section' || (setting === 'file' && sample.words.length <= SHORT_FILE));
  // Beside a whole text, "the GPL" without a version is talk about that licence.
  const notices = unclaimed(owners)
    .flatMap(([from, to]) => noticesIn(sample, from, to, bare))
    .filter(({ vague }) => !vague || matches.length === 0);
  // A tag inside a licence's text is that licence's advice on how to apply it.
  const tags = tagsIn(prose).filter(
    ({ startLine }) => !matches.some(({ start, end }) => lineOf(start) < startLine && startLine < lineOf(end - 1)),
  );
  const ids = [...matches.map(({ entry }) => entry.id), ...[...notices, ...tags].map(({ expression }) => expression)];
  const changes = matches.map((match, i) => changesOf(sample, match, (at) => owners[at] !== i + 1));
  const loose =
    ids.length > 0
      ? placeRestrictions(
          sample,
          owners,
          changes,
          setting,
          ids.some((id) => /-NC-|Noncommercial/.test(id)),
        )
      : [];

  function changed(found: Statement, differences: readonly Difference[] = []): Statement {
    const shown = differences
      .slice(0, MAX_CHANGES)
      .map(({ at, added, removed }) => ({ line: lineOf(at), added: shorten(added), removed: shorten(removed) }));
    return shown.length > 0
      ? { ...found, changes: shown, confidence: Math.min(found.confidence, MODIFIED_CONFIDENCE) }
      : found;
  }
  const texts = matches.map((match, i) =>
    changed(
      {
        ...statement('text', match.entry.id, lineOf(match.start), lineOf(match.end - 1)),
        confidence: confidenceOf(match),
      },
      changes[i],
    ),
  );
  const found = [...texts, ...tags.map((tag) => changed(tag, loose))];
  for (const { expression, start, end, vague } of notices) {
    const notice = { ...statement('notice', expression, lineOf(start), lineOf(end - 1)), vague };
    if (isNews(notice, found)) found.push(changed(notice, loose));
  }
  const unexplained = found.length === 0 || (matches.length === 0 && sample.words.length > LONGEST_NOTICE);
  if (setting === 'file' && unexplained) found.push(statement('text', UNKNOWN, 1, lineOf(Infinity)));
  return found.sort((a, b) => a.startLine - b.startLine);
}
