// Finds the names and the addresses of licences in a text, whatever the sentences around them say.
import { own } from '../../system/collections';
import { lazy } from '../../system/lazy';
import { currentId } from '../catalog';
import { gnuName } from './gnu-names';
import { addressKey, isPadding, nameKey, nameList } from './name-list';
import { gapBefore, hasBlankLine, type Stretch } from './sentences';
import { cachedByWord, type Words } from './words';

export interface Mention extends Stretch {
  /** One id, or those that may be chosen from. */
  ids: string[];
  /** The name leaves the version or the variant open, as "the GPL" and "a BSD license" do. */
  isVague: boolean;
  /** A `word`, such as Ruby or Apache, may well mean something else. */
  form: 'name' | 'word' | 'address';
}

const LONGEST_NAME = 14;
/** A GNU licence's version may come a whole clause after its name. */
const LONGEST_GNU_NAME = 60;

/** These mean the licence even without a version or the word "license". */
const UNMISTAKABLE =
  /^(?:mit|isc|unlicense|wtfpl|beerware|expat|cddl|eupl|cecill|mpl|epl|lppl|cc|bsd (?!style|like|type)\w+|\w+ bsd)\b/;

const GNU_START = /^(?:gnuv?|[al]?gpl(?:v|ed)?|g?fdl|affero|lesser|library|general)$/;
const JOINED_V = /^(?:[a-z]{2,5}l|apache)v$/;
const VERSION_FIRST = /^(?:version|v) (\d(?: \d+)?)(?: or(?: \w+){0,4} later(?: version)?)? of the /;

/** What may stand between a family's name and its version. An acronym in brackets may too. */
const BEFORE_VERSION = /^(?:license|agreement|version|ver|v|revision|the)$/;

/** Perl and Ruby are each under a choice of licences, which modules then refer to. */
const SAME_TERMS = /^same (?:terms|license|conditions)(?: and conditions)? as (?:the )?(perl|ruby)\b/;
const TERMS_OF: Record<string, string[]> = { perl: ['Artistic-1.0-Perl', 'GPL-1.0-or-later'], ruby: ['Ruby'] };

