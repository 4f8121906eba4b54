// Looks through a folder, or at one file.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Context } from '../system/context';
import { attempt, DuatError, FileError } from '../system/errors';
import { isInside, MIB, statOf } from '../system/files/read';
import { entriesOf, pathMatcher } from '../system/files/walk';
import { statement, UNKNOWN, type Finding, type Statement } from './findings';
import { declarationsOf } from './packages/declared';
import { cachedModuleAt } from './packages/go';
import { Grouping, type Described } from './packages/group';
import type { Manifest } from './packages/manifest';
import { npmPackageAt } from './packages/npm';
import { byPlace, byText, packageOf, type Package } from './packages/package';
import { manifestReader } from './packages/readers';
import { followPointers } from './pointers';
import { groupBy, scopeOf, settle, type Located } from './settle';
import { FileReader } from './sources/file';
import { isProse, kindOf, type FileKind } from './sources/kinds';
import { readStart } from './sources/start';

export interface ScanOptions {
  /** False stays in the folder itself. */
  recurse?: boolean;
  /** Globs for paths to skip, relative to the input. One without a slash matches a name at any depth. */
  exclude?: readonly string[];
}

export interface LicenseScan {
  /** The absolute folder that was scanned, or that holds the one file. */
  root: string;
  /** In the order of their files and lines. */
  findings: Finding[];
  /** In the order of their folders. Each finding is in one of them. */
  packages: Package[];
  /** The NOTICE files, which licences such as Apache's require to be passed on. */
  noticeFiles: Map<Package, string[]>;
  /** A message for each thing that could not be read. */
  unreadable: string[];
  files: number;
}

export const REPORT_NAME = 'license-detector.rpt';

const NPM_LINKS = join('node_modules', '.bin');
const MAX_MANIFEST_BYTES = 16 * MIB;

class Scanner {
  readonly found: Located[] = [];
  readonly manifests: Described[] = [];
  readonly excludedLicenses: string[] = [];
  readonly folders = new Set<string>();
  readonly noticeFiles: string[] = [];
  readonly unreadable: string[] = [];
  files = 0;
  /** Links to folders wait until the real folders are done, so that a folder is reported under its own name. */
  private readonly links: [path: string, relative: string][] = [];
  private readonly visited = new Set<string>();
  private readonly reader = new FileReader((error) => this.report(error));
  private readonly isExcluded: (path: string) => boolean;

  constructor(
    private readonly context: Context,
    private readonly root: string,
    private readonly options: ScanOptions & { report?: string },
  ) {
    this.isExcluded = pathMatcher(options.exclude ?? []);
  }

  tree(): void {
    const real = realpathSync.native(this.root);
    this.folder(this.root, '', real);
    for (const [path, relative] of this.links) {
      this.tolerantly(() => {
        const target = attempt(`read ${path}`, () => realpathSync.native(path));
        // A link to a folder above the input would pull in all that lies around it.
        if (!isInside(target, real)) this.folder(path, relative, target);
      });
    }
  }

  file(path: string, kind: FileKind): void {
    this.context.progress(`${++this.files} files: ${dirname(path)}`);
    if (/^(?:licen[sc]e|eula)\.(?:pdf|docx?)$/i.test(basename(path))) this.add([statement('text', UNKNOWN, 1)], path);
    const readManifest = manifestReader(path);
    if (readManifest) this.manifest(path, readManifest);
    // A pom or a gemspec has a head comment, as any source file has.
    if (readManifest && kind !== 'source') return;
    const isRead = this.tolerantly(() => this.add(this.reader.read(path, kind), path));
    if (isRead && kind === 'legal' && /^notice\b/i.test(basename(path))) this.noticeFiles.push(path);
    if (!isRead && kind === 'license') this.add([statement('text', UNKNOWN, 1)], path);
  }

  private add(statements: readonly Statement[], file: string, scope = scopeOf(file)): void {
    for (const each of statements) this.found.push({ ...each, file, scope });
  }

  private manifest(file: string, read: (text: string, path: string) => Manifest[]): void {
    const isRead = this.tolerantly(() => {
      const { text, whole } = readStart(file, MAX_MANIFEST_BYTES);
      if (!whole) throw new FileError(`${file} is not read: it is larger than ${MAX_MANIFEST_BYTES / MIB} MiB`);
      for (const manifest of text === undefined ? [] : read(text, file)) {
        this.manifests.push({ ...manifest, file });
        for (const named of manifest.licenseFiles ?? []) this.namedLicense(file, resolve(manifest.home, named));
      }
    });
    if (isRead) return;
    // A dependency must not slip through because its manifest is broken.
    if (basename(file) === 'package.json') this.manifests.push({ ...npmPackageAt(dirname(file)), file });
    else
      this.add(
        [{ ...statement('declaration', UNKNOWN, 1), guessed: [UNKNOWN], onlyInDependency: !file.endsWith('.pom') }],
        file,
      );
  }

