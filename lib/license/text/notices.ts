// Sentences that put a work under a licence by naming it.
import { nameAt, type Named } from './names';
import { FREE, type Words } from './words';

export interface Notice {
  expression: string;
  start: number;
  end: number;
  vague?: boolean;
}

/** The words that lead up to a name, joined by spaces. */
const LEAD =
  /(?:^| )(?:under|subject to|governed by|covered by|licensed(?: as| with| by| per)?|according to|in accordance with|pursuant to|license at)(?: (?:the|a|an|terms|and|conditions|of|in|either|both|same|following|permissive|open|source|your|choice|license|licenses|provisions|http|www|at|found))*$/;
const DENIAL = /(?:^| )(?:not|never|t|longer|formerly|previously|if|software that is)(?: \w+){0,2}$/;

/** The licence that is named is only an alternative to the text that follows, and has a file of its own. */
const OTHERWISE = /\bor (?:under )?the (?:conditions|terms) below\b/;

/** An address that stands for a licence, up to the name. */
const ADDRESS =
  /(?:^| )(?:opensource org licenses?|spdx org licenses|choosealicense com licenses|gnu org licenses(?: old licenses)?)$/;
const JOINER =
  /^(?:or|and|the|a|an|under|terms|of|at|your|option|either|license|licenses|alternatively|which|is|available)$/;
const LEAD_WORDS = 14;
const LIST_WORDS = 40;
/** How far into a section a name counts by itself, and how far above a text it is that text's title. */
const HEAD_WORDS = 40;
const LEADING = new Set(['under', 'to', 'by', 'as', 'with', 'per', 'license', 'licenses', 'licensed']);

/** Whether a name stands alone on its line but for a label, as in "License: MIT" and "@license MIT". */
function isLabelled({ text, starts }: Words, at: number): boolean {
  const before = text.slice(Math.max(0, (starts[at] as number) - 60), starts[at]);
  return /(?:(?:^|[\n|])[^\p{L}\n]*licen[sc]e[*_]*[ :]|@licen[sc]e)[^\p{L}\n]*(?:the )?$/iu.test(before);
}

/** `heads` says that a licence's text follows closely. A name alone is then its title, and the text decides. */
function isAnnounced(sample: Words, from: number, at: number, { end, vague }: Named, heads: boolean): boolean {
  const lead = sample.words.slice(Math.max(from, at - LEAD_WORDS), at).join(' ');
  const phrase = LEAD.exec(lead);
  if (phrase)
    return !DENIAL.test(lead.slice(0, phrase.index)) && !OTHERWISE.test(sample.words.slice(end, end + 12).join(' '));
  if (heads) return false;
  return (
    (ADDRESS.test(lead) && !vague) ||
    isLabelled(sample, at) ||
    sample.words[end - 1] === 'licensed' ||
    (sample.words.slice(at, end).includes('license') && !vague && isAlone(sample, at, end))
  );
}

/** Whether the words are set apart by line breaks or bars, as in a banner: "v1.0 | MIT License". */
function isAlone({ text, starts, ends }: Words, at: number, end: number): boolean {
  const [before, after] = [
    text.slice(Math.max(0, (starts[at] as number) - 30), starts[at]),
    text.slice(ends[end - 1], (ends[end - 1] as number) + 30),
  ];
  return /(?:^|[\n|,.-])[^\p{L}\d\n]*(?:the )?$/iu.test(before) && /^[^\p{L}\d\n]*(?:$|[\n|(])/u.test(after);
}

/** The next name of a list such as "A or, at your option, B", and whether the list offers a choice. */
function nextInList(sample: Words, from: number, to: number): (Named & { or: boolean }) | undefined {
  const { words, marks, text, starts, ends } = sample;
  let [or, depth] = [false, 0];
  for (let at = from; at < Math.min(to, from + LIST_WORDS); at++) {
    const gap = text.slice(ends[at - 1], starts[at]);
    for (const mark of gap) depth = Math.max(0, depth + Number('(<'.includes(mark)) - Number(')>'.includes(mark)));
    if (depth > 0) continue;
    if (/\.\s/.test(gap)) return undefined;
    const named = !((marks[at] as number) & FREE) && nameAt(sample, at, to);
    if (named) return { ...named, or: or || gap.includes('/') };
    or ||= words[at] === 'or';
    if (!JOINER.test(words[at] as string) && !((marks[at] as number) & FREE)) return undefined;
  }
  return undefined;
}

/** The notices between two words. With `bare`, as in a README's licence section, a name needs no sentence around it. */
export function noticesIn(sample: Words, from: number, to: number, bare: boolean): Notice[] {
  const notices: Notice[] = [];
  let lastLead = -Infinity;
  for (let at = from; at < to; at++) {
    const word = sample.words[at] as string;
    const near =
      (bare && at < HEAD_WORDS) ||
      at - lastLead < LEAD_WORDS ||
      sample.words.slice(at + 1, at + 5).some((next) => next.startsWith('license'));
    if (LEADING.has(word)) lastLead = at;
    const first = near && nameAt(sample, at, to);
    const isBare =
      first && bare && at < HEAD_WORDS && !DENIAL.test(sample.words.slice(0, at).join(' ').replace(LEAD, ''));
    if (!first || !(isBare || isAnnounced(sample, from, at, first, to < sample.words.length && to - at < HEAD_WORDS)))
      continue;
    const ids = new Set([first.id]);
    let [end, or] = [
      first.end,
      /\b(?:dual|either)\b/.test(sample.words.slice(Math.max(from, at - LEAD_WORDS), at).join(' ')),
    ];
    for (let next; (next = nextInList(sample, end, to)); end = next.end) {
      if (!next.vague || !first.id.includes('GPL')) ids.add(next.id);
      or ||= next.or;
    }
    or ||= /\bat your (?:option|choice)\b/.test(sample.words.slice(end, end + LIST_WORDS).join(' '));
    notices.push({
      expression: [...ids].join(or ? ' OR ' : ' AND '),
      start: at,
      end,
      // GNU's addresses do not tell "only" from "or later".
      vague: (first.vague || (sample.words[at - 1] === 'licenses' && first.id.includes('GPL'))) && ids.size === 1,
    });
    at = end - 1;
  }
  return notices;
}
