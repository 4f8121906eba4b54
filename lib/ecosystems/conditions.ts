// Whether a dependency's condition holds on this machine. A part that cannot be told counts as false, so that a
// package which its own tool had no reason to fetch is not missed.
import { excerpt } from '../system/errors';
import { LimitError } from '../system/files/read';
import { arch } from '../system/host';

export const processor = (): string => ({ x64: 'x86_64', arm64: 'aarch64', ia32: 'x86' })[arch as string] ?? arch;

const MAX_DEPTH = 100;

/** Replaces the innermost brackets until none is left. */
export function reduce(text: string, brackets: RegExp, value: (...groups: string[]) => boolean): string {
  for (let before = '', depth = 0; before !== text; depth++) {
    if (depth > MAX_DEPTH)
      throw new LimitError(`the condition ${excerpt(text)} is nested beyond the limit of ${MAX_DEPTH} levels`);
    before = text;
    text = text.replace(brackets, (_, ...groups: string[]) => ` ${value(...groups)} `);
  }
  return text;
}
