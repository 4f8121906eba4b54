// Runs a bundle through its everyday jobs and saves the code that V8 compiled on the way: warm-up BUNDLE FOLDER.
// It must run under the runtime that is packed. The assets that it makes go to FOLDER/assets.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import vm from 'node:vm';

/** The second `pre` meets a stamp. */
const JOBS = [
  'semver',
  'semver patch',
  'semver pre',
  'semver pre',
  'stencil -input Dockerfile',
  'license-detector -i LICENSE -o -',
  'image-name',
  'bintool list',
  'wand -l',
  'wand',
];

/** These follow the others, in a project that has gained a duat.json. */
const JOBS_WITH_SETTINGS = ['semver patch', 'stencil -input Dockerfile', 'image-name'];
/** These come last, and only the large cache has their code. */
const LARGER_JOBS = [
  'semver -g',
  'semver -offline rc',
  'stencil -input chart -values-file Values=values.yaml -values-file values.json',
];
/** These read a history, so they run in a real repository. Only the cache for releases has their code. */
const RELEASE_JOBS = ['semver -dry-run next', 'semver status', 'semver build', 'semver cut'];
const SETTINGS = '{"formatVersion": 1, /* A comment. */ "files": ["package.json"], "tag": "v{version}"}';

/** What most Helm charts use. */
const CHART = {
  'values.yaml': '# A.\na: "b"\nc: {}\nd: [1, 1.5, true, ""]\ne:\n  - f: g\n    h: ~\n',
  'values.json': '{"a": {"b": "c", "d": [1, 1.5, true, null]}}',
  'chart/_a.tpl': '{{/* A. */}}{{- define "a" -}}{{printf "%s-%d" (default "a" .Values.a) 1 | trunc 63}}{{- end}}',
  'chart/a.yaml':
    '{{include "a" . | quote}}{{with .Values}}{{toYaml . | nindent 2}}{{end}}{{if not (eq 1 2)}}{{else}}{{end}}' +
    '{{range $k, $v := dict "a" 1}}{{$v}}{{end}}{{"a" | replace "+" "_" | trimSuffix "-"}}',
};

const COMMIT = '0'.repeat(40);

/** The bundle, and each library that it loads, by the name of its asset. */
const scripts = new Map<string, vm.Script>();

vm.Script = class extends vm.Script {
  constructor(source: string, options?: vm.ScriptOptions | string) {
    super(source, options);
    if (typeof options === 'object' && options.filename) scripts.set(options.filename, this);
  }
};

function write(path: string, content: Buffer | string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** Makes the current folder a repository with a release and a fix. False where git is missing. */
function makeHistory(): boolean {
  // The settings and variables of whoever packages must not sign, run hooks, or lead to another repository.
  for (const name of Object.keys(process.env)) if (/^(?:GIT|SEMVER)_/.test(name)) delete process.env[name];
  Object.assign(process.env, { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' });
  write('README.md', '<repo-version>1.2.3</repo-version>\n');
  write('CHANGELOG.md', '# Changelog\n\n## 1.2.3 (2019-04-04)\n');
  const steps = [
    'init -q',
    'config user.name duat',
    'config user.email duat@example.com',
    'add -A',
    'commit -q -m first',
    'tag v1.2.3',
  ].map((line) => line.split(' '));
  return [...steps, ['commit', '-q', '--allow-empty', '-m', 'fix: a']].every(
    (args) => spawnSync('git', args).status === 0,
  );
}

async function main(bundle: string, folder: string): Promise<void> {
  const source = `(function (require, __dirname, __filename) {${readFileSync(bundle, 'utf8').replace(/^#!.*/, '')}\n})`;
  const script = new vm.Script(source, { filename: basename(bundle) });
  const files = {
    [`assets/${basename(bundle)}`]: source,
    'README.md': '<repo-version>1.2.3</repo-version>\n',
    Dockerfile: `${readFileSync(join(dirname(bundle), 'assets/templates/Dockerfile'), 'utf8')}{{.duat.gitTag}}{{.duat.userName}}{{env "A"}}{{range list 1}}{{if .}}{{$x := .}}{{end}}{{end}}`,
    ...CHART,
    LICENSE: readFileSync(join(dirname(bundle), '../LICENSE')),
    'wandfile.ts':
      "import { sh } from 'duat';\n/** A. */\nexport const run = (n: number) => sh.run('a', { cwd: `${n}` });\nexport default async function empty(): Promise<void> {}",
    'bintool.json': '{"formatVersion": 1, "tools": {"a{{.BinExt}}": {"version": "1", "go": "a"}}}',
    'package.json': '{"name": "widget", "version": "1.2.3"}',
    'package-lock.json': '{"version": "1.2.3", "packages": {"": {"version": "1.2.3"}}}',
    '.git/HEAD': 'ref: refs/heads/main\n',
    '.git/packed-refs': `# pack-refs with: peeled\n${COMMIT} refs/heads/main\n${COMMIT} refs/tags/1.0.0\n${COMMIT} refs/tags/1.0.0-rc.1\n`,
    '.git/config': '[remote "origin"]\n\turl = git@example.com:acme/widget.git\n',
  };
  for (const [name, content] of Object.entries(files)) write(join(folder, name), content);
  process.chdir(folder);
  const run = async (jobs: readonly string[]): Promise<void> => {
    for (const words of jobs.map((job) => job.split(' ')).filter(([tool]) => tool === basename(bundle, '.js'))) {
      process.argv = [process.execPath, bundle, ...words.slice(1)];
      process.exitCode = undefined;
      (script.runInThisContext() as (...values: unknown[]) => void)(require, dirname(bundle), bundle);
      // A job has ended when the process would.
      await once(process, 'beforeExit');
      await nextTurn();
      if (process.exitCode !== 0) throw new Error(`${words.join(' ')} failed`);
    }
  };
  await run(JOBS);
  write('duat.json', SETTINGS);
  await run(JOBS_WITH_SETTINGS);
  const everyday = script.createCachedData();
  rmSync('duat.json');
  await run(LARGER_JOBS);
  write(`assets/${basename(bundle)}.large.cache`, script.createCachedData());
  if (basename(bundle) === 'semver.js') {
    mkdirSync('history');
    process.chdir('history');
    if (makeHistory()) await run(RELEASE_JOBS);
    process.chdir(folder);
    write('assets/semver.js.release.cache', script.createCachedData());
  }
  for (const [name, each] of scripts)
    write(`assets/${name}.cache`, each === script ? everyday : each.createCachedData());
}

void main(process.argv[2] ?? '', process.argv[3] ?? '');
