// What the help says of each command, and which flags each uses.
import { HELP, HELP_USAGE, type IdleFlags, type Invocation, type Subcommand } from '../../lib/cli/command';
import type { flags } from './flags';

type Flag = keyof typeof flags;

const SHARED: Flag[] = ['f', 'g', 'p', 'component', 'tag-prefix', 'git', 'json', 'dotenv', 'v'];
const BUMPING: Flag[] = ['range', 'dry-run', ...SHARED];

/** In a workspace member's folder, either of these selects the repository's tags in place of the member's. */
const CHOOSING_TAGS: Flag[] = ['f', 'g'];

export const commands: Record<string, Subcommand<Flag>> = {
  extract: {
    summary: 'print the version (the default)',
    flags: SHARED,
    examples: [
      ['semver', "print the project's version"],
      ['semver -dotenv >>"$GITHUB_OUTPUT"', 'hand it and its parts to later steps'],
    ],
  },
  'major, minor, patch': {
    summary: 'raise that part; patch on a pre-release only clears it',
    flags: BUMPING,
    examples: [
      ['semver patch', 'go from 1.2.3 to 1.2.4'],
      ['semver -f chart/Chart.yaml minor', 'raise the version of another file'],
    ],
  },
  'pre, prerelease': {
    summary: 'make it <version>-<branch>-<stamp>',
    flags: ['time', ...BUMPING],
    examples: [['semver pre', 'give this build a version of its own']],
  },
  'rc, releasecandidate': {
    summary: 'make it the next rc.N, counting tags',
    flags: ['channel', 'offline', ...BUMPING],
    examples: [['semver rc', 'go to 1.2.3-rc.2, after the tag 1.2.3-rc.1']],
  },
  release: {
    summary: 'drop the pre-release',
    flags: BUMPING,
    examples: [['semver release', 'go from 1.2.3-rc.2 to 1.2.3']],
  },
  next: {
    summary: 'raise the last release tag as the conventional commits since require',
    flags: ['path', ...BUMPING],
    examples: [['semver -dry-run next', 'see what would be released']],
  },
  build: {
    summary: "print HEAD's release, or else the next one with the branch and the commit's stamp; write nothing",
    flags: ['path', ...SHARED],
    examples: [['semver build', 'get the same version in every job at this commit']],
  },
  'set VERSION': {
    summary: 'write this version',
    flags: BUMPING,
    examples: [['semver set 2.0.0', 'write it, whatever the files hold now']],
  },
  'cut [STEP|VERSION]': {
    summary: 'write, commit and tag a release; STEP is next (the default), major, minor, patch, rc or release',
    flags: ['push', 'workspaces', 't', 'message', 'changelog', 'template', 'path', 'channel', 'offline', ...BUMPING],
    examples: [
      ['semver -dry-run cut', 'see the plan and the notes'],
      ['semver -push cut', 'release what the commits since the last tag call for'],
      ['semver cut 2.0.0', 'release this version'],
      ['semver -workspaces cut', 'release every component that has changes'],
    ],
  },
  status: {
    summary: 'show each component, its version, what it would release and why',
    flags: ['component', 'git', 'json', 'dotenv', 'v'],
    // A project without components goes by the first four.
    unlistedFlags: ['f', 'g', 'tag-prefix', 'path', 'workspaces'],
    examples: [['semver -json status', "give the list to a CI job's matrix"]],
  },
  changelog: {
    summary: 'print the notes since the last release, or those of the release at HEAD',
    flags: ['all', 'changelog', 'template', 'path', 'f', 'component', 'tag-prefix', 'git', 'json', 'dotenv', 'v'],
    unlistedFlags: CHOOSING_TAGS,
    examples: [['semver -all changelog >CHANGELOG.md', 'write a first changelog from the whole history']],
  },
  'satisfies RANGE [VERSION]': {
    summary: 'exit 3 if the version is outside this npm range',
    flags: SHARED,
    examples: [["semver satisfies '^1.2'", 'stop a job that is on the wrong line']],
  },
  apply: {
    summary: "copy the version into the project's files and the -t files",
    flags: ['t', 'dry-run', ...SHARED],
    examples: [['semver -t package.json,Chart.yaml apply', 'copy the version into manifests']],
  },
  check: {
    summary: "exit 3 if one of the project's files or a -t file holds another version",
    flags: ['t', ...SHARED],
    examples: [['semver check', 'make sure that the files of duat.json agree']],
  },
  sort: {
    summary: 'list the version tags, lowest first',
    flags: ['rc', 'range', 'p', 'component', 'tag-prefix', 'git', 'json', 'dotenv', 'v'],
    unlistedFlags: CHOOSING_TAGS,
    examples: [['semver -range 1.x sort', 'list the releases of one line']],
  },
  describe: {
    summary: 'print the nearest version tag, plus +<commits since>.<commit>',
    flags: ['path', 'p', 'component', 'tag-prefix', 'git', 'json', 'dotenv', 'v'],
    unlistedFlags: CHOOSING_TAGS,
    examples: [['semver describe', 'print something like 1.2.3+4.0c5f3a1e']],
  },
  'stamp [VERSION]': {
    summary: "print the time of a pre-release's stamp",
    flags: ['f', 'g', 'component', 'tag-prefix', 'git', 'json', 'dotenv', 'v'],
    examples: [['semver stamp 1.2.3-main-aaaagjecpnf', 'see when that build was made']],
  },
  [HELP_USAGE]: HELP,
};

export function idleFlags(line: Pick<Invocation<typeof flags>, 'flags' | 'args'>): IdleFlags<Flag>[] {
  const [name, first, second] = line.args;
  const isCandidate = first === 'rc' || first === 'releasecandidate';
  const hasVersion = (name === 'stamp' && first !== undefined) || (name === 'satisfies' && second !== undefined);
  const writesNotesAnew = name === 'changelog' && (line.flags.all || Boolean(line.flags.template));
  return [
    { when: name === 'cut' && !isCandidate, flags: ['offline'], reason: 'by cut, except in "cut rc"' },
    { when: hasVersion, flags: ['f', 'g', 'tag-prefix'], reason: `when ${name} is given a version` },
    { when: writesNotesAnew, flags: ['changelog'], reason: 'with -all or -template' },
  ];
}