const ADDRESS = /\b(?:https?:\/\/|www\.)[^\s<>()"']{4,200}|\/usr\/share\/common-licenses\/[\w.-]+/gi;
/** Sites that have a page for each licence, under its id. */
const PAGE_FOR_ID =
  /^(?:opensource\.org|spdx\.org|choosealicense\.com|(?:gnu|fsf)\.org(?:\/licensing)?|\/usr\/share)\/(?:common-)?(?:licenses?|copyleft)\/(?:old-licenses\/)?([^/]+)$/;

/** A file's name, such as LICENSE-MIT or COPYING.gpl, says where to look and not what applies. */
const IN_FILE_NAME = /(?:LICEN[SC]E|COPYING)[._-]$|[Ll]icen[sc]e\.$/;

const firstWords = lazy(() => new Set(nameList().firstWords));

const nameWords = lazy(() => new Set(nameList().words));

const mayStartName = cachedByWord(
  (word) => GNU_START.test(word) || firstWords().has(word) || JOINED_V.test(word) || /^(?:same|v|version)$/.test(word),
);

/** How many of these words could be one name. Most sentences are ruled out here, at their second word. */
function possibleLength(words: readonly string[]): number {
  const other = words.findIndex((word) => !nameWords().has(word) && !isPadding(word) && !/^\d/.test(word));
  return Math.min(LONGEST_NAME, other < 0 ? words.length : other);
}

/** The words from a place on, without those that were typed twice, and where each of them ends in the sample. */
interface Window {
  words: string[];
  ends: number[];
}

function windowAt({ words }: Words, from: number, to: number): Window {
  const window: Window = { words: [], ends: [] };
  for (let at = from; at < to; at++) {
    const word = words[at] as string;
    if (word === words[at - 1] && at > from && !/^\d/.test(word)) window.ends.pop();
    // In "MPLv2" the v belongs to the version.
    else window.words.push(JOINED_V.test(word) && !GNU_START.test(word) ? word.slice(0, -1) : word);
    window.ends.push(at + 1);
  }
  return window;
}

type NameReading = Pick<Mention, 'ids' | 'isVague' | 'form'> & { length: number };

/** A name does not run on into another paragraph, an XML element, or a tag such as `@license`. */
function unbrokenLength(sample: Words, { ends }: Window): number {
  const broken = ends.findIndex((end) => /[<>@]/.test(gapBefore(sample, end)) || hasBlankLine(gapBefore(sample, end)));
  return broken < 0 ? ends.length : broken + 1;
}

function formOf(name: readonly string[]): Mention['form'] {
  const phrase = name.join(' ');
  return UNMISTAKABLE.test(phrase) || /\d|\blicense/.test(phrase) || name.length > 2 ? 'name' : 'word';
}

function exactName(sample: Words, window: Window, version: string[]): NameReading | undefined {
  for (let length = Math.min(possibleLength(window.words), unbrokenLength(sample, window)); length > 0; length--) {
    const name = window.words.slice(0, length);
    const key = nameKey([...name, ...version]);
    const id = own(nameList().keys, key);
    const end = window.ends[length - 1] as number;
    // A word of padding that opens a bracket belongs to what follows.
    if (!id || (length > 1 && isPadding(name.at(-1) ?? '') && /[([]/.test(gapBefore(sample, end - 1)))) continue;
    const hasOtherVersion = /\d$/.test(key) && gapBefore(sample, end) === '.' && /^\d/.test(sample.words[end] ?? '');
    if (!hasOtherVersion) return { ids: [id], isVague: false, form: formOf([...name, ...version]), length };
  }
  return undefined;
}

function familyName(sample: Words, window: Window, version: string[]): NameReading | undefined {
  const { words, ends } = window;
  const limit = Math.min(LONGEST_NAME, unbrokenLength(sample, window));
  for (let length = Math.min(limit, possibleLength(words)); length > 0; length--) {
    const family = own(nameList().families, words.slice(0, length).join(' '));
    if (!family) continue;
    let at = length;
    while (
      at < limit &&
      (BEFORE_VERSION.test(words[at] ?? '') || /\(["“]?$/.test(gapBefore(sample, (ends[at] as number) - 1)))
    )
      at++;
    const [major, minor] = version.length > 0 ? version : words.slice(at, at + 2);
    const exact = own(family.versions, `${major}.${minor}`);
    const id = exact ?? own(family.versions, `${major}.0`);
    if (id)
      return { ids: [id], isVague: false, form: 'name', length: version.length > 0 ? length : at + (exact ? 2 : 1) };
    // A version that the list lacks is another licence.
    if (family.isOnly && (version.length > 0 || /^\d \d$/.test(`${major} ${minor}`))) return undefined;
    // "MIT-style" and "BSD-like" name a licence no more exactly than "BSD" does.
    const tail = /^(?:(?:style|like|type) )?(?:open source |source |software )?licen/.exec(
      words.slice(length, length + 4).join(' '),
    );
    const whole = length + (tail ? tail[0].split(' ').length : 0);
    return { ids: [family.usual], isVague: !family.isOnly, form: formOf(words.slice(0, whole)), length: whole };
  }
  return undefined;
}

/** In "GPLv2+CE" the plus joins two names, and allows no later version. */
const hasPlus = (sample: Words, at: number): boolean =>
  gapBefore(sample, at).startsWith('+') && (gapBefore(sample, at) !== '+' || at === sample.words.length);

function readName(sample: Words, from: number, to: number, before: string): Mention | undefined {
  const first = sample.words[from] ?? '';
  const isGnu = GNU_START.test(first);
  if (!isGnu && !firstWords().has(first) && !JOINED_V.test(first)) return undefined;
  const window = windowAt(sample, from, Math.min(to, from + (isGnu ? LONGEST_GNU_NAME : LONGEST_NAME + 2)));
  const endOf = (length: number): number => window.ends[length - 1] as number;

  const gnu = isGnu && gnuName(window.words.join(' '), before, (length) => hasPlus(sample, endOf(length)));
  if (gnu) return { ids: gnu.ids, isVague: !gnu.hasVersion, form: 'name', from, to: endOf(gnu.length) };

  const version = VERSION_FIRST.exec(before)?.[1]?.split(' ') ?? [];
  const exact = exactName(sample, window, version) ?? (version.length > 0 ? exactName(sample, window, []) : undefined);
  const family = familyName(sample, window, version);
  const reading = exact && (!family || exact.length >= family.length) ? exact : family;
  if (!reading) return undefined;
  const { length, ...mention } = reading;
  const isStyle = /^(?:style|like)$/.test(window.words[length] ?? '');
  // In "MIT Media Lab" it is part of another name.
  const following = sample.text.slice(sample.ends[endOf(length) - 1], (sample.ends[endOf(length) - 1] as number) + 8);
  if (length === 1 && /^ (?!Licen|LICEN|AND|OR|WITH)[A-Z]/.test(following)) mention.form = 'word';
  return { ...mention, isVague: mention.isVague || isStyle, from, to: endOf(length) };
}

/** The name that starts at a word, perhaps with its version before it. */
function nameAt(sample: Words, from: number, to: number): Mention | undefined {
  const { words } = sample;
  const phrase = (): string => words.slice(from, Math.min(to, from + LONGEST_NAME)).join(' ');
  const [same, language = ''] = (words[from] === 'same' && SAME_TERMS.exec(phrase())) || [];
  if (same)
    return { ids: TERMS_OF[language] ?? [], isVague: false, form: 'name', from, to: from + same.split(' ').length };
  const before = (/^v(?:ersion)?$/.test(words[from] ?? '') && VERSION_FIRST.exec(phrase())?.[0]) || '';
  const mention = readName(sample, from + before.split(' ').length - 1, to, before);
  const start = sample.starts[from] as number;
  if (!mention || IN_FILE_NAME.test(sample.text.slice(Math.max(0, start - 8), start))) return undefined;
  return { ...mention, from };
}

/** GNU's pages do not tell "only" from "or later", and some name no version. */
function addressed(address: string): Pick<Mention, 'ids' | 'isVague'> | undefined {
  const key = addressKey(address).replace(/^[\w-]+\.(?=mit-license\.org$)/, '');
  const page = PAGE_FOR_ID.exec(key)?.[1]?.replace(/-licen[sc]e$/, '');
  const gnu = page && gnuName(page.replace('lesser', 'lgpl').replace(/[^a-z\d]+/g, ' '), '', () => false);
  if (gnu) return { ids: gnu.ids, isVague: !gnu.hasVersion };
  const id = own(nameList().addresses, key) ?? (page && currentId(page));
  if (id) return { ids: [id], isVague: false };
  const family = page && own(nameList().families, page);
  return family ? { ids: [family.usual], isVague: true } : undefined;
}

/** In the order of the text. The words of an address that is not known are passed over. */
export function mentionsIn(sample: Words, { from, to }: Stretch): Mention[] {
  const { text, starts, ends } = sample;
  const offset = ends[from - 1] ?? 0;
  const addresses = text.slice(offset, ends[to - 1]).matchAll(ADDRESS);
  let address = addresses.next().value;
  const mentions: Mention[] = [];
  for (let at = from; at < to;) {
    while (address && offset + address.index + address[0].length <= (starts[at] as number))
      address = addresses.next().value;
    if (address && offset + address.index <= (starts[at] as number)) {
      const start = at;
      while (at < to && (starts[at] as number) < offset + address.index + address[0].length) at++;
      const found = addressed(address[0]);
      if (found) mentions.push({ ...found, form: 'address', from: start, to: at });
      continue;
    }
    const mention = mayStartName(sample.words[at] as string) ? nameAt(sample, at, to) : undefined;
    // In "schema.json" and "plugins/json" a word is part of a path, while in "MIT/Ruby" it follows a licence.
    const isInPath = mention?.form === 'word' && /^[./\\]$/.test(gapBefore(sample, at)) && mentions.at(-1)?.to !== at;
    if (mention && !isInPath) mentions.push(mention);
    at = mention?.to ?? at + 1;
  }
  return mentions;
}
