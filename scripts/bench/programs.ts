// The programs that the benchmark times, and the folder that it works in.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { extensionOf, HOST } from '../packaging/runtimes';
import { RELEASE, ROOT, SHIPPED } from '../paths';
import type { Case } from './measure';

export const scratch = mkdtempSync(join(tmpdir(), 'duat-bench-'));
export const EMPTY = join(scratch, `empty${extensionOf(HOST)}`);

/** How a file was written changes how fast it starts, so every executable is timed as a fresh copy, made the same way. */
export function freshCopy(path: string): string {
  const copy = join(scratch, 'copies', basename(path));
  mkdirSync(dirname(copy), { recursive: true });
  if (!existsSync(copy)) copyFileSync(path, copy);
  return copy;
}

export const executable = (tool: string): string => freshCopy(join(RELEASE, `${tool}-${HOST}${extensionOf(HOST)}`));

/** A tool that has no executable of its own runs through `duat`. */
export const program = (tool: string): [string, ...string[]] =>
  SHIPPED.includes(tool) ? [executable(tool)] : [executable('duat'), tool];

export function timed(cwd: string, line: string, target?: number): Case {
  const [tool = '', ...args] = line.split(' ');
  return { name: `\`${line}\``, command: [...program(tool), ...args], cwd, target };
}

/** Installs another project's npm package to compare with, and gives its folder. */
export function installPeer(name: string, version: string): string {
  const prefix = join(ROOT, '.cache/peers', basename(name));
  execFileSync('npm', ['install', '--silent', '--no-save', '--prefix', prefix, `${name}@${version}`]);
  return join(prefix, 'node_modules', name);
}

/** For a program that no package here can bring. */
export function isInstalled(name: string): boolean {
  const isThere = spawnSync(name, ['--help']).error === undefined;
  if (!isThere) console.warn(`${name} is not installed, so it is not timed`);
  return isThere;
}
