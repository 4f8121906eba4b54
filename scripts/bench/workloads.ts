// The repositories and files that the benchmark works on.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { promisify } from 'node:util';
import { LICENSES } from '../licenses/catalog';
import { ROOT } from '../paths';

export function git(cwd: string, args: string[], input?: string): void {
  execFileSync('git', args, { cwd, input, stdio: ['pipe', 'ignore', 'inherit'] });
}

const TYPES = ['fix', 'feat(api)', 'chore', 'fix(cli)', 'docs'];

/** Every tag is annotated. The last is on HEAD, or `unreleased` commits before it. */
function history(commits: number, tags: number, unreleased: number): string {
  const data = (text: string): string => `data ${text.length}\n${text}\n`;
  return Array.from({ length: commits + unreleased }, (_, i) => {
    const who = `Bench <bench@example.com> ${1_500_000_000 + i} +0000\n`;
    const commit = `commit refs/heads/main\nmark :${i + 1}\ncommitter ${who}${data(`${TYPES[i % TYPES.length]}: change ${i}`)}`;
    const tag = (i + 1) / (commits / tags);
    const name = `1.${Math.floor(tag / 10)}.${tag % 5}${tag % 10 < 5 ? '' : `-rc.${tag % 10}`}`;
    return Number.isInteger(tag) && i < commits
      ? `${commit}tag ${name}\nfrom :${i + 1}\ntagger ${who}${data(name)}`
      : commit;
  }).join('');
}

/** A clone of a local origin, with a README and the starter Dockerfile. With `loose`, each tag is a file. */
export function repository(
  folder: string,
  commits: number,
  tags: number,
  { loose = false, unreleased = 0 } = {},
): string {
  const origin = join(folder, 'acme', 'widget.git');
  const clone = join(folder, 'widget');
  for (const path of [origin, clone]) {
    mkdirSync(path, { recursive: true });
    git(path, ['init', '-q', '-b', 'main', ...(path === origin ? ['--bare'] : [])]);
    git(path, ['fast-import', '--quiet'], history(commits, tags, unreleased));
    if (!loose || path === origin) git(path, ['pack-refs', '--all']);
  }
  git(clone, ['remote', 'add', 'origin', origin]);
  writeFileSync(join(clone, 'README.md'), '# Widget\n\nVersion: <repo-version>1.2.3</repo-version>\n');
  copyFileSync(join(ROOT, 'templates', 'Dockerfile'), join(clone, 'Dockerfile'));
  writeFileSync(join(clone, 'tag.tmpl'), '{{.duat.gitTag}}\n');
  return clone;
}

/** A second working tree of a clone, whose duat.json keeps the version in package.json. */
export function nodeProject(clone: string): string {
  const folder = `${clone}-node`;
  git(clone, ['worktree', 'add', '-q', '-b', 'node', folder]);
  writeFileSync(join(folder, 'package.json'), '{\n  "name": "widget",\n  "version": "1.2.3"\n}\n');
  writeFileSync(
    join(folder, 'duat.json'),
    '{\n  "formatVersion": 1,\n  "files": ["package.json"],\n  "tag": "v{version}"\n}\n',
  );
  return folder;
}

/** The values for services.tmpl. */
export function services(folder: string, count: number, format: 'json' | 'yaml' = 'json'): string {
  const all = Array.from({ length: count }, (_, i) => ({
    name: `Service_${i}`,
    tier: i % 3 ? 'api' : '',
    replicas: i % 5,
    ports: [80, 443, 8000 + (i % 1000)],
    env: Object.fromEntries(['host', 'user', 'mode', 'zone', 'path'].map((key) => [key, `${key}-${i}`])),
  }));
  const path = join(folder, `services-${count}.${format}`);
  const values = { registry: 'registry.example.com', version: '1.2.3', services: all };
  writeFileSync(path, format === 'json' ? JSON.stringify(values) : dump(values));
  return path;
}

/** A folder for each of `count` texts, spread evenly over the SPDX list. */
export function licenseTexts(folder: string, count: number): string {
  const texts = [...new Set(LICENSES.map(({ text }) => text))];
  for (let i = 0; i < count; i++) {
    mkdirSync(join(folder, String(i)), { recursive: true });
    writeFileSync(join(folder, String(i), 'LICENSE'), texts[Math.floor((i * texts.length) / count)] ?? '');
  }
  return folder;
}

/** A tree of real folders whose files are links, as ten true copies would fill a disk. */
export function linkedCopy(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    (entry.isDirectory() ? linkedCopy : symlinkSync)(join(from, entry.name), join(to, entry.name));
  }
}

/** A project with three tools installed, and an empty target for each task runner. */
export async function pipeline(cwd: string, [program, ...args]: readonly [string, ...string[]]): Promise<string> {
  mkdirSync(cwd);
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  writeFileSync(
    join(cwd, 'wandfile.ts'),
    "import { deps } from 'duat';\n/** Does nothing. */\nexport const empty = (): Promise<void> => deps();\n",
  );
  writeFileSync(
    join(cwd, 'Herebyfile.mjs'),
    "import { task } from 'hereby';\nexport const empty = task({ name: 'empty', run() {} });\n",
  );
  writeFileSync(join(cwd, 'Taskfile.yml'), "version: '3'\ntasks:\n  empty: {}\n");
  const server = createServer((_, response) => response.end('#!/bin/sh\necho 1.0.0\n')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/{{.Cmd}}-{{.Version}}`;
  for (const name of ['a', 'b', 'c{{.BinExt}}'])
    await promisify(execFile)(program, [...args, 'add', name, '1.0.0', url], { cwd });
  server.close();
  return cwd;
}
