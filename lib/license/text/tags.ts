import { lineFinder } from '../../system/formats/encoding';
import { currentId } from '../catalog';
import { formatExpression, parseExpression } from '../expression';
import { statement, UNKNOWN, type Statement } from '../findings';

/** Only comment marks may precede a tag on its line, so that code and prose which mention one do not count. */
const TAG =
  /^[^\p{L}\d\n"'`]{0,40}(?:(?:rem|dnl) +|\.\\" *|' +|" +)?SPDX-License-Identifier(?::|[ \t]*=[ \t]*")[ \t]*([^\n]*)/gimu;

const hasTag = (text: string): boolean => /SPDX-License-Identifier/i.test(text);

/** The SPDX-License-Identifier tags of a text. */
export function tagsIn(text: string): Statement[] {
  if (!hasTag(text)) return [];
  const lineOf = lineFinder(text);
  return [...text.matchAll(TAG)].flatMap(({ 1: rest = '', index }) => {
    const uncommented = rest.slice(0, 2000).replace(/\s*(?:-->|\*\/|\*\)|-\}|--%>).*/, '');
    // "MIT, GPL-3.0" is no expression, but its second licence must not be lost.
    const listed = uncommented.replace(/\s*[,&;]\s*(?=([\w.+-]+))/g, (mark, next: string) =>
      currentId(next) ? ' AND ' : mark,
    );
    const value = /^[\w .+:()/\t-]*/.exec(listed)?.[0].trim();
    const expression = value && parseExpression(value);
    return value ? [statement('tag', expression ? formatExpression(expression) : UNKNOWN, lineOf(index))] : [];
  });
}

/** The text with its tags blanked, as they would read as notices too. */
export const withoutTags = (text: string): string => (hasTag(text) ? text.replace(TAG, '') : text);
