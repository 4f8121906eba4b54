// The page's chart: packages by kind and licence, with the failures first.
import { groupBy } from '../../system/collections';
import { catalog } from '../catalog';
import { parseExpression, satisfies } from '../expression';
import { byText } from '../packages/package';

export interface Charted {
  license: string;
  kind: string;
  fails: boolean;
  /** The filters that show it. */
  filters: string[];
}

/** From the least demanding to the most. */
const KINDS = {
  permissive: 'Permissive',
  'weak-copyleft': 'Weak copyleft',
  copyleft: 'Copyleft',
  'non-commercial': 'Non-commercial',
};
const OTHER = 'Other';
const DOUBTFUL = 'Unknown or modified';
const ORDER = [DOUBTFUL, OTHER, ...Object.values(KINDS).reverse()];

/** In a kind that passes, the licences beyond these share one bar. */
const MOST_BARS = 6;

/** The least demanding kind that is enough to comply with an expression. */
export function kindOfExpression(expression: string): string {
  if (/NOASSERTION|LicenseRef-(?:unknown|modified)/.test(expression)) return DOUBTFUL;
  const parsed = parseExpression(expression) ?? expression;
  const usable: string[] = [];
  for (const [kind, title] of Object.entries(KINDS)) {
    usable.push(...(catalog().kinds[kind] ?? []));
    if (satisfies(parsed, (license) => usable.includes(license.replace(/ WITH .*/, '')))) return title;
  }
  return OTHER;
}

/** Each section and each bar is a filter too, which this adds to the packages that it stands for. */
export function chartOf(packages: readonly Charted[]): { sections: object[]; filters: string[] } {
  const filters: string[] = [];
  function filterFor(members: readonly Charted[]): string {
    const id = `f${filters.length}`;
    filters.push(id);
    for (const member of members) member.filters.push(id);
    return id;
  }
  const groups = [true, false]
    .flatMap((fails) =>
      ORDER.map((kind) => ({
        fails,
        kind,
        members: packages.filter((each) => each.fails === fails && each.kind === kind),
      })),
    )
    .filter(({ members }) => members.length > 0)
    .map((group) => {
      const bars = [...groupBy(group.members, ({ license }) => license)].sort(
        (a, b) => b[1].length - a[1].length || byText(a[0], b[0]),
      );
      const rest = !group.fails && bars.length > MOST_BARS + 1 ? bars.splice(MOST_BARS) : [];
      if (rest.length > 0) bars.push([`${rest.length} others`, rest.flatMap(([, members]) => members)]);
      return { ...group, bars };
    });
  const longest = groups.flatMap(({ bars }) => bars).reduce((most, [, members]) => Math.max(most, members.length), 1);
  const sections = groups.map(({ fails, kind, members, bars }) => ({
    title: fails ? `Failed: ${kind.toLowerCase()}` : kind,
    fails,
    count: members.length,
    filter: filterFor(members),
    bars: bars.map(([license, own]) => ({
      license,
      count: own.length,
      width: ((100 * own.length) / longest).toFixed(2),
      filter: filterFor(own),
    })),
  }));
  return { sections, filters };
}
