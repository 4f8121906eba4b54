import { basename, join, resolve } from 'node:path';
import { VERBOSE } from '../../lib/cli/command';
import { DOTENV } from '../../lib/cli/data-output';
import { COMPONENT, isFolder, TAG_PREFIX, VERSION_FILES } from '../../lib/cli/project-flags';
import type { Context } from '../../lib/system/context';
import { statOf } from '../../lib/system/files/read';

const OWN_PROGRAM = /^(?:semver|duat)(?:-[a-z]+-[a-z\d]+)?(?:\.exe|\.js)?$/i;

/** Scripts set SEMVER_PATH to this program, or to the folder that it is installed in. That is no value for -path. */
function leadsToProgram(value: string, { cwd }: Context): boolean {
  const path = resolve(cwd, value);
  const stats = statOf(path);
  if (stats?.isDirectory()) return ['semver', 'semver.exe', 'duat'].some((name) => statOf(join(path, name))?.isFile());
  return OWN_PROGRAM.test(basename(path)) || ((stats?.mode ?? 0) & 0o111) !== 0;
}

export const flags = {
  f: VERSION_FILES,
  t: { value: 'FILES', help: 'the comma list of files for apply, check and cut', readsBareVariable: true },
  p: {
    value: 'PREFIX',
    help: 'put this before the version, usually v',
    readsBareVariable: true,
    fits: (text: string) => text === 'v',
  },
  g: { help: 'start from the highest git tag, not from the version file', readsBareVariable: true },
  rc: { help: 'let sort list pre-releases too', readsBareVariable: true },
  git: { value: 'DIR', help: 'a folder of the git repository', readsBareVariable: true, fits: isFolder },
  v: VERBOSE,
  json: { help: 'print the result as JSON' },
  dotenv: DOTENV,
  time: { value: 'TIME', help: "the stamp's time for pre, as Unix seconds or RFC 3339" },
  offline: { help: "let rc count only local tags, not origin's" },
  channel: { value: 'WORD', help: 'the word for rc and cut rc, such as beta; each has a count of its own' },
  component: COMPONENT,
  workspaces: { help: 'let cut release every component that has changes' },
  'tag-prefix': TAG_PREFIX,
  path: {
    value: 'DIR',
    repeats: true,
    fitsPrefixed: (value: string, context: Context) => !leadsToProgram(value, context),
    help: "count only commits that touch this; with -tag-prefix, the version file's folder",
  },
  range: { value: 'RANGE', help: 'refuse a new version outside this npm range; sort lists only those inside' },
  push: { help: 'let cut push the branch and the tag' },
  message: { value: 'TEXT', help: 'the message of cut\'s commit, in place of "Release {version}"' },
  changelog: { value: 'FILE', help: 'where cut puts the notes, in place of a CHANGELOG.md beside the version file' },
  template: { value: 'FILE', help: 'a Handlebars layout for the notes' },
  all: { help: 'let changelog list every release' },
  'dry-run': { help: 'print the result, but write nothing' },
} as const;
