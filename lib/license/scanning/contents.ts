// What the files of one input, or of one locked package, say. It is complete once the session's pool has finished.
import type { Dirent } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Described, PackageManifest } from '../../ecosystems/manifest';
import type { Context } from '../../system/context';
import { DuatError, FileError } from '../../system/errors';
import { isInside, MIB, statOf } from '../../system/files/read';
import { MAX_MANIFEST_BYTES } from '../../system/formats/data-files';
import { statement, UNKNOWN, type Statement } from '../findings';
import { manifestReader, PACKAGE_RULES } from '../packages/ecosystems';
import { scopeOf, type Located } from '../settle';
import { kindOf, type FileKind } from '../sources/kinds';
import { readStart } from '../sources/start';
import { ReaderPool } from './pool';
import { walk } from './walk';

const FILES_PER_UPDATE = 16;

/** What all parts of one scan share. */
export class ScanSession {
  readonly pool: ReaderPool;
  /** A message for each thing that could not be read. */
  readonly unreadable: string[] = [];
  files = 0;

  constructor(readonly context: Context) {
    this.pool = new ReaderPool(context);
  }

  /** False if the work failed in a way that a user can mend. The scan then goes on. */
  tolerantly(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      this.report(error.message);
      return false;
    }
  }

  report(message: string): void {
    this.unreadable.push(message);
    this.context.warn(message);
  }
}

export interface TreeOptions {
  recurse: boolean;
  /** Whether the user has left a path out. */
  isExcluded(path: string, relative: string): boolean;
  /** Whether a folder's entries belong here, and not to a locked package. */
  enters(folder: string, entries: readonly Dirent[]): boolean;
}

export class Contents {
  readonly found: Located[] = [];
  readonly manifests: Described[] = [];
  readonly excludedLicenses: string[] = [];
  readonly folders = new Set<string>();
  readonly noticeFiles: string[] = [];
  readonly files: string[] = [];

  constructor(private readonly session: ScanSession) {}

  addTree(top: string, options: TreeOptions): void {
    walk(top, {
      recurse: options.recurse,
      enters: (folder, entries) => {
        if (!options.enters(folder, entries)) return false;
        this.folders.add(folder);
        this.manifests.push(...PACKAGE_RULES.flatMap(({ packageAt }) => packageAt?.(folder, top) ?? []));
        return true;
      },
      skips: (path, relative) => {
        const isExcluded = options.isExcluded(path, relative);
        if (isExcluded && kindOf(path) === 'license') this.excludedLicenses.push(path);
        return isExcluded;
      },
      file: (path) => this.addFile(path),
      tolerantly: (work) => void this.session.tolerantly(work),
    });
  }

  addFile(path: string, kind: FileKind = kindOf(path)): void {
    const { session } = this;
    if (++session.files % FILES_PER_UPDATE === 0) session.context.progress(`${session.files} files: ${path}`);
    this.files.push(path);
    if (/[/\\](?:licen[sc]e|eula)\.(?:pdf|docx?)$/i.test(path.slice(-13)))
      this.add([statement('text', UNKNOWN, 1)], path);
    const readManifest = manifestReader(path);
    if (readManifest) this.addManifest(path, readManifest);
    // A pom or a gemspec has a head comment, as any source file has.
    if (kind === 'none' || (readManifest && kind !== 'source')) return;
    session.pool.add(path, kind, ({ statements, problem }) => {
      if (problem) session.report(problem);
      if (statements) this.add(statements, path);
      else if (kind === 'license') this.add([statement('text', UNKNOWN, 1)], path);
      if (statements && kind === 'legal' && /^notice\b/i.test(basename(path))) this.noticeFiles.push(path);
    });
  }

  private add(statements: readonly Statement[], file: string): void {
    for (const each of statements) this.found.push({ ...each, file, scope: scopeOf(file) });
  }

  private addManifest(file: string, read: (text: string, path: string) => PackageManifest[]): void {
    const isRead = this.session.tolerantly(() => {
      const { text, whole } = readStart(file, MAX_MANIFEST_BYTES);
      if (!whole) throw new FileError(`${file} is not read: it is larger than ${MAX_MANIFEST_BYTES / MIB} MiB`);
      for (const manifest of text === undefined ? [] : read(text, file)) {
        this.manifests.push({ ...manifest, file });
        for (const named of manifest.licenseFiles ?? []) this.addNamedLicense(file, resolve(manifest.home, named));
      }
    });
    if (isRead) return;
    // A dependency must not slip through because its manifest is broken.
    const unknown = { ...statement('declaration', UNKNOWN, 1), guessed: [UNKNOWN] };
    const [guess] = PACKAGE_RULES.flatMap(({ whenUnreadable }) => whenUnreadable?.(file) ?? []);
    if (guess) this.manifests.push({ ...guess, file });
    else this.add([{ ...unknown, onlyInDependency: !file.endsWith('.pom') }], file);
  }

  /** A manifest may name any file as its licence, but only one of its own package is read. */
  private addNamedLicense(manifest: string, path: string): void {
    const kind = kindOf(path);
    if (!isInside(dirname(manifest), path) || !statOf(path)?.isFile())
      this.add([{ ...statement('declaration', UNKNOWN, 1), guessed: kind === 'license' ? [UNKNOWN] : [] }], manifest);
    else if (kind !== 'license' && kind !== 'readme' && !manifestReader(path)) this.addFile(path, 'license');
  }
}
