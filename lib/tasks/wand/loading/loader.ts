// Loads a project's own TypeScript and JavaScript as CommonJS. Node's loader for ES modules can be hooked only
// from a second thread on Node 20, which would cost more than all the rest of wand's start.
import { realpathSync } from 'node:fs';
import { createRequire, isBuiltin, Module } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { codeOf } from '../../../system/errors';
import { readBytes, statOf } from '../../../system/files/read';
import { requireUnicode } from '../../../system/formats/encoding';
import { TaskError } from '../../errors';
import { compile } from './compile';

export interface Loaded {
  path: string;
  source: string;
  /** What runs. Every line keeps its number. */
  code: string;
  module: { exports: unknown };
  /** Set while the file's top level is waiting for something. */
  running?: Promise<unknown>;
  /** The files whose imports have led to this one. */
  importers: readonly string[];
}

const OWN_CODE = /\.[cm]?[jt]s$/;
const REQUIRED = /\brequire\(\s*['"]([^'"\n]+)['"]/g;
const REQUIRED_OR_IMPORTED = /\b(?:require\(|from|import)\s*['"]([^'"\n]+)['"]/g;

const isOwnCode = (path: string): boolean =>
  OWN_CODE.test(path) && (!/[/\\]node_modules[/\\]/.test(path) || /ts$/.test(path));

const needsImport = (error: unknown): boolean =>
  ['ERR_PACKAGE_PATH_NOT_EXPORTED', 'ERR_REQUIRE_ASYNC_MODULE', 'ERR_REQUIRE_ESM'].includes(codeOf(error) ?? '');

/** TypeScript is imported with its own extension, with none, or with that of the file it would compile to. */
export function findLocal(parent: string, specifier: string): string | undefined {
  if (!/^[./]/.test(specifier)) return undefined;
  const path = resolve(dirname(parent), specifier);
  const found = [path, path.replace(/\.([cm]?)js$/, '.$1ts'), `${path}.ts`, join(path, 'index.ts')].find((each) =>
    statOf(each)?.isFile(),
  );
  return found && realpathSync(found);
}

export const readSource = (path: string): string => requireUnicode(readBytes(path), path).replace(/\r\n?/g, '\n');

/** Node's own `import()`, as the file at `parent` would call it. */
async function importNatively(parent: string, specifier: string): Promise<object> {
  const importer = new Module(parent) as Module & { _compile(code: string, path: string): void };
  importer._compile('module.exports = (name) => import(name);', `${parent}.cjs`);
  const namespace = await (importer.exports as (name: string) => Promise<object>)(specifier);
  return { ...namespace, __esModule: true };
}

export class Loader {
  readonly loaded = new Map<string, Loaded>();
  /** Every file that was begun, also one that then failed. */
  readonly sources = new Set<string>();

  /** By the requiring file's path and the package's name. */
  private readonly imported = new Map<string, object>();
  /** Whether a package or a built-in module is or may yet be loaded, by which a target may start programs itself. */
  hasForeignCode = false;

  /** `library` is what `duat` stands for. */
  constructor(private readonly library: unknown) {}

  async load(file: string): Promise<unknown> {
    const path = realpathSync(file);
    await this.importForRequire(path, REQUIRED);
    const { module, running } = this.start(path, [], true);
    await running;
    return module.exports;
  }

  /** `require` cannot wait, so the packages that it will reach, and that only `import` can load, are loaded first. */
  private async importForRequire(path: string, pattern: RegExp, seen = new Set<string>()): Promise<void> {
    if (this.loaded.has(path) || seen.has(path)) return;
    seen.add(path);
    for (const [, specifier = ''] of readSource(path).matchAll(pattern)) {
      try {
        const own = this.ownFile(path, specifier);
        if (own) await this.importForRequire(own, REQUIRED_OR_IMPORTED, seen);
      } catch (error) {
        // Any other failure shows if the code really gets there.
        const exports = needsImport(error) && (await importNatively(path, specifier).catch(() => undefined));
        if (exports) this.imported.set(`${path} ${specifier}`, exports);
      }
    }
  }

  /** Runs a file's top level, once. With `mayWait`, that waits for each of its imports. */
  private start(path: string, importers: readonly string[], mayWait: boolean): Loaded {
    const known = this.loaded.get(path);
    if (known) return known;
    const source = readSource(path);
    const { code, run } = compile(path, source, mayWait);
    const entry: Loaded = { path, source, code, module: { exports: {} }, importers };
    this.loaded.set(path, entry);
    this.sources.add(path);
    this.hasForeignCode ||= /\b(?:import|require)\s*\(/.test(source);
    const required = Object.assign((specifier: string) => this.require(entry, specifier), {
      resolve: createRequire(path).resolve,
      waiting: (specifier: string) => this.import(entry, specifier),
      later: (interop: (exports: unknown) => unknown) => async (specifier: unknown) =>
        interop((await this.import(entry, String(specifier))).exports),
    });
    try {
      const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
      const result = run(entry.module.exports, required, entry.module, path, dirname(path), meta);
      if (result instanceof Promise) entry.running = result.then(() => (entry.running = undefined));
      return entry;
    } catch (error) {
      this.loaded.delete(path);
      throw error;
    }
  }

  /** The path of one of the project's own files. Undefined for what Node loads itself. */
  private ownFile(parent: string, specifier: string): string | undefined {
    if (isBuiltin(specifier)) return undefined;
    const path = findLocal(parent, specifier) ?? createRequire(parent).resolve(specifier);
    return isOwnCode(path) ? path : undefined;
  }

  private foreign(parent: Loaded, specifier: string): unknown {
    this.hasForeignCode = true;
    return createRequire(parent.path)(specifier);
  }

  /** The exports come in an object, as a promise would call a `then` among them. */
  private async import(parent: Loaded, given: string): Promise<{ exports: unknown }> {
    if (given === 'duat') return { exports: this.library };
    const specifier = given.startsWith('file:') ? fileURLToPath(given) : given;
    let path: string | undefined;
    try {
      path = this.ownFile(parent.path, specifier);
      if (!path) return { exports: this.foreign(parent, specifier) };
    } catch (error) {
      if (!needsImport(error)) throw error;
      this.hasForeignCode = true;
      return { exports: await importNatively(parent.path, given) };
    }
    const importers = [...parent.importers, parent.path];
    await this.importForRequire(path, REQUIRED);
    const { module, running } = this.start(path, importers, true);
    // In a cycle, the file gets what the other has exported so far.
    if (!importers.includes(path)) await running;
    return { exports: module.exports };
  }

  private require(parent: Loaded, specifier: string): unknown {
    if (specifier === 'duat') return this.library;
    const imported = this.imported.get(`${parent.path} ${specifier}`);
    if (imported) return imported;
    let path: string | undefined;
    try {
      path = this.ownFile(parent.path, specifier);
      if (!path) return this.foreign(parent, specifier);
    } catch (error) {
      throw needsImport(error) ? new TaskError(`${specifier} cannot be loaded with require; import it`) : error;
    }
    const importers = [...parent.importers, parent.path];
    const { module, running } = this.start(path, importers, false);
    if (!running || importers.includes(path)) return module.exports;
    running.catch(() => undefined);
    throw new TaskError(`${path} has a top-level await, so it cannot be loaded with require; import it`);
  }
}
