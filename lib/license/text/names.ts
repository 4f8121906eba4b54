// Reads the name of a licence where a sentence gives one.
import { lazy } from '../../system/lazy';
import { catalog, currentId, isPadding, nameKey } from '../catalog';
import type { Words } from './words';

export interface Named {
  /** An id, or a choice of two versions. */
  id: string;
  /** The word after the name. */
  end: number;
  /** A GNU licence named without a version. */
  vague?: boolean;
}

const LONGEST_NAME = 14;

/** These mean the licence even without a version or the word "license". Others, such as Ruby or Fair, do not. */
const UNMISTAKABLE = /^(?:MIT|ISC|Unlicense|WTFPL|Zlib|Beerware)$/;

const GNU_NAME =
  /^(?:gnu )?(?:(?:(affero|lesser|library) )(?:gnu )?(?:general public license|gpl|public license)|(?:gnu )?general (?:(lesser) )?public license|(?<=gnu )public license|(free documentation license|g?fdl)|([al]?)gpl)(v?)\b/;
const GNU_VERSION =
  /^(?: (?:the|gnu|[al]?gplv?|license|as|published|by|free|software|foundation|inc|fsf|either|in|under|only|of))* (?:versions? |ver |v )?(\d)(?: (\d)\b)?\b/;
const GNU_LATER =
  /^(?: (?:of|the|license|as|published|by|free|software|foundation|inc|[al]?gplv?|v|\d+|dated|june))* (?:or|and) (?:at your \w+ )?(?:any |a )?(?:later|newer|higher|above|greater)\b/;

const GNU_OTHER = /^(?: of the license)? or (?:at your \w+ )?(?:version |v )(\d)(?: (\d)\b)?(?! of the gnu| or)/;

const VERSION_FIRST = /^version (\d(?: \d)?)(?: or(?: \w+){0,4} later(?: version)?)? of the /;
const NOT_QUITE = /^(?:style|like|compatible)$/;

const firstWords = lazy(() => new Set(catalog().firstWords));

const count = (text: string): number => text.split(' ').filter(Boolean).length;

/** With no version given, the GNU licences allow any that was ever published. */
const FIRST_VERSION: Record<string, string> = { GPL: '1.0', LGPL: '2.0', AGPL: '3.0', GFDL: '1.1' };

function gnuAt({ words, text, ends }: Words, at: number, limit: number, before: string): Named | undefined {
  const phrase = words.slice(at, Math.min(limit, at + 60)).join(' ');
  const [name, adjective, inner, documentation, letter] = GNU_NAME.exec(phrase) ?? [];
  if (!name) return undefined;
  const family = documentation ? 'GFDL' : `${(adjective ?? inner ?? letter ?? '').charAt(0).toUpperCase()}GPL`;
  const [version = '', ...numbers] = GNU_VERSION.exec(phrase.slice(name.length)) ?? [];
  const [major, minor = '0'] = before ? (before.match(/\d+/g) ?? []) : numbers;
  const rest = phrase.slice(name.length + version.length);
  const end = at + count(name + version);
  const later = GNU_LATER.exec(rest)?.[0];
  const open = later !== undefined || before.includes('later') || !major || text[ends[end - 1] as number] === '+';
  const invariants = documentation && /\bwith (no |the )?invariant sections/.exec(rest);
  const number = major ? `${major}.${minor}` : adjective === 'lesser' ? '2.1' : FIRST_VERSION[family];
  const variant = invariants ? (invariants[1] === 'no ' ? '-no-invariants' : '-invariants') : '';
  const id = currentId(`${family}-${number}${variant}${open ? '-or-later' : '-only'}`);
  if (!id || NOT_QUITE.test(words[end] ?? '')) return undefined;
  const [choice = '', otherMajor, otherMinor = '0'] = (!open && GNU_OTHER.exec(rest)) || [];
  const other = otherMajor && currentId(`${family}-${otherMajor}.${otherMinor}`);
  return { id: other ? `${id} OR ${other}` : id, end: end + count(later ?? choice), vague: !major };
}

/** The licence whose name starts at a word and ends before `limit`. */
export function nameAt(sample: Words, start: number, limit: number): Named | undefined {
  const { words } = sample;
  const [before = '', version] =
    (words[start] === 'version' && VERSION_FIRST.exec(words.slice(start, start + LONGEST_NAME).join(' '))) || [];
  const at = start + count(before);
  if (isPadding(words[at] ?? 'the')) return undefined;
  const gnu =
    /^(?:gnu|[al]?gplv?|g?fdl|affero|lesser|library|general)$/.test(words[at] ?? '') &&
    gnuAt(sample, at, limit, before);
  if (gnu) return gnu;
  const { keys } = catalog();
  if (!firstWords().has(words[at] ?? '')) return undefined;
  for (let end = Math.min(limit, at + LONGEST_NAME); end > at; end--) {
    const name = words.slice(at, end);
    const key = nameKey(version ? [...name, ...version.split(' ')] : name);
    const id = Object.hasOwn(keys, key) ? keys[key] : undefined;
    // A word of padding that opens a bracket or a line belongs to what follows.
    if (
      !id ||
      (isPadding(name.at(-1) ?? '') &&
        /[([<]|\n\W*\n/.test(sample.text.slice(sample.ends[end - 2], sample.starts[end - 1])))
    )
      continue;
    const clear = UNMISTAKABLE.test(id) || /\d/.test(key) || name.includes('license') || name.length > 2;
    const otherVersion =
      /\d$/.test(key) && /^\.\d/.test(sample.text.slice(sample.ends[end - 1], (sample.ends[end - 1] as number) + 2));
    return clear && !otherVersion && !NOT_QUITE.test(words[end] ?? '') ? { id, end } : undefined;
  }
  return undefined;
}
