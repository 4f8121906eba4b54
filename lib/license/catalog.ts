// SPDX's ids and names.
import { readAsset } from '../system/assets';
import { lazy } from '../system/lazy';

export interface Catalog {
  /** The full name of each current licence, by its id. */
  names: Record<string, string>;
  exceptions: string[];
  /** The ids of each kind, such as `permissive`. */
  kinds: Record<string, string[]>;
}

export const catalog = lazy(() => JSON.parse(readAsset('licenses/catalog.json').toString()) as Catalog);

const GNU = /^((?:[AL]?GPL|GFDL)-\d\.\d)(?:-(?:no-)?invariants)?(?:-only|-or-later)?$/;

/** What the ids that share one GNU text have in common, such as `GPL-2.0`. */
export const gnuFamily = (id: string): string | undefined => GNU.exec(id)?.[1];

/** What the versions and variants of a licence have in common, such as `GPL`, `BSD` or `CC-BY-SA`. */
export const seriesOf = (id: string): string => /^CC-[A-Z-]*[A-Z]|^[^- ]*/.exec(id)?.[0] ?? id;

/** Whether an expression names a copyleft licence, weak or strong. */
export function namesCopyleft(expression: string): boolean {
  const { kinds } = catalog();
  return expression.split(/[ ()]/).some((id) => kinds.copyleft?.includes(id) || kinds['weak-copyleft']?.includes(id));
}

const withException = (license: string, exception: string): string => `${license} WITH ${exception}`;

/** What SPDX has put in place of its deprecated ids, other than GNU's own. */
const SUCCESSORS: Record<string, string> = {
  'BSD-2-Clause-FreeBSD': 'BSD-2-Clause-Views',
  'BSD-2-Clause-NetBSD': 'BSD-2-Clause',
  'bzip2-1.0.5': 'bzip2-1.0.6',
  'eCos-2.0': withException('GPL-2.0-or-later', 'eCos-exception-2.0'),
  'GPL-2.0-with-autoconf-exception': withException('GPL-2.0-only', 'Autoconf-exception-2.0'),
  'GPL-2.0-with-bison-exception': withException('GPL-2.0-only', 'Bison-exception-2.2'),
  'GPL-2.0-with-classpath-exception': withException('GPL-2.0-only', 'Classpath-exception-2.0'),
  'GPL-2.0-with-font-exception': withException('GPL-2.0-only', 'Font-exception-2.0'),
  'GPL-2.0-with-GCC-exception': withException('GPL-2.0-only', 'GCC-exception-2.0'),
  'GPL-3.0-with-autoconf-exception': withException('GPL-3.0-only', 'Autoconf-exception-3.0'),
  'GPL-3.0-with-GCC-exception': withException('GPL-3.0-only', 'GCC-exception-3.1'),
  'Net-SNMP': '(BSD-3-Clause AND MIT-CMU)',
  Nunit: 'zlib-acknowledgement',
  'StandardML-NJ': 'SMLNJ',
  wxWindows: withException('LGPL-2.0-or-later', 'WxWindows-exception-3.1'),
};

const byLowerCase = lazy(() => {
  const same = [...Object.keys(catalog().names), ...catalog().exceptions].map((id) => [id, id]);
  return new Map([...same, ...Object.entries(SUCCESSORS)].map(([id = '', current]) => [id.toLowerCase(), current]));
});

/** Today's spelling of a licence's or an exception's id, given in any case, deprecated or with a `+`. */
export function currentId(text: string): string | undefined {
  const id = text.toLowerCase().replace(/\+$/, '');
  const later = text.endsWith('+');
  const ids = byLowerCase();
  return ids.get(`${id.replace(later ? /-only$/ : /$/, '')}${later ? '-or-later' : '-only'}`) ?? ids.get(id);
}
