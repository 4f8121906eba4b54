// dockerize and gomplate give some of Sprig's names the opposite order of arguments. A call that was written for them
// often still runs here, with another result.
import { own } from '../../system/collections';
import { isInt, isTrue, type Value } from '../model/value';

export interface Argument {
  /** As it stands in the template. */
  text: string;
  /** Undefined unless it is a literal. */
  constant?: Value;
}

/** Gives the arguments in our order, if the call can only have been meant that way. */
type Rule = (args: readonly Argument[]) => readonly Argument[] | undefined;

const isText = ({ constant }: Argument): boolean => typeof constant === 'string' && constant !== '';

/** For a call that gives a value and then a literal, where the literal must come first. */
function literalLast(isSlip: (literal: Argument) => boolean): Rule {
  return ([value, literal, extra]) =>
    value && literal && !extra && value.constant === undefined && isSlip(literal) ? [literal, value] : undefined;
}

const valueLast: Rule = ([value, list, extra]) =>
  value && list && !extra && value.constant !== undefined && list.constant === undefined ? [list, value] : undefined;

/** `contains .stage "dev,test"` asks whether the stage is one of several, and is no slip. */
const isListOfWords = ({ constant }: Argument): boolean => /\w[\s,;|]+\w/.test(constant as string);

const RULES: Record<string, Rule> = {
  default: literalLast(({ constant }) => constant !== undefined && isTrue(constant)),
  contains: literalLast((literal) => isText(literal) && !isListOfWords(literal)),
  hasPrefix: literalLast(isText),
  hasSuffix: literalLast(isText),
  trimPrefix: literalLast(isText),
  trimSuffix: literalLast(isText),
  split: literalLast((literal) => isText(literal) && !isListOfWords(literal)),
  join: literalLast(isText),
  has: literalLast(isText),
  trim: literalLast(isText),
  append: valueLast,
  prepend: valueLast,
  replace: ([text, old, fresh, count]) =>
    text && old && fresh && count && isInt(count.constant ?? null) ? [old, fresh, text] : undefined,
};

/** Sprig's `split` gives a map, where theirs gives a list. */
const OUR_NAMES: Record<string, string> = { split: 'splitList', trim: 'trimAll' };

export const mayBeSwapped = (name: string): boolean => Object.hasOwn(RULES, name);

/** A warning, where the arguments can only be in another tool's order. */
export function describeSwap(name: string, args: readonly Argument[]): string | undefined {
  const ordered = own(RULES, name)?.(args);
  if (!ordered) return undefined;
  const words = ordered.map(({ text }) => text);
  const asksForKey = name === 'has' || (name === 'contains' && /^\$?\.?Env$/.test(args[0]?.text ?? ''));
  const right = asksForKey ? ['hasKey', ...words.toReversed()] : [own(OUR_NAMES, name) ?? name, ...words];
  return `${name} takes its arguments in Sprig's order here, and not in dockerize's or gomplate's; write ${right.join(' ')}`;
}
