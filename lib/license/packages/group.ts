// Sorts what was found into packages.
import { basename, dirname } from 'node:path';
import type { Described } from '../../ecosystems/manifest';
import { groupBy } from '../../system/collections';
import type { Located } from '../settle';
import { holdsDependencies } from '../sources/kinds';
import { identityOf } from './ecosystems';

/** A package or a folder with a licence of its own, and all that was found from there down to the next one. */
export interface PackageGroup {
  home: string;
  manifest?: Described;
  /** It is someone else's code, and not the scanned project's. */
  isDependency: boolean;
  /** It is what was named to be scanned. */
  isInput: boolean;
  found: Located[];
  /** Something was found in its own files, and not only in code that it bundles. */
  hasOwnLicense?: boolean;
}

/** Of several manifests in one folder, the package manager's record knows best. */
function bestOf(manifests: readonly Described[]): Described {
  const rank = ({ isInstalled, name, version }: Described): number =>
    4 * Number(isInstalled !== undefined) + 2 * Number(name !== undefined) + Number(version !== undefined);
  return manifests.reduce((best, each) => (rank(each) > rank(best) ? each : best));
}

/** An installed Python package owns files beside its home, among which other manifests may lie. */
const installedThenOutermost = (a: Described, b: Described): number =>
  Number(Boolean(b.owns?.length)) - Number(Boolean(a.owns?.length)) || a.home.length - b.home.length;

const isLicenseText = ({ kind, file }: Located): boolean =>
  kind === 'text' && /licen[sc]e|copying/i.test(basename(file));

export class Grouping {
  /** By their homes, and by the other files that they own. */
  private readonly owners = new Map<string, PackageGroup>();
  private readonly manifests: Map<string, Described>;

  /**
   * `input` is the scanned project, which is no dependency: `root`, or one file in it. With `locked`, `root` is instead
   * that dependency, and holds no other.
   */
  constructor(
    private readonly root: string,
    private readonly input: string,
    manifests: readonly Described[],
    locked?: Described,
  ) {
    const byHome = groupBy(manifests, ({ home }) => home);
    this.manifests = new Map([...byHome].map(([home, all]) => [home, bestOf(all)]));
    if (locked) this.manifests.set(root, locked);
    this.add(root, locked !== undefined);
    for (const manifest of [...this.manifests.values()].sort(installedThenOutermost)) {
      const { home, isInstalled, name } = manifest;
      if (this.isInput(home) || this.isLeftover(manifest)) continue;
      // A dependency's other manifests are those of its examples, tests and builds.
      const isPackage = isInstalled ?? (name !== undefined && this.isVendored(home) && !this.isInPackage(home));
      if (isPackage) this.add(home, true);
    }
  }

  /** Whether an installed package ships it, as a Python one may its pyproject.toml, and has a record of its own. */
  isLeftover({ file, type, name, isSource }: Described): boolean {
    if (!isSource) return false;
    const { isDependency, manifest } = this.ownerOf(file);
    const isSame = name === undefined || identityOf({ type, name }) === identityOf({ type, name: manifest?.name });
    return isDependency && manifest?.type === type && manifest.file !== file && isSame;
  }

  /** The package that a file or folder belongs to. */
  ownerOf(path: string): PackageGroup {
    for (let at = path; at !== dirname(at); at = dirname(at)) {
      const owner = this.owners.get(at);
      if (owner) return owner;
    }
    return this.owners.get(this.root) as PackageGroup;
  }

  /** A dependency stays even when nothing was found in it. */
  groupsOf(all: readonly Located[]): PackageGroup[] {
    for (const { file, scope } of all.filter((found) => found.kind === 'declaration' || isLicenseText(found))) {
      if (!this.owners.has(scope) && !this.isInPackage(file))
        this.add(scope, this.isVendored(scope) && this.manifests.get(scope)?.isInstalled !== false);
    }
    for (const found of all) {
      const owner = this.ownerOf(found.kind === 'declaration' ? found.scope : found.file);
      const isBundled = found.kind !== 'declaration' && this.isVendored(found.file, owner.home);
      if (found.onlyInDependency && !owner.isDependency && !isBundled) continue;
      owner.found.push(found);
      // A Python package's files lie beside its home.
      owner.hasOwnLicense ||= !found.seeFile && (!isBundled || !found.file.startsWith(owner.home));
    }
    return [...new Set(this.owners.values())].filter(({ found, isDependency }) => found.length > 0 || isDependency);
  }

  private add(home: string, isDependency = false): void {
    const group: PackageGroup = {
      home,
      manifest: this.manifests.get(home),
      isDependency,
      isInput: this.isInput(home),
      found: [],
    };
    for (const path of [...(group.manifest?.owns ?? []), home]) this.owners.set(path, group);
  }

  private isInput(home: string): boolean {
    return home === this.root || home === this.input;
  }

  private isInPackage(path: string): boolean {
    const { isDependency, manifest } = this.ownerOf(path);
    return isDependency && manifest?.name !== undefined;
  }

  /**
   * Whether a folder such as `vendor` lies above a path, from `top` down. Where the project itself lies says nothing.
   */
  private isVendored(path: string, top = this.root): boolean {
    for (
      let folder = dirname(path);
      folder.length >= top.length && folder !== dirname(folder);
      folder = dirname(folder)
    ) {
      if (holdsDependencies(folder)) return true;
    }
    return false;
  }
}
