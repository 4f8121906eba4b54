// Looks through folders and files, and through the packages that their lock files name.
import { basename, dirname, resolve } from 'node:path';
import type { Described } from '../ecosystems/manifest';
import type { Context } from '../system/context';
import { FileError } from '../system/errors';
import { isInside, statOf } from '../system/files/read';
import { pathMatcher } from '../system/files/walk';
import { LockFinder, type FoundLock } from './dependencies/find';
import type { DependencyScope } from './dependencies/select';
import type { Finding } from './findings';
import { manifestReader } from './packages/ecosystems';
import { Grouping } from './packages/group';
import { byPlace, byText, type Package } from './packages/package';
import { packagesOf } from './scanning/assemble';
import { Contents, ScanSession } from './scanning/contents';
import { isProse, kindOf, type FileKind } from './sources/kinds';

export interface ScanOptions {
  /** False stays in the folder itself. */
  recurse?: boolean;
  /** Globs for paths to skip, relative to the input. One without a slash matches a name at any depth. */
  exclude?: readonly string[];
  /** Take the dependencies from the project's lock files: all of them, or those that production needs. */
  dependencies?: DependencyScope;
}

export interface LicenseScan {
  /** The absolute folder that was scanned, or that holds all the inputs. */
  root: string;
  /** In the order of their files and lines. */
  findings: Finding[];
  /** In the order of their folders. Each finding is in one of them. */
  packages: Package[];
  /** The manifests of the scanned projects themselves. */
  projects: Described[];
  /** Their lock files, whether or not the dependencies were taken from them. */
  locks: FoundLock[];
  /** A message for each thing that could not be read. */
  unreadable: string[];
  files: number;
}

export const REPORT_NAME = 'license-detector.rpt';

type ScanRequest = ScanOptions & { report?: string };

interface ListedInput {
  path: string;
  /** The folder itself, or that of a file. */
  root: string;
  contents: Contents;
  finder: LockFinder;
}

/** A text file that is named as the input is taken for a licence, whatever it is called. */
function kindOfInput(path: string): FileKind {
  const kind = kindOf(path);
  if (manifestReader(path)) return kind;
  return ['legal', 'prose', 'source'].includes(kind) && (kind !== 'source' || isProse(basename(path)))
    ? 'license'
    : kind;
}

function listInput(session: ScanSession, name: string, options: ScanRequest): ListedInput {
  const path = resolve(session.context.cwd, name);
  const stats = statOf(path);
  if (!stats) throw new FileError(`cannot read ${name}: no such file or folder`);
  if (!stats.isDirectory() && !stats.isFile())
    throw new FileError(`cannot read ${name}: it is neither a folder nor a regular file`);
  const contents = new Contents(session);
  const finder = new LockFinder(path, options.dependencies !== undefined);
  const matches = pathMatcher(options.exclude ?? []);
  if (stats.isFile()) contents.addFile(path, kindOfInput(path));
  else
    contents.addTree(path, {
      recurse: options.recurse !== false,
      isExcluded: (file, relative) => file === options.report || matches(relative),
      enters: (folder, entries) => finder.visit(folder, entries),
    });
  return { path, root: stats.isFile() ? dirname(path) : path, contents, finder };
}

function packagesIn({ contents, root, path }: ListedInput): Package[] {
  const manifests = contents.manifests.filter(({ isListed, home }) => !isListed || contents.folders.has(home));
  return packagesOf(contents, manifests, new Grouping(root, path, manifests));
}

function commonFolder(folders: readonly string[]): string {
  let common = folders[0] as string;
  while (common !== dirname(common) && !folders.every((folder) => isInside(common, folder))) common = dirname(common);
  return common;
}

/** One input may lie inside another. A package is then reported as the outer one has it. */
function withoutRepeats(inputs: readonly ListedInput[]): Package[] {
  const seen = new Set<string>();
  return inputs
    .toSorted((a, b) => a.path.length - b.path.length)
    .flatMap((input) => {
      const fresh = packagesIn(input).filter(({ findings }) => findings.some(({ file }) => !seen.has(file)));
      if (inputs.length > 1) for (const file of input.contents.files) seen.add(file);
      return fresh;
    });
}

async function scanWith(session: ScanSession, names: readonly string[], options: ScanRequest): Promise<LicenseScan> {
  const inputs = names.map((name) => listInput(session, name, options));
  const projects = inputs.flatMap(({ contents, finder }) => contents.manifests.filter((each) => finder.isOwn(each)));
  const locks = inputs.flatMap(({ finder }) => finder.locks);
  const { dependencies: scope, exclude = [] } = options;
  const locked =
    scope && (await import('./dependencies/scan')).scanLocked(session, { scope, exclude, locks, projects });
  await session.pool.finish();

  const packages = [...withoutRepeats(inputs), ...(locked?.() ?? [])].sort((a, b) => byText(a.home, b.home));
  const findings = packages.flatMap((each) => each.findings).sort(byPlace);
  if (findings.length === 0)
    session.context.warn(`no licence was found in ${names.join(', ')}; are the dependencies installed there?`);
  const root = commonFolder(inputs.map((input) => input.root));
  return { root, findings, packages, projects, locks, unreadable: session.unreadable, files: session.files };
}

/** `report` is the absolute path of a report to leave out. */
export async function scanLicenses(
  context: Context,
  inputs: readonly string[],
  options: ScanRequest = {},
): Promise<LicenseScan> {
  const session = new ScanSession(context);
  try {
    return await scanWith(session, inputs, options);
  } finally {
    session.pool.close();
  }
}
