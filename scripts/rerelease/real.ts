// What a project's maintainers really did for a release.
import { execFileSync, spawnSync } from 'node:child_process';
import { escapeRegExp } from '../../lib/system/regexp';

export const CHANGELOG = /(^|\/)(change|history|news|release)[^/]*$/i;
const NOT_RELEASED_BY_HAND = /(^|\/)(vendor|node_modules|dist|versioned_docs|testdata|fixtures)\/|\.(map|min\.js)$/;
const MOST_COMMITS_OF_A_RELEASE = 30;

export const ENV = {
  ...process.env,
  SEMVER_OFFLINE: 'true',
  AWS_EC2_METADATA_DISABLED: 'true',
  GIT_ALLOW_PROTOCOL: 'file',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

const OPTIONS = { env: ENV, encoding: 'utf8', maxBuffer: 1 << 28 } as const;

export const git = (cwd: string, ...args: string[]): string =>
  execFileSync('git', args, { ...OPTIONS, cwd, stdio: ['ignore', 'pipe', 'ignore'] });

export const linesOf = (text: string): string[] => text.split(/\r?\n/);

/** A file's lines at a commit. None where it is missing. */
export const show = (cwd: string, commit: string, file: string): string[] =>
  linesOf(spawnSync('git', ['show', `${commit}:${file}`], { ...OPTIONS, cwd }).stdout);

const whole = (version: string): string => `(?<![0-9.])${escapeRegExp(version)}(?![0-9]|\\.[0-9])`;

export const headingOf = (version: string): RegExp =>
  new RegExp(`^(#+ *)?([A-Za-z]+ )?\\[?[vV]?${whole(version)}(?!\\]:)`);

export interface Line {
  file: string;
  text: string;
}

function linesWith(gitDir: string, commit: string, version: string): Line[] {
  const { stdout } = spawnSync('git', ['grep', '-IzP', whole(version), commit], { ...OPTIONS, cwd: gitDir });
  return linesOf(stdout)
    .filter(Boolean)
    .map((row) => {
      const [file = '', text = ''] = row.slice(commit.length + 1).split('\0');
      return { file, text };
    });
}

export interface Tag {
  name: string;
  object: string;
  commit: string;
  time: number;
  prefix?: string;
  /** Empty for a tag that is no release. */
  version: string;
}

/** The oldest first. */
export function readTags(gitDir: string): Tag[] {
  const ofCommit =
    '%(if)%(*objectname)%(then)%(*objectname) %(*committerdate:unix)%(else)%(objectname) %(committerdate:unix)%(end)';
  const listing = git(gitDir, 'for-each-ref', 'refs/tags', `--format=%(refname:strip=2) %(objectname) ${ofCommit}`);
  const tags = linesOf(listing).map((row) => {
    const [name = '', object = '', commit = '', time] = row.split(' ');
    const [, prefix, version = ''] = /^(\D*)(\d+\.\d+\.\d+)$/.exec(name) ?? [];
    return { name, object, commit, time: Number(time), prefix, version };
  });
  return tags.filter(({ time }) => time).sort((a, b) => a.time - b.time);
}

export interface RealRelease {
  /** The commit before the maintainers began. */
  base: string;
  /** The lines in which they replaced the previous version by this one. */
  lines: Line[];
  heading?: Line;
}

/** Undefined where the version was written long before its tag. */
export function realRelease(gitDir: string, release: Tag, previous: Tag): RealRelease | undefined {
  const oldLinesAt = ({ commit }: Tag): Set<string> =>
    new Set(linesWith(gitDir, commit, previous.version).map(({ file, text }) => `${file}\0${text}`));
  const [before, kept] = [oldLinesAt(previous), oldLinesAt(release)];
  function replacesOld({ file, text }: Line): boolean {
    const old = `${file}\0${text.replaceAll(release.version, previous.version)}`;
    return before.has(old) && !kept.has(old);
  }
  const all = linesWith(gitDir, release.commit, release.version);
  const found = all.filter(({ file, text }) => text.length < 400 && !NOT_RELEASED_BY_HAND.test(file));
  const lines = found.filter((line) => !CHANGELOG.test(line.file) && replacesOld(line));
  const isHeading = ({ file, text }: Line): boolean =>
    CHANGELOG.test(file) && !file.includes('/') && headingOf(release.version).test(text);
  const heading = found.find(isHeading);

  const written = heading ? [...lines, heading] : lines;
  const hasAny = (commit: string): boolean =>
    written.some(({ file, text }) => show(gitDir, commit, file).includes(text));
  let base = release.commit;
  for (let steps = 0; steps < MOST_COMMITS_OF_A_RELEASE && hasAny(base); steps++)
    base = git(gitDir, 'rev-parse', `${base}^`).trim();
  return hasAny(base) ? undefined : { base, lines, heading };
}
