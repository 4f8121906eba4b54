// The names of the GNU licences, which people spell in many ways, and their versions.
import { currentId } from '../catalog';
import type { Phrases } from './phrases';

export interface GnuName {
  /** One id, or the versions that may be chosen from. */
  ids: string[];
  /** How many words the name takes. */
  length: number;
  hasVersion: boolean;
}

const KIND = '(?<kind>affero|lesser|library) (?:or \\w+ )?(?:gnu )?';

/** The ways to spell a name, after an optional "GNU". */
export const SPELLINGS: Phrases = {
  withKind: new RegExp(`${KIND}(?:general public(?: license)?|gpl|public license)`),
  full: /(?:gnu )?general (?:(?<inner>lesser) )?public license/,
  shortened: /(?<=gnu )(?:general public|(?:public |general )?license(?! for more))/,
  documentation: /(?<documentation>free documentation license|g?fdl)/,
  acronym: /(?<letter>[al]?)gpl/,
};

const NAME = new RegExp(
  `^(?:gnu(?:v (?<early>\\d))? )?(?:${Object.values(SPELLINGS)
    .map(({ source }) => source)
    .join('|')})(?:v|ed| d\\b)?\\b`,
);

/** What may stand between the name and its version. */
const FILLER =
  '(?:the|gnu|[al]?gplv?|g?fdl|license|as|published|by|free|software|foundation|inc|fsf|either|in|under|only|of|using|and|specifically)';
const VERSION = new RegExp(`^(?: ${FILLER})* (?:versions? |ver |v )?(\\d)(?: ([0-3])\\b)?\\b`);
const OTHER_VERSION =
  /^(?: of (?:the )?license| only)? (?:or|and) (?:at your \w+ )?(?:version |v )?(\d)(?: ([0-3])\b)?\b(?! of the gnu| clause)/;
const LATER = new RegExp(
  `^(?: (?:${FILLER}|v|\\d+|dated|june|february))* (?:or|and) (?:at your \\w+ )?(?:any |a )?(?:later|newer|higher|above|greater)\\b`,
);

/** With no version given, the GNU licences allow any that was ever published. */
const FIRST_VERSION: Record<string, string> = { GPL: '1.0', LGPL: '2.0', AGPL: '3.0', GFDL: '1.1' };

const wordCount = (text: string): number => text.split(' ').filter(Boolean).length;

/**
 * `phrase` is the words from the name on. `before` is a version that precedes it, as in "version 2 of the", and
 * `hasPlus` says whether a plus sign follows the given number of words.
 */
export function gnuName(phrase: string, before: string, hasPlus: (length: number) => boolean): GnuName | undefined {
  const match = NAME.exec(phrase);
  if (!match) return undefined;
  const { early, kind, inner, documentation, letter } = match.groups ?? {};
  const adjective = kind ?? inner;
  const family = documentation ? 'GFDL' : `${(adjective ?? letter ?? '').charAt(0).toUpperCase()}GPL`;

  let rest = phrase.slice(match[0].length);
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(rest);
    rest = rest.slice(found?.[0].length ?? 0);
    return found;
  };
  const taken = (): number => wordCount(phrase.slice(0, phrase.length - rest.length));
  const [major, minor = '0'] = (early ?? before).match(/\d/g) ?? take(VERSION)?.slice(1) ?? [];
  const other = major ? take(OTHER_VERSION) : null;
  const isOpen = !major || hasPlus(taken()) || before.includes('later') || take(LATER) !== null;

  const invariants = documentation && /\bwith (no |the )?invariant sections/.exec(rest);
  let variant = '';
  if (invariants) variant = invariants[1] === 'no ' ? '-no-invariants' : '-invariants';
  const idOf = (version: string, open: boolean): string | undefined =>
    currentId(`${family}-${version}${variant}${open ? '-or-later' : '-only'}`);
  // There is no "Lesser" GPL 2.0: that one is called "Library".
  const first = adjective === 'lesser' ? '2.1' : (FIRST_VERSION[family] ?? '');
  const otherId = other && idOf(`${other[1]}.${other[2] ?? '0'}`, isOpen);
  const id = major && idOf(`${major}.${minor}`, isOpen && !otherId);
  if (id) return { ids: otherId ? [id, otherId] : [id], length: taken(), hasVersion: true };
  return { ids: [idOf(first, true) ?? ''], length: wordCount(match[0]), hasVersion: false };
}