  /** A manifest may name any file as its licence, but only one of its own package is read. */
  private namedLicense(manifest: string, path: string): void {
    if (!isInside(dirname(manifest), path) || !statOf(path)?.isFile())
      this.add(
        [{ ...statement('declaration', UNKNOWN, 1), guessed: kindOf(path) === 'license' ? [UNKNOWN] : [] }],
        manifest,
      );
    else if (kindOf(path) !== 'license' && kindOf(path) !== 'readme' && !manifestReader(path))
      this.file(path, 'license');
  }

  private folder(folder: string, prefix: string, real: string): void {
    if (this.visited.has(real)) return;
    this.visited.add(real);
    this.folders.add(folder);
    const module = cachedModuleAt(folder, this.root);
    if (module) this.manifests.push({ ...module, file: join(folder, 'go.mod') });
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      const relative = prefix + entry.name;
      // npm's .bin holds only links to files that are read under their own packages.
      if (entry.name === '.git' || path === this.options.report || path.endsWith(NPM_LINKS)) continue;
      if (this.isExcluded(relative)) {
        if (kindOf(path) === 'license') this.excludedLicenses.push(path);
        continue;
      }
      this.tolerantly(() => {
        const kind = entry.isSymbolicLink() ? statOf(path) : entry;
        if (kind?.isFile()) this.file(path, kindOf(path));
        else if (!kind?.isDirectory()) {
          if (kindOf(path) === 'license' || entry.name.includes('\ufffd'))
            throw new FileError(`cannot read ${path}: ${kind ? 'it is not a regular file' : 'its link leads nowhere'}`);
        } else if (this.options.recurse === false) return;
        else if (entry.isSymbolicLink()) this.links.push([path, `${relative}/`]);
        else this.folder(path, `${relative}/`, join(real, entry.name));
      });
    }
  }

  private tolerantly(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      this.report(error);
      return false;
    }
  }

  private report({ message }: Error): void {
    this.unreadable.push(message);
    this.context.warn(message);
  }
}

/** A text file that is named as the input is taken for a licence, whatever it is called. */
function kindOfInput(path: string): FileKind {
  const kind = kindOf(path);
  if (manifestReader(path)) return kind;
  return ['legal', 'prose', 'source'].includes(kind) && (kind !== 'source' || isProse(basename(path)))
    ? 'license'
    : kind;
}

function packagesOf(scanner: Scanner, root: string, input: string): Pick<LicenseScan, 'packages' | 'noticeFiles'> {
  const manifests = scanner.manifests.filter(({ isListed, home }) => !isListed || scanner.folders.has(home));
  const declarations = manifests.flatMap((manifest) =>
    declarationsOf(manifest).map((each) => ({ ...each, file: manifest.file, scope: manifest.home })),
  );
  const grouping = new Grouping(root, input, manifests);
  const groups = grouping.groupsOf(followPointers(settle([...scanner.found, ...declarations])));
  // Someone who excludes a licence file has read it, so its package does not lack one.
  const passedOver = new Set(scanner.excludedLicenses.map((file) => grouping.ownerOf(file)));
  const notices = groupBy(scanner.noticeFiles, (file) => grouping.ownerOf(file).home);
  const packages = groups
    .filter((group) => group.found.length > 0 || !passedOver.has(group))
    .map(packageOf)
    .sort((a, b) => byText(a.home, b.home));
  return { packages, noticeFiles: new Map(packages.map((each) => [each, notices.get(each.home) ?? []])) };
}

/** `report` is the absolute path of a report to leave out. */
export function scanLicenses(
  context: Context,
  input: string,
  options: ScanOptions & { report?: string } = {},
): LicenseScan {
  const path = resolve(context.cwd, input);
  const stats = statOf(path);
  if (!stats) throw new FileError(`cannot read ${input}: no such file or folder`);
  if (!stats.isDirectory() && !stats.isFile())
    throw new FileError(`cannot read ${input}: it is neither a folder nor a regular file`);
  const root = stats.isFile() ? dirname(path) : path;
  const scanner = new Scanner(context, root, options);
  if (stats.isFile()) scanner.file(path, kindOfInput(path));
  else scanner.tree();
  const { packages, noticeFiles } = packagesOf(scanner, root, path);
  const findings = packages.flatMap((each) => each.findings).sort(byPlace);
  if (findings.length === 0) context.warn(`no licence was found in ${input}; are the dependencies installed there?`);
  return { root, findings, packages, noticeFiles, unreadable: scanner.unreadable, files: scanner.files };
}
