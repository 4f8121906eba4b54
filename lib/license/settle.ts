// What a statement means in the light of those around it.
import { basename, dirname } from 'node:path';
import { gnuFamily } from './catalog';
import { licensesIn } from './expression';
import { UNKNOWN, type Finding, type Statement } from './findings';
import { idInName } from './sources/kinds';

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

const bareIds = ({ expression }: Statement): string[] =>
  licensesIn(expression).map((license) => license.replace(/ WITH .*/, ''));

/**
 * A GNU text cannot say whether later versions are allowed. Its file's name or notices do, else those of its folder,
 * else those of the folders below that have no such text of their own. Where they disagree or are silent, it is "only".
 */
function settleVersions(all: readonly Located[]): Map<Located, string> {
  const texts = groupBy(
    all.filter(({ kind, expression }) => kind === 'text' && gnuFamily(expression)),
    (text) => `${gnuFamily(text.expression)} ${scopeOf(text.file)}`,
  );
  const evidence = new Map<string, Set<string>>();
  const note = (key: string, id: string): void =>
    void evidence.set(key, (evidence.get(key) ?? new Set<string>()).add(id));
  for (const said of texts.size > 0 ? all.filter(({ kind, vague }) => kind !== 'text' && !vague) : []) {
    for (const id of bareIds(said).filter(gnuFamily)) {
      let folder = dirname(said.file);
      while (!texts.has(`${gnuFamily(id)} ${folder}`) && folder !== dirname(folder)) folder = dirname(folder);
      note(`${gnuFamily(id)} file ${said.file}`, id);
      note(`${gnuFamily(id)} ${folder === dirname(said.file) ? 'beside' : 'below'} ${folder}`, id);
    }
  }
  const settled = new Map<Located, string>();
  for (const text of [...texts.values()].flat()) {
    const [family, named] = [gnuFamily(text.expression), idInName(text.file) ?? ''];
    const places = [`file ${text.file}`, `beside ${scopeOf(text.file)}`, `below ${scopeOf(text.file)}`];
    const ids =
      gnuFamily(named) === family && text.file.includes(named)
        ? new Set([named])
        : places.map((place) => evidence.get(`${family} ${place}`)).find(Boolean);
    if (ids?.size === 1) settled.set(text, [...ids].join());
  }
  return settled;
}

const seriesOf = (id: string): string => id.replace(/-.*/, '');

export function settle(all: readonly Located[]): Finding[] {
  const precise = groupBy(
    all.filter(({ vague, expression }) => !vague && expression !== UNKNOWN),
    ({ file }) => scopeOf(file),
  );
  // "BSD" or "the GPL" gives way to what its folder says more exactly.
  const isExplained = ({ file, expression }: Located): boolean =>
    (precise.get(scopeOf(file)) ?? []).some((other) =>
      expression === UNKNOWN
        ? other.kind === 'text'
        : bareIds(other).some((id) => seriesOf(id) === seriesOf(expression)),
    );
  const versions = settleVersions(all);
  return all
    .filter((found) => !found.vague || !isExplained(found))
    .map((found) => {
      const { file, kind, confidence, startLine, endLine, changes } = found;
      const expression = versions.get(found) ?? found.expression;
      return {
        file,
        expression,
        licenses: licensesIn(expression),
        kind,
        confidence,
        startLine,
        endLine,
        modified: changes.length > 0,
        changes,
      };
    });
}
