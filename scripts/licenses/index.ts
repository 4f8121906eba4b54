// Indexes the SPDX texts, so that a run of license-detector prepares nothing.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  BUCKET_BITS,
  bucketOf,
  checkOf,
  DISCLAIMER,
  OPTIONAL,
  slotOf,
  SLOTS,
  TABLES,
  tripleAt,
  type Corpus,
  type CorpusEntry,
  type Header,
  type Tables,
} from '../../lib/license/match/corpus';
import { FREE, wordsOf, type Words } from '../../lib/license/text/words';
import { buildCatalog, LICENSES } from './catalog';
import { buildNameList } from './names';
import { disclaimerSpans, optionalSpans } from './optional';

const COMMON =
  /^(?:MIT|ISC|0BSD|MIT-0|BSD-[234]-Clause|Apache-2\.0|Zlib|HPND|HPND-sell-variant|Unlicense|MPL-2\.0|[AL]?GPL-[23]\.\d-only)$/;

/** A word is rare when fewer licences than this have it. */
const WIDESPREAD = 12;

type Text = Words & { id: string };

/** Of the ids that share a text the shortest stands for all, which for GNU's is "only". */
function distinctTexts(): Text[] {
  const texts = new Map<string, Text>();
  for (const { id, text } of LICENSES.toSorted((a, b) => a.id.length - b.id.length)) {
    const words = wordsOf(text);
    const spans = optionalSpans(id, text);
    const disclaimers = disclaimerSpans(text);
    words.starts.forEach((start, i) => {
      if (disclaimers.some(([from, to]) => start >= from && start < to)) (words.marks[i] as number) |= DISCLAIMER;
      if (spans.some(([from, to]) => start >= from && start < to)) (words.marks[i] as number) |= OPTIONAL;
    });
    const key = words.words.join(' ');
    if (!texts.has(key)) texts.set(key, { ...words, id });
  }
  return [...texts.values()];
}

function vocabularyOf(texts: readonly Text[]): Pick<Corpus, 'vocabulary' | 'firstRare'> {
  const spread = new Map<string, number>();
  for (const { words } of texts) for (const word of new Set(words)) spread.set(word, (spread.get(word) ?? 0) + 1);
  const sorted = [...spread].sort((a, b) => b[1] - a[1]);
  if (sorted.some(([word]) => word.includes(' '))) throw new Error('a word of the vocabulary holds a space');
  if (sorted.length >= 0xffff) throw new Error('the vocabulary has outgrown 16 bits');
  return {
    vocabulary: ['', ...sorted.map(([word]) => word)],
    firstRare: 1 + sorted.findIndex(([, count]) => count < WIDESPREAD),
  };
}

function requiredTriples(numbers: Uint16Array, marks: Uint8Array): Set<number> {
  const triples = new Set<number>();
  for (let at = 0; at + 2 < numbers.length; at++) {
    if (!(((marks[at] as number) | (marks[at + 2] as number)) & (FREE | OPTIONAL))) triples.add(tripleAt(numbers, at));
  }
  return triples;
}

export function writeLicenseIndex(folder: string): void {
  const texts = distinctTexts();
  const { vocabulary, firstRare } = vocabularyOf(texts);
  const slots = new Uint16Array(SLOTS);
  vocabulary.forEach((word, number) => (slots[slotOf(word, vocabulary, slots)] = number));
  const total = texts.reduce((sum, { words }) => sum + words.length, 0);
  const words = new Uint16Array(total);
  const marks = new Uint8Array(total);
  const buckets = new Uint32Array(2 ** BUCKET_BITS + 1);
  const postings: number[] = [];
  let end = 0;
  const entries = texts.map((text, owner): CorpusEntry => {
    const start = end;
    const numbers = Uint16Array.from(text.words, (word) => slots[slotOf(word, vocabulary, slots)] ?? 0);
    end += numbers.length;
    words.set(numbers, start);
    marks.set(text.marks, start);
    const triples = requiredTriples(numbers, text.marks);
    if (triples.size === 0) throw new Error(`all of ${text.id} is marked as optional`);
    for (const triple of triples) postings.push(triple * 0x10000 + owner);
    return { id: text.id, start, end, triples: triples.size, common: COMMON.test(text.id) };
  });
  const sorted = Float64Array.from(postings).sort();
  const checks = new Uint16Array(sorted.length);
  const owners = new Uint16Array(sorted.length);
  sorted.forEach((posting, i) => {
    const triple = Math.floor(posting / 0x10000);
    checks[i] = checkOf(triple);
    owners[i] = posting % 0x10000;
    buckets[bucketOf(triple) + 1] = i + 1;
  });
  for (let i = 1; i < buckets.length; i++) buckets[i] ||= buckets[i - 1] as number;
  const tables: Tables = { buckets, checks, owners, words, slots, marks };
  const names = Object.keys(TABLES) as (keyof Tables)[];
  const lengths = Object.fromEntries(names.map((name) => [name, tables[name].length])) as Header['lengths'];
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'index.bin'), Buffer.concat(names.map((name) => Buffer.from(tables[name].buffer))));
  writeFileSync(
    join(folder, 'index.json'),
    JSON.stringify({ entries, vocabulary: vocabulary.join(' '), firstRare, lengths } satisfies Header),
  );
  writeFileSync(join(folder, 'names.json'), JSON.stringify(buildNameList()));
  writeFileSync(join(folder, 'catalog.json'), JSON.stringify(buildCatalog()));
}
