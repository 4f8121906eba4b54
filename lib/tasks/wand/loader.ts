// Loads a project's own TypeScript and JavaScript as CommonJS. Node's loader for ES modules can be hooked only
// from a second thread on Node 20, which would cost more than all the rest of wand's start.
import { realpathSync } from 'node:fs';
import { createRequire, isBuiltin, Module } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeOf } from '../../system/errors';
import { readBytes, statOf } from '../../system/files/read';
import { requireUnicode } from '../../system/formats/encoding';
import { TaskError } from '../errors';
import { compile } from './compile';

export interface Loaded {
  path: string;
  source: string;
  /** What runs. Every line keeps its number. */
  code: string;
  module: { exports: unknown };
  /** Settles when a top-level await has. */
  ready?: Promise<unknown>;
}

const OWN_CODE = /\.[cm]?[jt]s$/;

/** A package that only `import` can load. */
class NeedsImport extends Error {
  constructor(
    readonly specifier: string,
    readonly parent: string,
  ) {
    super(`${specifier} cannot be loaded this late; import it at the top of the file`);
  }
}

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

export class Loader {
  readonly loaded = new Map<string, Loaded>();
  /** Every file that was begun, also one that then failed. */
  readonly sources = new Set<string>();
  private readonly imported = new Map<string, unknown>();

  /** `library` is what `duat` stands for. */
  constructor(private readonly library: unknown) {}

  async load(file: string): Promise<unknown> {
    const path = realpathSync(file);
    for (;;) {
      try {
        const { module, ready } = this.own(path);
        await ready;
        return module.exports;
      } catch (error) {
        this.loaded.delete(path);
        if (!(error instanceof NeedsImport)) throw error;
        const importer = new Module(error.parent) as Module & { _compile(code: string, path: string): void };
        importer._compile('module.exports = (name) => import(name);', `${error.parent}.cjs`);
        const namespace = await (importer.exports as (name: string) => Promise<object>)(error.specifier);
        this.imported.set(`${error.parent} ${error.specifier}`, { ...namespace, __esModule: true });
      }
    }
  }

  private own(path: string): Loaded {
    const known = this.loaded.get(path);
    if (known) return known;
    const source = readSource(path);
    const { code, run } = compile(path, source);
    const entry: Loaded = { path, source, code, module: { exports: {} } };
    this.loaded.set(path, entry);
    this.sources.add(path);
    const native = createRequire(path);
    const required = Object.assign((specifier: string) => this.require(path, native, specifier), {
      resolve: native.resolve,
    });
    try {
      const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
      const result = run(entry.module.exports, required, entry.module, path, dirname(path), meta);
      if (result instanceof Promise) entry.ready = result;
      return entry;
    } catch (error) {
      this.loaded.delete(path);
      throw error;
    }
  }

  private require(parent: string, native: NodeJS.Require, specifier: string): unknown {
    if (specifier === 'duat') return this.library;
    if (isBuiltin(specifier)) return native(specifier);
    if (this.imported.has(`${parent} ${specifier}`)) return this.imported.get(`${parent} ${specifier}`);
    try {
      const path = findLocal(parent, specifier) ?? native.resolve(specifier);
      if (!OWN_CODE.test(path) || (/[/\\]node_modules[/\\]/.test(path) && !/ts$/.test(path))) return native(path);
      const { module, ready } = this.own(path);
      if (!ready) return module.exports;
      ready.catch(() => undefined);
      throw new TaskError(`${path} has a top-level await, so it cannot be imported; move that into a function`);
    } catch (error) {
      const needsImport =
        codeOf(error) === 'ERR_PACKAGE_PATH_NOT_EXPORTED' || codeOf(error) === 'ERR_REQUIRE_ASYNC_MODULE';
      throw needsImport ? new NeedsImport(specifier, parent) : error;
    }
  }
}
