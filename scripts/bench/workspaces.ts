// A workspace of many packages, beside changesets.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HOST, runtime } from '../packaging/runtimes';
import type { Case, Table } from './measure';
import { installPeer, scratch, timed } from './programs';
import { git } from './workloads';

const json = (data: unknown): string => `${JSON.stringify(data, null, 2)}\n`;
const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** Each package needs two before it, so that they form a tree with cross-links. */
const needsOf = (i: number): number[] => (i === 0 ? [] : [...new Set([i >> 1, Math.floor(i / 3)])]);

function write(root: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
}

function newRepository(): string {
  const cwd = mkdtempSync(join(scratch, 'workspace-'));
  git(cwd, ['init', '-q', '-b', 'main']);
  git(cwd, ['config', 'user.name', 'Bench']);
  git(cwd, ['config', 'user.email', 'bench@example.com']);
  return cwd;
}

function commit(cwd: string, files: Record<string, string>, message: string): void {
  write(cwd, files);
  git(cwd, ['add', '--', ...Object.keys(files)]);
  git(cwd, ['commit', '-q', '-m', message]);
}

/** All packages are released, and every fourth has had a feature since. That commit brings its changeset. */
function npmWorkspace(count: number): { cwd: string; prepare(): void } {
  const cwd = newRepository();
  const files: Record<string, string> = {
    'package.json': json({ name: 'root', private: true, workspaces: ['packages/*'] }),
    '.changeset/config.json': json({ baseBranch: 'main' }),
  };
  for (const i of upTo(count)) {
    const dependencies = Object.fromEntries(needsOf(i).map((other) => [`p${other}`, '~1.0.0']));
    files[`packages/p${i}/package.json`] = json({ name: `p${i}`, version: '1.0.0', dependencies });
  }
  commit(cwd, files, 'chore: start');
  const tags = upTo(count).map((i) => `create refs/tags/p${i}@1.0.0 HEAD\n`);
  git(cwd, ['update-ref', '--stdin'], tags.join(''));
  for (const i of upTo(count).filter((each) => each % 4 === 3)) {
    const changeset = `---\np${i}: minor\n---\n\nAdd a feature\n`;
    commit(cwd, { [`packages/p${i}/code`]: `${i}`, [`.changeset/p${i}.md`]: changeset }, 'feat: add a feature');
  }
  git(cwd, ['branch', 'start']);
  git(cwd, ['gc', '-q']);
  const prepare = (): void => {
    const made = execFileSync('git', ['tag', '--contains', 'start'], { cwd, encoding: 'utf8' }).match(/.+/g) ?? [];
    git(cwd, ['update-ref', '--stdin'], made.map((tag) => `delete refs/tags/${tag}\n`).join(''));
    git(cwd, ['reset', '-q', '--hard', 'start']);
    git(cwd, ['clean', '-q', '-d', '--force']);
  };
  return { cwd, prepare };
}

function changeset(cwd: string, command: string): Case {
  const program = join(installPeer('@changesets/cli', '2.31.1'), 'bin.js');
  return { name: `\`changeset ${command}\``, command: [runtime(HOST), program, command], cwd };
}

export function workspaceStatus(): Table {
  const { cwd } = npmWorkspace(200);
  const cases = [
    timed(cwd, 'semver -component p3 -dry-run next'),
    timed(cwd, 'semver status', 2.5),
    changeset(cwd, 'status'),
    { ...timed(npmWorkspace(2000).cwd, 'semver status', 25), name: '`semver status`, at ten times the size' },
  ];
  return { title: '200 packages, of which 50 have changed', rounds: 11, cases };
}

export function workspaceCut(): Table {
  const { cwd, prepare } = npmWorkspace(200);
  const cases = [changeset(cwd, 'version'), timed(cwd, 'semver -workspaces cut', 1)];
  return { title: 'Releasing those packages', rounds: 7, cases: cases.map((each) => ({ ...each, prepare })) };
}

/** `apply` writes a new version into every crate, its siblings' requirements and the lock file. */
function applyTo(count: number): Case {
  const cwd = newRepository();
  const files: Record<string, string> = { 'Cargo.toml': '[workspace]\nmembers = ["crates/*"]\n', VERSION: '2.0.0\n' };
  let lock = 'version = 4\n';
  for (const i of upTo(count)) {
    const needs = needsOf(i).map((other) => `c${other} = { path = "../c${other}", version = "1.0.0" }\n`);
    const own = `name = "c${i}"\nversion = "1.0.0"\n`;
    files[`crates/c${i}/Cargo.toml`] = `[package]\n${own}\n[dependencies]\n${needs.join('')}`;
    lock += `\n[[package]]\n${own}`;
  }
  commit(cwd, { ...files, 'Cargo.lock': lock }, 'chore: start');
  const targets = upTo(count).map((i) => `crates/c${i}/Cargo.toml`);
  const prepare = (): void => git(cwd, ['reset', '-q', '--hard']);
  return { ...timed(cwd, `semver -f VERSION -t ${targets.join(',')} apply`), name: `${count} crates`, prepare };
}

export function workspaceApply(): Table {
  return {
    title: '`semver apply` on a Cargo workspace',
    rounds: 7,
    cases: [applyTo(20), { ...applyTo(200), target: 10 }],
  };
}
