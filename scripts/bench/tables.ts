// What the benchmark compares, and the targets.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { differentTexts, installedPackages, oneLicense, tenTrees } from './licenses';
import type { Case, Table } from './measure';
import { EMPTY, executable, freshCopy, installPeer, isInstalled, program, scratch, timed } from './programs';
import { pushLayer, startRegistry } from './registry';
import { pipeline, nodeProject, repository, services } from './workloads';
import { workspaceApply, workspaceCut, workspaceStatus } from './workspaces';
import { portablePath } from '../packaging/portable';
import { HOST, runtime } from '../packaging/runtimes';
import { ROOT } from '../paths';

const oracle = require('../../test/template/oracle') as { hasSources: boolean; buildOracle(): string };

function startUp(title: string, cwd: string): Table {
  const withSettings = nodeProject(cwd);
  const cases: Case[] = [
    { name: 'empty executable', command: [freshCopy(EMPTY)], cwd },
    ...['extract', 'patch', 'pre'].map((command) => timed(cwd, `semver ${command}`, 1.3)),
    { ...timed(withSettings, 'semver patch', 1.3), name: '`semver patch`, through duat.json and package.json' },
    timed(cwd, 'semver -g', 2.5),
    timed(cwd, 'semver rc', 2.5),
    timed(cwd, 'stencil -input Dockerfile', 1.5),
    timed(cwd, 'stencil -input tag.tmpl'),
    timed(cwd, 'image-name', 1.5),
  ];
  return { title, rounds: 41, cases };
}

/** What reads the history must cost no more for the commits before the last tag. */
function longHistory(loose: boolean): Table {
  const cwd = repository(mkdtempSync(join(scratch, 'long-')), 200_000, 4000, { loose, unreleased: 25 });
  const cases = [timed(cwd, 'semver extract'), timed(cwd, 'semver -dry-run next', 3), timed(cwd, 'semver describe', 3)];
  return { title: `200,000 commits and 4,000 ${loose ? 'loose' : 'packed'} tags`, rounds: 21, cases };
}

/** The program itself. Its npm command is a script around it, which would add Node's start to its time. */
function installGitCliff(): string {
  const name = `git-cliff-${process.platform.replace('win32', 'windows')}-${process.arch}`;
  return join(installPeer(name, '2.14.2'), 'bin/git-cliff');
}

function besideGitCliff(line: string, theirs: string[], timesAsFast: number): Table {
  const small = repository(mkdtempSync(join(scratch, 'cliff-')), 5000, 100, { unreleased: 25 });
  const large = repository(mkdtempSync(join(scratch, 'cliff-')), 50_000, 1000, { unreleased: 25 });
  const gitCliff = installGitCliff();
  const cases: Case[] = [
    { name: `\`git-cliff ${theirs.join(' ')}\``, command: [gitCliff, '--offline', ...theirs], cwd: small },
    timed(small, line, Math.floor(1000 / timesAsFast) / 1000),
    { ...timed(large, line), name: 'the same, at ten times the size' },
  ];
  return { title: '5,000 commits and 100 tags', rounds: 7, cases };
}

/** A command through the portable archive's launcher, beside the tool's plain executable. */
function portable(line: string): Table {
  const folder = mkdtempSync(join(scratch, 'portable-'));
  const cwd = repository(folder, 10, 2);
  execFileSync('tar', ['xzf', portablePath(HOST), '-C', folder]);
  const [tool = '', ...args] = line.split(' ');
  const cases: Case[] = [
    { name: 'plain executable', command: [...program(tool), ...args], cwd },
    { name: 'portable archive', command: [join(folder, 'bin', tool), ...args], cwd, target: 1.25 },
  ];
  return { title: `\`${line}\` without the system's C library`, rounds: 41, cases };
}

