// The names and addresses of licences: their layout, which the build writes, and its reader.
import { readAsset } from '../../system/assets';
import { lazy } from '../../system/lazy';

/** The versions of one licence. */
export interface Family {
  /** Ids, by their version, such as `2.0`. */
  versions: Record<string, string>;
  /** The id to take where no version is given. */
  usual: string;
  /** There is no other. */
  isOnly?: true;
}

export interface NameList {
  /** Ids, by the key of a name that settles the version too. */
  keys: Record<string, string>;
  /** By the words of a name without its version, joined by spaces. */
  families: Record<string, Family>;
  /** The words that all those names start with. */
  firstWords: string[];
  /** And all their words. */
  words: string[];
  /** Ids, by the key of their text's address. */
  addresses: Record<string, string>;
}

export const nameList = lazy(() => JSON.parse(readAsset('licenses/names.json').toString()) as NameList);

/** Words that a licence's name may have or lack. */
const PADDING = new Set(
  'the license licensed version ver v public software agreement international unported generic universal clause clauses'.split(
    ' ',
  ),
);

export const isPadding = (word: string): boolean => PADDING.has(word);

/** The same for "Apache License, Version 2.0", "Apache-2.0" and "Apache v2". */
export const nameKey = (words: readonly string[]): string =>
  words
    .filter((word) => !isPadding(word))
    .join(' ')
    .replace(/(?<=\d)(?: 0)+$/, '')
    .replaceAll(' ', '.')
    .replace(/(?<=\D)\.(?=\D)/g, '');

/** The same for every way to write one page's address. */
export const addressKey = (address: string): string =>
  address
    .toLowerCase()
    .replace(/^(?:https?:\/\/)?(?:www\.)?|[#?].*|[.,;:'"\]]+$/g, '')
    .replace(/(?:\/(?:legalcode|deed)[\w.-]*|(?:-standalone|\.en)?\.(?:html?|txt|php|md)|\/)+$/, '');
