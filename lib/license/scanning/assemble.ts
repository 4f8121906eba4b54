// From what the files say to packages.
import type { Described } from '../../ecosystems/manifest';
import { groupBy } from '../../system/collections';
import { lazy } from '../../system/lazy';
import { inContext } from '../packages/context';
import { declarationsOf } from '../packages/declared';
import type { Grouping } from '../packages/group';
import { packageOf, type Package } from '../packages/package';
import { followPointers } from '../pointers';
import { settle } from '../settle';
import type { Contents } from './contents';

export function packagesOf(contents: Contents, manifests: readonly Described[], grouping: Grouping): Package[] {
  const leftovers = new Set(manifests.filter((each) => grouping.isLeftover(each)).map(({ file }) => file));
  const found = contents.found.filter(({ kind, file }) => kind !== 'declaration' || !leftovers.has(file));
  const declarations = manifests
    .filter(({ file }) => !leftovers.has(file))
    .flatMap((manifest) =>
      declarationsOf(manifest).map((each) => ({ ...each, file: manifest.file, scope: manifest.home })),
    );
  const groups = grouping.groupsOf(followPointers(settle([...found, ...declarations])));
  // Someone who excludes a licence file has read it, so its package does not lack one.
  const passedOver = new Set(contents.excludedLicenses.map((file) => grouping.ownerOf(file)));
  const homeOf = (file: string): string => grouping.ownerOf(file).home;
  const notices = groupBy(contents.noticeFiles, homeOf);
  const files = lazy(() => groupBy(contents.files, homeOf));
  return groups.flatMap((group) => {
    const own = { noticeFiles: notices.get(group.home) ?? [], files: () => files().get(group.home) ?? [] };
    const kept = inContext(group, own.files);
    if (kept.length === 0 && (passedOver.has(group) || !group.isDependency)) return [];
    return packageOf({ ...group, found: kept }, own);
  });
}
