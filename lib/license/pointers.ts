// A licence file that only sends the reader to other files takes their licences.
import { dirname, resolve } from 'node:path';
import { groupBy } from '../system/collections';
import { formatExpression, parseExpression, simplified } from './expression';
import { statement, UNKNOWN, type Pointer } from './findings';
import { plainlyRestricts, setsTerms } from './match/restrictions';
import { type Located } from './settle';
import { kindOf } from './sources/kinds';
import { BEYOND_A_NOTICE } from './added-terms';
import { offersChoice } from './text/notices';
import { phraseOf, sentencesIn } from './text/sentences';
import { withoutAddresses, wordsOf } from './text/words';

const LONGEST_POINTER = 1500;
const PATH = /(?:\.{1,2}\/)*[\w][\w./+-]*(?<![.-])/g;

/** The bare word "license" is no file's name, unless it is in capitals. */
const namesLicenseFile = (word: string): boolean =>
  /^LICENSES\/?$/.test(word) || (/[./-]|^[A-Z]+$/.test(word) && ['license', 'legal', 'readme'].includes(kindOf(word)));

const filesNamedIn = (text: string): string[] =>
  [...new Set(withoutAddresses(text).match(PATH) ?? [])].filter(namesLicenseFile);

export function pointerIn(prose: string): Pointer | undefined {
  const files = prose.length > LONGEST_POINTER ? [] : filesNamedIn(prose);
  if (files.length === 0) return undefined;
  const words = wordsOf(prose);
  let isChoice = false;
  for (const { from, to } of sentencesIn(words, { from: 0, to: words.words.length })) {
    const phrase = phraseOf(words, from, to);
    const named = filesNamedIn(prose.slice(words.starts[from], words.ends[to - 1]));
    const grantsOnly =
      named.length > 0 && !/\b(?:not|must|only|pay|fee)\b/.test(phrase) && !BEYOND_A_NOTICE.test(phrase);
    if (plainlyRestricts(phrase) || (!grantsOnly && setsTerms(phrase))) return undefined;
    isChoice ||= offersChoice(phrase) || (named.length > 1 && / or /.test(phrase) && !/ and /.test(phrase));
  }
  return { files, isChoice };
}

export function followPointers(all: readonly Located[]): Located[] {
  if (!all.some(({ pointer }) => pointer)) return [...all];
  const stated = all.filter(({ pointer }) => !pointer);
  const byFile = groupBy(stated, ({ file }) => file);
  const byFolder = groupBy(stated, ({ file }) => dirname(file));
  return all.map((found) => {
    if (!found.pointer) return found;
    const paths = found.pointer.files
      .map((name) => resolve(dirname(found.file), name))
      .filter((path) => path !== found.file);
    const targets = paths.map((path) => byFile.get(path) ?? byFolder.get(path) ?? []);
    const isKnown = (target: readonly Located[]): boolean =>
      target.length > 0 && target.every(({ expression }) => expression !== UNKNOWN);
    if (targets.length === 0 || !targets.every(isKnown)) return found;
    const terms = targets.map((target) => target.map(({ expression }) => `(${expression})`).join(' AND '));
    const parsed = parseExpression(terms.map((term) => `(${term})`).join(found.pointer.isChoice ? ' OR ' : ' AND '));
    if (!parsed) return found;
    const notice = statement('notice', formatExpression(simplified([parsed])), found.startLine, found.endLine);
    return { ...notice, file: found.file, scope: found.scope };
  });
}