function render(count: number, rounds: number): Table {
  const template = join(__dirname, 'services.tmpl');
  const values = services(scratch, count);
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

function fromYaml(count: number, rounds: number): Table {
  const template = join(__dirname, 'services.tmpl');
  const from = (format: 'json' | 'yaml'): Case => ({
    name: `Values in ${format.toUpperCase()}`,
    command: [executable('stencil'), '-input', template, '-values-file', services(scratch, count, format)],
    cwd: scratch,
  });
  return {
    title: `${count.toLocaleString('en')} services from YAML`,
    rounds,
    cases: [from('json'), { ...from('yaml'), target: 2 }],
  };
}

/** The chart that `helm create` writes. Helm prints no notes, and gives the values that the second file holds. */
function chart(): Table {
  const cwd = join(scratch, 'chart');
  execFileSync('helm', ['create', cwd], { env: { PATH: process.env.PATH, HOME: scratch } });
  rmSync(join(cwd, 'templates', 'NOTES.txt'));
  const facts = {
    Release: { Name: 'release-name', Service: 'Helm' },
    Chart: { Name: 'chart', Version: '0.1.0', AppVersion: '1' },
  };
  writeFileSync(join(cwd, 'facts.json'), JSON.stringify(facts));
  const ours = timed(cwd, 'stencil -input templates -values-file Values=values.yaml -values-file facts.json', 1);
  const helm: Case = { name: '`helm template`', command: ['helm', 'template', '.'], cwd, home: scratch };
  return { title: 'A small chart', rounds: 41, cases: [helm, { ...ours, name: 'stencil' }] };
}

/** Task's npm package only downloads its program, so it is timed where `task` is installed. */
async function tasksAndTools(): Promise<Table> {
  const cwd = await pipeline(join(scratch, 'pipeline'), program('bintool'));
  const hereby: Case = {
    name: '`hereby empty`',
    command: [runtime(HOST), join(ROOT, 'node_modules/hereby/bin/hereby.js'), 'empty'],
    cwd,
  };
  const task: Case[] = isInstalled('task') ? [{ name: '`task empty`', command: ['task', 'empty'], cwd }] : [];
  const ours = [timed(cwd, 'bintool ensure', 1.5), timed(cwd, 'wand empty', 3), timed(cwd, 'wand -l')];
  return {
    title: 'Pinned tools and tasks',
    rounds: 41,
    cases: [{ name: 'empty executable', command: [freshCopy(EMPTY)], cwd }, ...ours, hereby, ...task],
  };
}

async function promote(): Promise<Table> {
  const cwd = repository(join(scratch, 'promote'), 1, 1);
  const from = await startRegistry(join(scratch, 'from'));
  const to = await startRegistry(join(scratch, 'to'));
  await pushLayer(from, 'acme/widget/widget', '1.2.3', 1e9);
  const prepare = (): void => rmSync(join(scratch, 'to', 'docker'), { recursive: true, force: true });
  const copy = { ...timed(cwd, `image-promote -registry ${from} -to ${to}`), name: '`image-promote -to`', prepare };
  return { title: 'Copying a 1 GB layer between two registries on loopback', rounds: 3, cases: [copy] };
}

export const TABLES: Record<string, () => Table | Promise<Table>> = {
  small: () => startUp('A small repository', repository(join(scratch, 'small'), 10, 2)),
  large: () => startUp('50,000 commits and 5,000 packed tags', repository(join(scratch, 'large'), 50_000, 5000)),
  loose: () =>
    startUp('50,000 commits and 5,000 loose tags', repository(join(scratch, 'loose'), 50_000, 5000, { loose: true })),
  history: () => longHistory(false),
  'history-loose': () => longHistory(true),
  next: () => besideGitCliff('semver -dry-run next', ['--bumped-version'], 15),
  changelog: () => besideGitCliff('semver -all changelog', [], 5),
  status: workspaceStatus,
  workspaces: workspaceCut,
  apply: workspaceApply,
  'portable-semver': () => portable('semver patch'),
  'portable-stencil': () => portable('stencil -input Dockerfile'),
  render: () => render(20_000, 11),
  scale: () => render(200_000, 3),
  yaml: () => fromYaml(20_000, 11),
  'yaml-scale': () => fromYaml(200_000, 3),
  chart,
  pipeline: tasksAndTools,
  promote,
  license: oneLicense,
  texts: differentTexts,
  modules: installedPackages,
  trees: tenTrees,
};
