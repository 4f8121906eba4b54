// Runs a bundle through its everyday jobs and saves the code that V8 compiled on the way: warm-up BUNDLE FOLDER.
// It must run under the runtime that is packed.
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Script } from 'node:vm';

const JOBS = [
  'semver',
  'semver patch',
  'semver pre',
  'semver -g',
  'semver -offline rc',
  'stencil -input Dockerfile',
  'license-detector -i LICENSE -o -',
  'image-name',
  'bintool list',
  'wand',
];

const COMMIT = '0'.repeat(40);

async function main(bundle: string, folder: string): Promise<void> {
  const source = `(function (require, __dirname, __filename) {${readFileSync(bundle, 'latin1').replace(/^#!.*/, '')}\n})`;
  const script = new Script(source);
  const files = {
    'main.js': Buffer.from(source, 'latin1'),
    'README.md': '<repo-version>1.2.3</repo-version>\n',
    Dockerfile: `${readFileSync(join(dirname(bundle), 'assets/templates/Dockerfile'), 'utf8')}{{.duat.gitTag}}{{.duat.userName}}{{env "A"}}{{range list 1}}{{if .}}{{$x := .}}{{end}}{{end}}`,
    LICENSE: readFileSync(join(dirname(bundle), '../LICENSE')),
    'wandfile.ts': 'export default function empty(): void {}',
    'bintool.json': '{"formatVersion": 1, "tools": {"a": {"version": "1", "go": "a"}}}',
    '.git/HEAD': 'ref: refs/heads/main\n',
    '.git/packed-refs': `# pack-refs with: peeled\n${COMMIT} refs/heads/main\n${COMMIT} refs/tags/1.0.0\n${COMMIT} refs/tags/1.0.0-rc.1\n`,
    '.git/config': '[remote "origin"]\n\turl = git@example.com:acme/widget.git\n',
  };
  mkdirSync(join(folder, '.git'), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  process.chdir(folder);
  const tool = basename(bundle, '.js');
  const holds = (name?: string): boolean =>
    tool === name || (tool === 'duat' && existsSync(join(dirname(bundle), `${name}.js`)));
  for (const words of JOBS.map((job) => job.split(' ')).filter(([name]) => holds(name))) {
    process.argv = [process.execPath, bundle, ...words.slice(tool === 'duat' ? 0 : 1)];
    process.exitCode = undefined;
    (script.runInThisContext() as (...values: unknown[]) => void)(require, dirname(bundle), bundle);
    // A job has ended when the process would.
    await once(process, 'beforeExit');
    await nextTurn();
    if (process.exitCode !== 0) throw new Error(`${words.join(' ')} failed`);
  }
  writeFileSync('main.cache', script.createCachedData());
}

void main(process.argv[2] ?? '', process.argv[3] ?? '');
