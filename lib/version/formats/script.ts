// Finds a version in a program's source: a string that is assigned, directly or through one constant.
import { excerpt } from '../../system/errors';
import { ComputedVersionError } from '../errors';
import type { Dialect, Slot } from './format';

export interface Language {
  /** Matches each comment, as its first group, and each string. */
  commentsAndStrings: RegExp;
  /** Matches all that gives a constant a value, up to that value. Undefined for a word that is no constant. */
  assignmentsOf(word: string): RegExp | undefined;
}

/** An escaped quote starts none, or a line of them would be searched once for each. */
export const ONE_LINE_STRINGS = String.raw`(?<!\\)(?:"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*')`;
export const LONG_STRINGS = String.raw`"""[^]*?"""|'''[^]*?'''`;

/** What may follow a whole value. Anything else, such as `+` or `.format`, makes it a part of an expression. */
const END = String.raw`(?:\.freeze)?[ \t]*(?:[\r\n;]|$|[,)\]}])(?!\s*[.+])`;
const STRING_VALUE = new RegExp(String.raw`[ur]?(["'])(_*)\1${END}`, 'y');
const WORD_VALUE = new RegExp(String.raw`(@?[A-Za-z_]\w*)${END}`, 'y');

/** No rule looks deeper into brackets than this. */
const MAX_DEPTH = 8;

export class Script {
  /** The text with comments blanked, and with each string's content replaced by underscores. Places stay the same. */
  readonly code: string;

  constructor(
    private readonly language: Language,
    private readonly text: string,
    private readonly name: string,
  ) {
    this.code = text.replace(language.commentsAndStrings, (found: string, comment?: string) => {
      if (comment !== undefined) return found.replace(/[^\r\n]/g, ' ');
      return found.charAt(0) + '_'.repeat(Math.max(0, found.length - 2)) + found.slice(1).slice(-1);
    });
  }

  /** The end of each match, which is where a value starts. */
  placesAfter(lead: RegExp): number[] {
    return Array.from(this.code.matchAll(lead), ({ 0: found, index }) => index + found.length);
  }

  /** For each of `places`, where the brackets around it open, the outermost first. */
  bracketsAround(places: readonly number[]): number[][] {
    const brackets = this.code.matchAll(/[([{]|([)\]}])/g);
    const open: number[] = [];
    let next = brackets.next();
    return places.map((place) => {
      for (; !next.done && next.value.index < place; next = brackets.next()) {
        if (next.value[1]) open.pop();
        else open.push(next.value.index);
      }
      return open.slice(0, MAX_DEPTH);
    });
  }

  /** The strings at these places. Any other value is refused. */
  slotsAt(places: readonly number[], dialect: Dialect): Slot[] {
    return places.map((place) => {
      const slot = this.stringAt(place, dialect) ?? this.constantAt(place, dialect);
      if (slot) return slot;
      const [expression = ''] = this.text.slice(place, place + 200).split(/[\r\n]/);
      throw new ComputedVersionError(this.name, excerpt(expression.replace(/[\s,]+$/, '')));
    });
  }

  private stringAt(place: number, dialect: Dialect): Slot | undefined {
    STRING_VALUE.lastIndex = place;
    const [, quote, content] = STRING_VALUE.exec(this.code) ?? [];
    if (!quote || content === undefined) return undefined;
    const start = this.code.indexOf(quote, place) + 1;
    const text = this.text.slice(start, start + content.length);
    // These characters insert another value.
    return /[${%\\]/.test(text) ? undefined : { start, text, dialect };
  }

  private constantAt(place: number, dialect: Dialect): Slot | undefined {
    WORD_VALUE.lastIndex = place;
    const word = WORD_VALUE.exec(this.code)?.[1];
    const assignments = word && this.language.assignmentsOf(word);
    const [only, another] = assignments ? this.placesAfter(assignments) : [];
    return only === undefined || another !== undefined ? undefined : this.stringAt(only, dialect);
  }
}
