// The flags of the go command.
import { TaskError } from '../errors';

/** Go splits the linker's flags at spaces, and knows quotes but no escapes. */
export function linkerWord(word: string): string {
  const quote = /[\s'"]/.test(word) ? ["'", '"'].find((mark) => !word.includes(mark)) : '';
  if (quote === undefined)
    throw new TaskError(`Go's linker cannot be given a value with both kinds of quote: ${word.replace(/=[^]*/, '')}`);
  return quote + word + quote;
}

/**
 * Go heeds only the last of each of these flags, so a later one must repeat what the options have put in an earlier
 * one.
 */
const LAST_COUNTS = /^--?(ldflags|gcflags|tags)(?:=([^]*))?$/;
/** As in `all=-s`, a value may start with the packages that it is for. */
const PACKAGES = /^[^-=\s'"][^=]*=/;

/** `own` come from a task's options, and `given` from its `flags`. */
export function mergeFlags(own: readonly string[], given: readonly string[]): string[] {
  const merged = [...own];
  const rest = [...given];
  for (let flag = rest.shift(); flag !== undefined; flag = rest.shift()) {
    const [, name, attached] = LAST_COUNTS.exec(flag) ?? [];
    const earlier = name && own.findLast((each) => each.startsWith(`-${name}=`));
    if (!earlier) {
      merged.push(flag);
      continue;
    }
    const ownValue = earlier.slice(earlier.indexOf('=') + 1).replace(PACKAGES, '');
    const value = attached ?? rest.shift() ?? '';
    const [packages = ''] = PACKAGES.exec(value) ?? [];
    if (name === 'tags') merged.push(`-tags=${[ownValue, ...value.split(/[\s,]+/)].filter(Boolean).join(',')}`);
    else merged.push(`-${name}=${packages}${ownValue} ${value.slice(packages.length)}`);
  }
  return merged;
}
