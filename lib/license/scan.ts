// Looks through a folder, or at one file.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Context } from '../system/context';
import { attempt, DuatError, FileError } from '../system/errors';
import { isInside, statOf } from '../system/read';
import { entriesOf, picomatch } from '../system/walk';
import { statement, UNKNOWN, type Finding } from './findings';
import { settle, type Located } from './settle';
import { FileReader } from './sources/file';
import { isProse, kindOf, type FileKind } from './sources/kinds';

export interface ScanOptions {
  /** False stays in the folder itself. */
  recurse?: boolean;
  /** Globs for paths to skip, relative to the input. One without a slash matches a name at any depth. */
  exclude?: readonly string[];
}

/** A package, as the manifest in its folder describes it. */
export interface PackageInfo {
  folder: string;
  name: string;
  version?: string;
}

export interface LicenseScan {
  /** The absolute folder that was scanned, or that holds the one file. */
  root: string;
  /** In the order of their files and lines. */
  findings: Finding[];
  packages: PackageInfo[];
  /** The NOTICE files, which licences such as Apache's require to be passed on. */
  noticeFiles: string[];
  /** A message for each thing that could not be read. */
  unreadable: string[];
  files: number;
}

export const REPORT_NAME = 'license-detector.rpt';

function excluder(globs: readonly string[]): (path: string) => boolean {
  if (globs.length === 0) return () => false;
  const patterns = globs
    .map((glob) => glob.replace(/(?<=.)\/+$/, ''))
    .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`));
  const matches = picomatch()(patterns.filter(Boolean), { dot: true });
  return (path) => matches(path);
}

class Scanner {
  readonly found: Located[] = [];
  readonly packages: PackageInfo[] = [];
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
    private readonly options: ScanOptions & { report?: string },
  ) {
    this.isExcluded = excluder(options.exclude ?? []);
  }

  tree(root: string): void {
    const real = realpathSync.native(root);
    this.folder(root, '', real);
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
    const isRead = this.tolerantly(() => {
      const { statements, name, version, files = [] } = this.reader.read(path, kind);
      for (const each of statements) this.found.push({ ...each, file: path });
      if (kind === 'legal' && /^notice\b/i.test(basename(path))) this.noticeFiles.push(path);
      if (name) this.packages.push({ folder: dirname(path), name, version });
      for (const named of files) this.namedLicense(path, resolve(dirname(path), named));
    });
    if (!isRead && kind === 'license') this.found.push({ ...statement('text', UNKNOWN, 1), file: path });
  }

  /** A manifest may name any file as its licence, but only one of its own package is read. */
  private namedLicense(manifest: string, path: string): void {
    if (!isInside(dirname(manifest), path) || !statOf(path)?.isFile())
      this.found.push({ ...statement('declaration', UNKNOWN, 1), file: manifest, guessed: [UNKNOWN] });
    else if (kindOf(path) !== 'license' && kindOf(path) !== 'readme') this.file(path, 'license');
  }

  private folder(folder: string, prefix: string, real: string): void {
    if (this.visited.has(real)) return;
    this.visited.add(real);
    for (const entry of entriesOf(folder)) {
      const [path, relative] = [join(folder, entry.name), prefix + entry.name];
      if (entry.name === '.git' || path === this.options.report || this.isExcluded(relative)) continue;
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
  return ['legal', 'prose', 'source'].includes(kind) && (kind !== 'source' || isProse(basename(path)))
    ? 'license'
    : kind;
}

export const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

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
  const scanner = new Scanner(context, options);
  if (stats.isFile()) scanner.file(path, kindOfInput(path));
  else scanner.tree(path);
  const { found, packages, noticeFiles, unreadable, files } = scanner;
  const distinct = new Map(
    settle(found).map((each) => [`${each.file} ${each.startLine} ${each.kind} ${each.expression}`, each]),
  );
  const findings = [...distinct.values()].sort((a, b) => byText(a.file, b.file) || a.startLine - b.startLine);
  return { root: stats.isFile() ? dirname(path) : path, findings, packages, noticeFiles, unreadable, files };
}
