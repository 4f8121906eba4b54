// The licences that one stretch of prose states: whole texts first, then notices in what is left.
import { gnuFamily } from './catalog';
import { licensesIn } from './expression';
import { statement, UNKNOWN, type Change, type Statement } from './findings';
import { changesOf, restrictionsIn, type Difference } from './match/changes';
import type { Match, Sample } from './match/score';
import { findTexts, sampleOf } from './match/search';
import { noticesIn, type Notice } from './text/notices';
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

function confidenceOf({ found, missing, added }: Match, modified: boolean): number {
  const share = Math.floor((100 * found) / (found + missing + added) + 1e-4) / 100;
  return modified ? Math.min(share, MODIFIED_CONFIDENCE) : share;
}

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

export function detect(prose: string, setting: Setting): Statement[] {
  const sample = sampleOf(wordsOf(withoutTags(withoutMarkup(prose))));
  const lineAt = lineFinder(sample.text);
  const lineOf = (word: number): number => lineAt(sample.starts[Math.min(word, sample.starts.length - 1)] ?? 0);
  const matches = findTexts(sample, setting === 'file');
  const owners = ownersOf(sample, matches);
  const changes = matches.map((match, i): Difference[] => changesOf(sample, match, (at) => owners[at] !== i + 1));
  const bare =
    matches.length === 0 && (setting === 'section' || (setting === 'file' && sample.words.length <= SHORT_FILE));
  const found: Statement[] = [];
  const notices: Notice[] = [];
  const loose: Difference[] = [];
  for (const [from, to] of unclaimed(owners)) {
    for (const notice of noticesIn(sample, from, to, bare)) notices.push(notice);
    const neighbour = changes[(owners[from - 1] ?? owners[to] ?? 0) - 1] ?? loose;
    if (setting !== 'comment' || matches.length > 0)
      for (const restriction of restrictionsIn(sample, from, to)) neighbour.push(restriction);
  }
  const shown = (placed: Difference[]): Change[] =>
    placed
      .slice(0, MAX_CHANGES)
      .map(({ at, added, removed }) => ({ line: lineOf(at), added: shorten(added), removed: shorten(removed) }));
  matches.forEach((match, i) => {
    const own = shown(changes[i] ?? []);
    found.push({
      ...statement('text', match.entry.id, lineOf(match.start), lineOf(match.end - 1)),
      confidence: confidenceOf(match, own.length > 0),
      changes: own,
    });
  });
  // A tag inside a licence's text is that licence's advice on how to apply it.
  const isAdvice = ({ startLine }: Statement): boolean =>
    found.some((text) => text.startLine < startLine && startLine < text.endLine);
  for (const tag of tagsIn(prose).filter((each) => !isAdvice(each))) found.push(tag);
  for (const { expression, start, end, vague } of notices) {
    const notice = { ...statement('notice', expression, lineOf(start), lineOf(end - 1)), vague };
    if (isNews(notice, found))
      found.push(loose.length > 0 ? { ...notice, confidence: MODIFIED_CONFIDENCE, changes: shown(loose) } : notice);
  }
  const unexplained = found.length === 0 || (matches.length === 0 && sample.words.length > LONGEST_NOTICE);
  if (setting === 'file' && unexplained) found.push(statement('text', UNKNOWN, 1, lineOf(Infinity)));
  return found.sort((a, b) => a.startLine - b.startLine);
}
