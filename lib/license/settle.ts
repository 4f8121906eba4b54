// What a statement means in the light of those around it.
import { basename, dirname } from 'node:path';
import { gnuFamily, seriesOf } from './catalog';
import { idsIn, licensesIn } from './expression';
import { isVague, UNKNOWN, type Finding, type Statement } from './findings';
import { holdsDependencies, idInName, kindOf } from './sources/kinds';

export type Located = Statement & { file: string };

/** The folder that a file's licence is for: a `LICENSES` folder speaks for the one above. */
export function scopeOf(file: string): string {
  const folder = dirname(file);
  return /^licen[sc]es$/i.test(basename(folder)) ? dirname(folder) : folder;
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return groups;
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
    (text) => `${familyOf(text)} ${scopeOf(text.file)}`,
  );
  const evidence = new Map<string, Set<string>>();
  const note = (key: string, id: string): void =>
    void evidence.set(key, (evidence.get(key) ?? new Set<string>()).add(id));
  for (const said of texts.size > 0 ? all.filter(({ kind }) => kind !== 'text') : []) {
    for (const id of exactIds(said).filter(gnuFamily)) {
      let folder = dirname(said.file);
      while (!texts.has(`${gnuFamily(id)} ${folder}`) && folder !== dirname(folder)) folder = dirname(folder);
      note(`${gnuFamily(id)} file ${said.file}`, id);
      note(`${gnuFamily(id)} ${folder === dirname(said.file) ? 'beside' : 'below'} ${folder}`, id);
    }
  }
  const settled = new Map<Located, string>();
  for (const text of [...texts.values()].flat()) {
    const [family, named] = [familyOf(text), idInName(text.file) ?? ''];
    const places = [`file ${text.file}`, `beside ${scopeOf(text.file)}`, `below ${scopeOf(text.file)}`];
    const ids =
      gnuFamily(named) === family && text.file.includes(named)
        ? new Set([named])
        : places.map((place) => evidence.get(`${family} ${place}`)).find(Boolean);
    if (ids?.size === 1) settled.set(text, text.expression.replace(/^\S+/, [...ids].join()));
  }
  return settled;
}

/** "BSD" or "the GPL" gives way to what its folder says more exactly, or else the nearest licence file above. */
function withoutGuesses(all: readonly Located[]): Located[] {
  const precise = groupBy(
    all.filter((found) => !isVague(found) && found.expression !== UNKNOWN),
    ({ file }) => scopeOf(file),
  );
  const beside = (file: string): Located[] => precise.get(scopeOf(file)) ?? [];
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
  const sameSeries = (id: string, others: readonly Located[]): string | undefined =>
    others.flatMap(exactIds).find((other) => seriesOf(other) === seriesOf(id));

  return all.flatMap((found) => {
    const { file, expression, guessed = [] } = found;
    if (guessed.length === 0) return found;
    if (expression === UNKNOWN) return beside(file).some(({ kind }) => kind === 'text') ? [] : found;
    if (isVague(found) && found.changes.length === 0 && guessed.every((id) => sameSeries(id, beside(file)))) return [];
    const nearby = [...beside(file), ...above(scopeOf(file))];
    const sharpen = (id: string): string => (guessed.includes(id) && sameSeries(id, nearby)) || id;
    return { ...found, expression: expression.replace(/[\w.-]+/g, sharpen) };
  });
}

export function settle(all: readonly Located[]): Finding[] {
  const versions = settleVersions(all);
  const settled = all.map((found) =>
    versions.has(found) ? { ...found, expression: versions.get(found) as string } : found,
  );
  return withoutGuesses(settled).map(({ file, expression, kind, confidence, startLine, endLine, changes }) => ({
    file,
    expression,
    licenses: licensesIn(expression),
    kind,
    confidence,
    startLine,
    endLine,
    modified: changes.length > 0,
    changes,
  }));
}
