import type { Context } from '../system/context';
import { didYouMean } from '../system/suggest';

/** A wandfile's types are not checked, so a misspelt option would otherwise be ignored in silence. */
export function warnOfUnknown(context: Context, owner: string, options: object, known: readonly string[]): void {
  for (const name of Object.keys(options).filter((each) => !known.includes(each)))
    context.warn(`${owner} has no option "${name}"${didYouMean(name, known) || `; it has ${known.join(', ')}`}`);
}
