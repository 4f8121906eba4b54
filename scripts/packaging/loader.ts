// The main script of an executable. It runs a tool's bundle with a code cache that a trial run has warmed, where the
// cache that Node would make covers only the top level.
import { getRawAsset } from 'node:sea';
import { Script } from 'node:vm';
import { chooseTool } from '../../lib/cli/choose';
import { cacheFor } from './caches';

/** Set by the packaging: the executable's own bundle, then those of the tools it holds, which load sooner alone. */
declare const BUNDLES: string[];

const asset = (name: string): Buffer => Buffer.from(getRawAsset(name) as ArrayBuffer);

const [own, ...held] = BUNDLES;
const tool = chooseTool(held) ?? own;
const script = new Script(asset(`${tool}.js`).toString(), {
  filename: `${tool}.js`,
  cachedData: asset(`${tool}.js.${cacheFor(tool, process.argv)}`),
});

(script.runInThisContext() as (...values: unknown[]) => void)(require, __dirname, __filename);
