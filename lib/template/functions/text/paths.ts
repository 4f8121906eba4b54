// Paths, with Go's answers for the empty and the odd ones. The `os` forms use this system's separator.
import * as system from 'node:path';
import { fn, STRING, type Functions } from '../../model/callable';
import type { Callable } from '../../model/value';

function functionsFor({ sep, normalize, parse, basename, isAbsolute }: typeof system.posix): Record<string, Callable> {
  const lastSeparator = (path: string): number => Math.max(path.lastIndexOf('/'), path.lastIndexOf(sep));
  function clean(path: string): string {
    const normal = normalize(path);
    return normal.endsWith(sep) && normal !== parse(normal).root ? normal.slice(0, -1) : normal;
  }
  function extension(path: string): string {
    const dot = path.lastIndexOf('.');
    return dot > lastSeparator(path) ? path.slice(dot) : '';
  }
  return {
    base: fn([STRING], (path) => (path ? basename(path) || sep : '.')),
    dir: fn([STRING], (path) => clean(path.slice(0, lastSeparator(path) + 1))),
    clean: fn([STRING], clean),
    ext: fn([STRING], extension),
    isAbs: fn([STRING], isAbsolute),
  };
}

const native = Object.entries(functionsFor(system)).map(([name, callable]) => [
  `os${name.replace(/./, (first) => first.toUpperCase())}`,
  callable,
]);

export const paths: Functions = { ...functionsFor(system.posix), ...(Object.fromEntries(native) as Functions) };
