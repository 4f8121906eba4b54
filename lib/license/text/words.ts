// A text as the words that matching goes by. Case, punctuation, bullets and line breaks are gone.
import { normalWord } from './spelling';

/** Part of a copyright line, an address or a placeholder: free to differ. */
export const FREE = 1;
/** Spelled like a name: one capital, then lower case. */
export const TITLE_CASE = 2;
export const UPPER_CASE = 4;

export interface Words {
  text: string;
  words: string[];
  /** Where each word starts and ends in `text`. */
  starts: number[];
  ends: number[];
  marks: Uint8Array;
}

/** A bullet (skipped), or a word. Ideographs are not set apart by spaces, so each is a word. */
const TOKEN =
  /^[^\p{L}\d\n©]{0,40}?(?:(?:rem|dnl|REM)\b|(?<!(?:[Vv]ersion|VERSION|\bv\.?)\s[^\p{L}\d]{0,40})(?:\d{1,2}(?:\.\d{1,2}){0,3}|[a-zA-Z]|[ivx]{2,4})[.)](?=\s)|o(?= ))|([a-zA-Z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u052f\ufb00-\ufb06]{1,60}|\d{1,20}|[&©\p{Lo}])/gmu;

const FREE_TEXT = new RegExp(
  [
    // A copyright line ends with its sentence, though not at an initial or "Inc."
    String.raw`(?:\b(?:portions?|parts|modifications) {1,3})?(?:\bcopyright(?:ed)?[ :]{0,5}(?:\(c\)|©|\d{4}|[<[{])|(?:©|\(c\)) {0,3}(?:\d{4}|copyright)|©)(?:(?!(?<=[a-z]{4}|\d)[.;] +[a-z])[^\n]){0,140}`,
    String.raw`\ball rights reserved`,
    String.raw`\b(?:https?://|www\.)[^\s)>]{1,200}`,
    String.raw`\b[\w.+-]{1,40}@[\w.-]{1,60}`,
    String.raw`<[^<>\n]{1,60}>|\[[^[\]\n]{1,60}\](?!\()|\{[^{}\n]{1,40}\}`,
  ].join('|'),
  'gi',
);

const MAX_REMEMBERED = 100_000;

/** Texts repeat the same few thousand words, so what is worked out for one is kept. */
export function cachedByWord<T>(workOut: (word: string) => T): (word: string) => T {
  const remembered = new Map<string, T>();
  return (word) => {
    let known = remembered.get(word);
    if (known === undefined) {
      if (remembered.size >= MAX_REMEMBERED) remembered.clear();
      known = workOut(word);
      remembered.set(word, known);
    }
    return known;
  };
}

const describe = cachedByWord((spelled) => {
  const capital = spelled.charAt(0) !== spelled.charAt(0).toLowerCase();
  let mark = 0;
  if (capital) mark = spelled === spelled.toUpperCase() ? UPPER_CASE : TITLE_CASE;
  return { word: normalWord(spelled), mark };
});

/** `text` must have plain line feeds. */
export function wordsOf(text: string): Words {
  const words: string[] = [];
  const starts: number[] = [];
  const ends: number[] = [];
  const marks: number[] = [];
  const free = text.matchAll(FREE_TEXT);
  let span = free.next().value;
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    if (match[1] === undefined) continue;
    while (span && span.index + span[0].length <= match.index) span = free.next().value;
    const { word, mark } = describe(match[1]);
    words.push(word);
    starts.push(match.index);
    ends.push(TOKEN.lastIndex);
    marks.push(span && span.index <= match.index ? mark | FREE : mark);
  }
  return { text, words, starts, ends, marks: new Uint8Array(marks) };
}

/** The words from `from` up to `to`, as the text spells them. */
export function spelling({ text, starts, ends }: Words, from: number, to: number): string {
  return from < to ? text.slice(starts[from], ends[to - 1]).replace(/\s+/g, ' ') : '';
}

/** The search starts only where a word does, or a minified line would take a time that grows with its square. */
export const withoutAddresses = (text: string): string => text.replace(/(?<!\S)\S+:\/\/\S+/g, ' ');
