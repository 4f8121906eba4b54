// What a statement means in the light of those around it.
import { basename, dirname } from 'node:path';
import { groupBy } from '../system/collections';
import { gnuFamily, seriesOf } from './catalog';
import { idsIn } from './expression';
import { isVague, UNKNOWN, type Statement } from './findings';
import { holdsDependencies, idInName, kindOf } from './sources/kinds';

export interface Located extends Statement {
  file: string;
  /** The folder that it speaks for. For a declaration that is its package's, wherever the manifest lies. */
  scope: string;
}

/** The folder that a file's licence is for: a `LICENSES` folder speaks for the one above. */
export function scopeOf(file: string): string {
  const folder = dirname(file);
  return /^licen[sc]es$/i.test(basename(folder)) ? dirname(folder) : folder;
}

const exactIds = ({ expression, guessed = [] }: Statement): string[] =>
  idsIn(expression).filter((id) => !guessed.includes(id));

/** The GNU licence whose text it is, whether or not an exception follows. */
const familyOf = ({ expression }: Statement): string | undefined => gnuFamily(idsIn(expression)[0] ?? '');

/**
 * A GNU text cannot say whether later versions are allowed. Its file's name or notices do, else those of its folder,
 * else those of the folders below that have no such text of their own. Where they disagree or are silent, it is "only".
 */
function settleVersions(all: readonly Located[]): Map<Located, string> {
  const texts = groupBy(
    all.filter((found) => found.kind === 'text' && familyOf(found)),
    (text) => `${familyOf(text)} ${text.scope}`,
  );
  const evidence = new Map<string, Set<string>>();
  const note = (key: string, id: string): void =>
    void evidence.set(key, (evidence.get(key) ?? new Set<string>()).add(id));
  for (const said of texts.size > 0 ? all.filter(({ kind }) => kind !== 'text') : []) {
    for (const id of exactIds(said).filter(gnuFamily)) {
      let folder = said.scope;
      while (!texts.has(`${gnuFamily(id)} ${folder}`) && folder !== dirname(folder)) folder = dirname(folder);
      note(`${gnuFamily(id)} file ${said.file}`, id);
      note(`${gnuFamily(id)} ${folder === said.scope ? 'beside' : 'below'} ${folder}`, id);
    }
  }
  const settled = new Map<Located, string>();
  for (const text of [...texts.values()].flat()) {
    const family = familyOf(text);
    const named = (/-or-later|-only/.test(basename(text.file)) && idInName(text.file)) || '';
    const places = [`file ${text.file}`, `beside ${text.scope}`, `below ${text.scope}`];
    const ids =
      gnuFamily(named) === family && text.file.includes(named)
        ? new Set([named])
        : places.map((place) => evidence.get(`${family} ${place}`)).find(Boolean);
    if (ids?.size === 1)
      settled.set(
        text,
        text.expression.replace(/^\S+/, () => [...ids].join()),
      );
  }
  return settled;
}

const sameSeries = (id: string, others: readonly Located[]): string | undefined =>
  others.flatMap(exactIds).find((other) => seriesOf(other) === seriesOf(id));

/** With each guessed id replaced by the first exact one of its series among `others`. */
export function sharpened(found: Located, others: readonly Located[]): Located {
  const exact = new Map(found.guessed?.map((id) => [id, id === UNKNOWN ? undefined : sameSeries(id, others)]));
  if (exact.size === 0) return found;
  const expression = found.expression.replace(/[\w.-]+/g, (id) => exact.get(id) ?? id);
  return { ...found, expression, guessed: found.guessed?.filter((id) => !exact.get(id)) };
}

/** "BSD" or "the GPL" gives way to what its folder says more exactly, or else the nearest licence file above. */
function withoutGuesses(all: readonly Located[]): Located[] {
  const precise = groupBy(
    all.filter((found) => !isVague(found) && found.expression !== UNKNOWN),
    ({ scope }) => scope,
  );
  const textsAbove = new Map<string, Located[]>();
  function above(folder: string): Located[] {
    let texts = textsAbove.get(folder);
    if (texts) return texts;
    texts = (precise.get(folder) ?? []).filter(({ kind, file }) => kind === 'text' && kindOf(file) === 'license');
    const isTop = folder === dirname(folder) || holdsDependencies(folder);
    if (texts.length === 0 && !isTop) texts = above(dirname(folder));
    textsAbove.set(folder, texts);
    return texts;
  }

  return all.flatMap((found) => {
    const { scope, expression, guessed = [] } = found;
    if (guessed.length === 0) return found;
    const beside = precise.get(scope) ?? [];
    if (expression === UNKNOWN) return beside.some(({ kind }) => kind === 'text') ? [] : found;
    if (isVague(found) && found.changes.length === 0 && guessed.every((id) => sameSeries(id, beside))) return [];
    return sharpened(found, [...beside, ...above(scope)]);
  });
}

export function settle(all: readonly Located[]): Located[] {
  const versions = settleVersions(all);
  return withoutGuesses(all.map((found) => ({ ...found, expression: versions.get(found) ?? found.expression })));
}
