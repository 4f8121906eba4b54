// Values as Go prints them by default.
import { checkTree } from '../model/limits';
import { Complex, Float, GoObject, isDict, isList, sortedEntries, type Value } from '../model/value';
import { showFloat } from './float';

function showChecked(value: Value): string {
  if (value === null) return '<nil>';
  if (typeof value !== 'object') return String(value);
  if (isList(value)) return `[${value.map(showChecked).join(' ')}]`;
  if (isDict(value))
    return `map[${sortedEntries(value)
      .map(([key, item]) => `${key}:${showChecked(item)}`)
      .join(' ')}]`;
  if (value instanceof Float) return showFloat(value.value);
  if (value instanceof Complex)
    return `(${showFloat(value.real)}${showFloat(value.imaginary).replace(/^(?![+-])/, '+')}i)`;
  return (value satisfies GoObject).text();
}

/** What `%v` gives. */
export const show = (value: Value): string => (typeof value === 'string' ? value : showChecked(checkTree(value)));

/** Go's `print`: a space goes between two values when neither is a string. */
export function showAll(values: readonly Value[]): string {
  const spaced = (i: number): boolean => i > 0 && typeof values[i] !== 'string' && typeof values[i - 1] !== 'string';
  return values.reduce<string>((text, value, i) => text + (spaced(i) ? ' ' : '') + show(value), '');
}
