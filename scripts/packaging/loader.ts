// The main script of an executable. It runs the tool's bundle with a code cache that a trial run has warmed, where
// the cache that Node would make covers only the top level.
import { getRawAsset } from 'node:sea';
import { Script } from 'node:vm';

const asset = (name: string): Buffer => Buffer.from(getRawAsset(name) as ArrayBuffer);

const script = new Script(asset('main.js').toString('latin1'), {
  filename: 'duat.js',
  cachedData: asset('main.cache'),
});

(script.runInThisContext() as (...values: unknown[]) => void)(require, __dirname, __filename);
