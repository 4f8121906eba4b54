// Data and heavy libraries that the build stores apart from the code, so that starting a tool does not parse them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tolerate } from './errors';

/** Set by the build. */
declare const BUILD: { version: string; commit: string; assets: string };

export const build = (): { version: string; commit: string } => BUILD;

/** Reads a file of `dist/assets`, or its copy inside a single executable. */
export function readAsset(name: string): Buffer {
  const sea = require('node:sea') as typeof import('node:sea');
  if (sea.isSea()) return Buffer.from(sea.getRawAsset(name) as ArrayBuffer);
  return readFileSync(join(__dirname, BUILD.assets, name));
}

/** Runs an asset in a thread of its own. Undefined where Node allows none. */
export function startThread(asset: string): import('node:worker_threads').Worker | undefined {
  const { Worker } = require('node:worker_threads') as typeof import('node:worker_threads');
  // The thread reads other assets, from the folder that holds them all.
  const folder = JSON.stringify(join(__dirname, BUILD.assets, '..'));
  const source = `(function (__dirname) {${readAsset(asset).toString()}\n})(${folder})`;
  const options = { eval: true, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 16 } };
  return tolerate(['ERR_ACCESS_DENIED', 'ERR_WORKER_INIT_FAILED'], () => new Worker(source, options));
}

/** V8's compiled code, which an executable carries for the libraries that its trial run loaded. */
function cacheOf(asset: string): Buffer | undefined {
  const sea = require('node:sea') as typeof import('node:sea');
  return sea.isSea()
    ? tolerate(['ERR_SINGLE_EXECUTABLE_APPLICATION_ASSET_NOT_FOUND'], () => readAsset(`${asset}.cache`))
    : undefined;
}

type Bundle = Record<string, () => unknown>;

const bundles = new Map<string, Bundle>();

/** A package's exports, from the asset that holds it. The build turns each `require` of a heavy package into this call. */
export function loadLibrary(asset: string, name: string): unknown {
  if (!bundles.has(asset)) {
    const { Script } = require('node:vm') as typeof import('node:vm');
    const module = { exports: {} };
    const scope = { module, exports: module.exports, require, __dirname, __filename };
    const source = `(function (${Object.keys(scope).join()}) {${readAsset(asset).toString()}\n})`;
    const run: unknown = new Script(source, { filename: asset, cachedData: cacheOf(asset) }).runInThisContext();
    (run as (...values: unknown[]) => void)(...Object.values(scope));
    bundles.set(asset, module.exports);
  }
  return bundles.get(asset)?.[name]?.();
}
