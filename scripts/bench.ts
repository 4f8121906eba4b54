// Times the packaged executables: npm run bench -- [TABLE…]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { measure, type Case, type Table } from './bench/measure';
import { repository, services } from './bench/workloads';
import { packAll } from './packaging/executables';
import { extensionOf, HOST, NODE_VERSION } from './packaging/runtimes';
import { RELEASE } from './paths';

const oracle = require('../test/template/oracle') as { hasSources: boolean; buildOracle(): string };

const scratch = mkdtempSync(join(tmpdir(), 'duat-bench-'));
const EMPTY = join(scratch, `empty${extensionOf(HOST)}`);

const executable = (tool: string): string => join(RELEASE, `${tool}-${HOST}${extensionOf(HOST)}`);

function timed(cwd: string, line: string, target?: number): Case {
  const [tool = '', ...args] = line.split(' ');
  return { name: `\`${line}\``, command: [executable(tool), ...args], cwd, target };
}

function startUp(title: string, cwd: string, more: Case[] = []): Table {
  const cases: Case[] = [
    { name: 'empty executable', command: [EMPTY], cwd },
    ...['extract', 'patch', 'pre'].map((command) => timed(cwd, `semver ${command}`, 1.3)),
    timed(cwd, 'semver -g', 2.5),
    timed(cwd, 'semver rc', 2.5),
    timed(cwd, 'stencil -input Dockerfile', 1.5),
    timed(cwd, 'stencil -input tag.tmpl'),
  ];
  return { title, rounds: 41, cases: [...cases, ...more] };
}

function render(count: number, rounds: number): Table {
  const [template, values] = [join(__dirname, 'bench', 'services.tmpl'), services(scratch, count)];
  const ours: Case = {
    name: 'stencil',
    command: [executable('stencil'), '-input', template, '-values-file', values],
    cwd: scratch,
  };
  if (!oracle.hasSources)
    console.warn("Go and Sprig are not installed, so stencil is timed without Go's text/template beside it");
  const go: Case[] = oracle.hasSources
    ? [{ name: "Go's text/template", command: [oracle.buildOracle(), template, values], cwd: scratch }]
    : [];
  return { title: `Rendering ${count.toLocaleString('en')} services`, rounds, cases: [...go, { ...ours, target: 1 }] };
}

const TABLES: Record<string, () => Table> = {
  small: () => startUp('A small repository', repository(join(scratch, 'small'), 10, 2)),
  large: () => startUp('50,000 commits and 5,000 packed tags', repository(join(scratch, 'large'), 50_000, 5000)),
  loose: () => startUp('50,000 commits and 5,000 loose tags', repository(join(scratch, 'loose'), 50_000, 5000, true)),
  render: () => render(20_000, 11),
  scale: () => render(200_000, 3),
};

async function main(): Promise<void> {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES);
  const unknown = names.find((name) => !Object.hasOwn(TABLES, name));
  if (unknown) throw new Error(`no table "${unknown}"; choose from ${Object.keys(TABLES).join(', ')}`);
  writeFileSync(`${EMPTY}.js`, '');
  await packAll([{ bundle: `${EMPTY}.js`, platform: HOST, output: EMPTY }]);
  console.log(`${cpus().length} × ${cpus()[0]?.model}, ${HOST}, executables on Node ${NODE_VERSION}`);
  const missed = names.reduce((count, name) => count + measure((TABLES[name] as () => Table)()).missed, 0);
  console.log(`\n${missed} targets missed`);
}

void main().finally(() => rmSync(scratch, { recursive: true, force: true }));
