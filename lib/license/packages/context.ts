// What a statement means in the light of the package that it stands in.
import { dirname, join, sep } from 'node:path';
import { isInside, statOf } from '../../system/files/read';
import { lazy } from '../../system/lazy';
import { licensesIn } from '../expression';
import { UNKNOWN } from '../findings';
import type { Located } from '../settle';
import type { SideWork } from '../text/not-a-grant';
import type { PackageGroup } from './group';

/** The files that show a package to hold such a work. */
const FILES_OF: Record<SideWork, RegExp> = {
  logo: /(?:logo|mascot|artwork).*\.(?:svg|png|jpe?g|gif|webp|ico|eps|ai|pdf|xcf)$/i,
  paper: /\.(?:pdf|tex|ps)$/i,
  documentation: /(?:^|[/\\])(?:docs?|documentation|man)[/\\]/i,
};

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** "The NumPy License", in NumPy or in a folder of that name. */
function isOwnName({ unknownName = '', file }: Located, { manifest, home }: PackageGroup): boolean {
  const name = lettersOf(unknownName.replace(/\b(?:standard|project|open source|software)\b/g, ''));
  const [top = ''] = file.slice(dirname(home).length + 1).split(sep);
  return name !== '' && [manifest?.name?.replace(/.*\//, '') ?? '', top].some((own) => lettersOf(own) === name);
}

function isBesideOrAbove(name: string, folder: string): boolean {
  const isHere = ['', '.txt', '.md'].some((extension) => statOf(join(folder, name + extension)));
  return isHere || (folder !== dirname(folder) && isBesideOrAbove(name, dirname(folder)));
}

/** A banner that names both sides of the declared choice, joined by "and", means that choice. */
function asDeclared(found: Located, choices: readonly Located[]): Located {
  if (found.kind !== 'notice' || found.expression.includes(' OR ')) return found;
  const named = licensesIn(found.expression).sort().join();
  const same = choices.find(({ expression }) => licensesIn(expression).sort().join() === named);
  return same ? { ...found, expression: same.expression } : found;
}

/** The statements of a group that count. */
export function inContext(group: PackageGroup, files: () => readonly string[]): Located[] {
  const { found, home, manifest, isDependency } = group;
  const known = found.filter(({ expression, sideWork }) => expression !== UNKNOWN && !sideWork);
  const choices = known.filter(
    ({ kind, scope, expression }) => kind === 'declaration' && scope === home && expression.includes(' OR '),
  );
  const scopes = lazy(() => [...new Set(found.filter(({ seeFile }) => !seeFile).map(({ scope }) => scope))]);
  const lacksFile = new Map<string, boolean>();

  function counts(each: Located): boolean {
    const { sideWork, seeFile, scope } = each;
    if (sideWork)
      return known.length === 0 || files().some((file) => FILES_OF[sideWork].test(file.slice(dirname(home).length)));
    if (!seeFile) return !(group.hasOwnLicense && known.length > 0 && isOwnName(each, group));
    // A dependency without a licence is reported as such. Without a manifest, only the folders above speak for a file.
    if (isDependency || scopes().some((other) => manifest || isInside(other, scope))) return false;
    const key = join(scope, seeFile);
    if (!lacksFile.has(key)) lacksFile.set(key, !isBesideOrAbove(seeFile, scope));
    return lacksFile.get(key) === true;
  }
  return found.filter(counts).map((each) => asDeclared(each, choices));
}
