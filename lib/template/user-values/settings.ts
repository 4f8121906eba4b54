// -set and -set-json: one value, at a path such as `servers[0].port`.
import { excerpt, UsageError } from '../../system/errors';
import { DataError } from '../../system/formats/data';
import { show } from '../format/print';
import { decodeLossy } from '../model/bytes';
import { MAX_DEPTH } from '../model/limits';
import { exactNumber } from '../model/numbers';
import { type Dict, Float, isDict, isInt, isList, type List, switchOf, type Value } from '../model/value';
import type { Path, Respelled } from './respelling';

/** Where a setting lands. */
interface Place {
  parent: Dict | List;
  path: Path;
}

const named = (dotted: string): string => `"${excerpt(decodeLossy(dotted))}"`;

/** A number is an index in brackets. A backslash keeps a dot or a bracket as part of a name. */
function stepsOf(dotted: string): Path {
  const steps = dotted.split(/(?<!\\)\./).flatMap((part): Path => {
    const indexes = /(?<!\\)(?:\[-?\d+\])+$/.exec(part)?.[0] ?? '';
    const key = part.slice(0, part.length - indexes.length).replace(/\\([.[])/g, '$1');
    return [key, ...(indexes.match(/-?\d+/g) ?? []).map(Number)];
  });
  if (steps.includes('') || steps.length > MAX_DEPTH)
    throw new UsageError(`${named(dotted)} is not a name like a.b or a[0].b`);
  return steps;
}

function indexIn(list: Value | undefined, step: string | number, dotted: string): number {
  const remedy = 'give the whole list with -set-json';
  if (!isList(list)) throw new UsageError(`cannot set ${named(dotted)}: there is no list at [${step}]; ${remedy}`);
  if (!/^-?\d+$/.test(String(step)))
    throw new UsageError(`cannot set ${named(dotted)}: it leads through a list, so name an item, as in a[0].b`);
  if (Number(step) >= 0 && Number(step) < list.length) return Number(step);
  throw new UsageError(
    `cannot set ${named(dotted)}: the list has ${list.length} ${list.length === 1 ? 'item' : 'items'}, counted from 0; ${remedy}`,
  );
}

const itemAt = ({ parent, path }: Place): Value | undefined =>
  isList(parent) ? parent[path.at(-1) as number] : parent.get(path.at(-1) as string);

function put({ parent, path }: Place, value: Value): void {
  if (isList(parent)) parent[path.at(-1) as number] = value;
  else parent.set(path.at(-1) as string, value);
}

/** With `makesParents`, the maps on the way are made where they are missing. Without, that gives undefined. */
function placeOf(root: Dict, dotted: string, makesParents: boolean): Place | undefined {
  const [first = '', ...rest] = stepsOf(dotted);
  let place: Place = { parent: root, path: [first] };
  for (const step of rest) {
    let held = itemAt(place);
    if (isList(held) || typeof step === 'number') {
      place = { parent: held as List, path: [...place.path, indexIn(held, step, dotted)] };
      continue;
    }
    if (!isDict(held)) {
      if (!makesParents) return undefined;
      held = new Map();
      put(place, held);
    }
    place = { parent: held, path: [...place.path, step] };
  }
  return place;
}

/** The text in the type of the value that it replaces. A number must print back just as it was typed. */
function inTypeOf(held: Value | undefined, text: string): Value {
  // A string such as "no" would be true.
  if (typeof held === 'boolean') return switchOf(text) ?? text;
  if (!(isInt(held) || held instanceof Float) || !/^-?\d/.test(text) || !Number.isFinite(Number(text))) return text;
  const number = held instanceof Float ? new Float(Number(text)) : exactNumber(text);
  return show(number) === text ? number : text;
}

/** Gives what to warn of, should a boolean be printed that was typed in other words. */
export function setText(root: Dict, dotted: string, text: string): Respelled[] {
  const place = placeOf(root, dotted, true) as Place;
  const value = inTypeOf(itemAt(place), text);
  put(place, value);
  if (show(value).toLowerCase() === text.toLowerCase()) return [];
  const message = (): string =>
    `-set ${named(dotted)}: ${text} replaces a boolean, and is printed as ${show(value)}; -set-json gives a string`;
  return [{ path: place.path, value, written: text, message }];
}

/** `null` removes the key or the item. */
export function setJson(root: Dict, dotted: string, json: string): void {
  const { readJson } = require('../codecs/json') as typeof import('../codecs/json');
  let value: Value;
  try {
    value = readJson(decodeLossy(json), '-set-json', exactNumber);
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    throw new UsageError(
      `-set-json: the value of ${named(dotted)} is not valid JSON; a string needs double quotes, or use -set`,
    );
  }
  const place = placeOf(root, dotted, value !== null);
  if (!place) return;
  if (value !== null) put(place, value);
  else if (isList(place.parent)) place.parent.splice(place.path.at(-1) as number, 1);
  else place.parent.delete(place.path.at(-1) as string);
}
