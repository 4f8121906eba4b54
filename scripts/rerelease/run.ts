// Usage: npm run rerelease -- GITDIR...
// Makes each repository's last three releases again, as a newcomer would, and compares them with the real ones.
// docs/benchmarks.md has the method. GITDIR is only read.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { DIST } from '../paths';
import {
  CHANGELOG,
  ENV,
  git,
  headingOf,
  linesOf,
  readTags,
  realRelease,
  show,
  type RealRelease,
  type Tag,
} from './real';

const RELEASES = 3;
const LOCK = /lock(\.(json|yaml))?$|shrinkwrap/;
const MONTH = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b/gi;

/** A heading without what differs from one release to the next. */
const formOf = (heading: string): string =>
  heading
    .replace(/https?:[^)\s]+/g, 'URL')
    .replace(MONTH, 'M')
    .replace(/\d+(st|nd|rd|th)?/g, '0')
    .trim();

/** A clone at `base` that has only the `earlier` tags. False where the repository lacks a file. */
function checkOut(gitDir: string, work: string, base: string, earlier: readonly Tag[]): boolean {
  git(tmpdir(), 'init', '-q', '-b', 'main', work);
  git(work, 'remote', 'add', 'origin', `https://github.com/acme/${basename(work)}.git`);
  const objects = resolve(gitDir, git(gitDir, 'rev-parse', '--git-path', 'objects').trim());
  writeFileSync(join(work, '.git/objects/info/alternates'), `${objects}\n`);
  writeFileSync(join(work, '.git/packed-refs'), earlier.map((tag) => `${tag.object} refs/tags/${tag.name}\n`).join(''));
  return spawnSync('git', ['reset', '-q', '--hard', base], { cwd: work, env: ENV }).status === 0;
}

/** How the commit that is tagged here differs from the real release. */
function differences(gitDir: string, work: string, adopted: string, release: Tag, real: RealRelease): string[] {
  if (!git(work, 'tag', '--list', release.name).trim()) return ['tag: another name'];
  const made = `refs/tags/${release.name}`;
  const missed = real.lines.filter(({ file, text }) => !show(work, made, file).includes(text)).map(({ file }) => file);
  const changed = linesOf(git(work, 'diff', '--name-only', adopted, made));
  function hasExtra(file: string): boolean {
    const [ours, theirs] = [show(work, made, file), show(gitDir, release.commit, file)];
    return show(work, adopted, file).some((line) => !ours.includes(line) && theirs.includes(line));
  }
  const extra = changed.filter((file) => file && !CHANGELOG.test(file) && !LOCK.test(file) && hasExtra(file));
  const faults = [];
  if (missed.length > 0) faults.push(`files: ${[...new Set(missed)].join(' ')}`);
  if (extra.length > 0) faults.push(`extra: ${extra.join(' ')}`);
  if (!real.heading) return faults;
  const ours = show(work, made, real.heading.file).filter((line) => headingOf(release.version).test(line));
  if (ours.map(formOf).join() !== formOf(real.heading.text))
    faults.push(`heading: ${JSON.stringify(ours.join(' | '))} for ${JSON.stringify(real.heading.text)}`);
  return faults;
}

function releaseAgain(gitDir: string, work: string, release: Tag, real: RealRelease): string[] {
  const options = { cwd: work, env: ENV, encoding: 'utf8', timeout: 30_000 } as const;
  spawnSync(join(DIST, 'duat.js'), ['init'], options);
  git(work, 'add', '-A');
  git(work, 'commit', '-q', '--allow-empty', '-m', 'chore: adopt duat');
  const adopted = git(work, 'rev-parse', 'HEAD').trim();
  const cut = spawnSync(join(DIST, 'duat.js'), ['semver', 'cut', release.version], options);
  if (cut.status !== 0) return [`refused: ${linesOf(cut.stderr.trim()).at(-1)}`];
  return differences(gitDir, work, adopted, release, real);
}

/** The faults of each release that could be tried. */
function tryProject(gitDir: string): string[][] {
  const folder = resolve(gitDir).replace(/\/(repo|\.git)$|\.git$/, '');
  const project = basename(folder).replace(/.*\+/, '');
  const tags = readTags(gitDir);
  const prefix = tags.findLast((tag) => tag.version)?.prefix;
  const series = tags.filter((tag) => tag.version && tag.prefix === prefix);
  const byVersion = (a: Tag, b: Tag): number => a.version.localeCompare(b.version, 'en', { numeric: true });
  const results = [];
  for (const release of series.slice(1).slice(-RELEASES)) {
    const earlier = tags.filter((tag) => tag.time <= release.time && tag.commit !== release.commit);
    const lower = series.filter((tag) => earlier.includes(tag) && byVersion(tag, release) < 0);
    const previous = lower.sort(byVersion).at(-1);
    const real = previous && realRelease(gitDir, release, previous);
    const scratch = mkdtempSync(join(tmpdir(), 'rerelease-'));
    const work = join(scratch, project);
    const faults =
      real && checkOut(gitDir, work, real.base, earlier) ? releaseAgain(gitDir, work, release, real) : undefined;
    rmSync(scratch, { recursive: true, force: true });
    console.log(`${project} ${release.name}\t${faults ? faults.join('; ') || 'same' : 'not tried'}`);
    if (faults) results.push(faults);
  }
  return results;
}

const results = process.argv.slice(2).flatMap(tryProject);
console.log(`${results.filter((faults) => faults.length === 0).length} of ${results.length} are the same`);
