import { asJson, chooseCommand, defineCommand, EXIT, refuseExtra, VERBOSE, type Invocation } from '../lib/cli/command';
import { commaList } from '../lib/cli/flags';
import { isFolder, VERSION_FILES } from '../lib/cli/project-flags';
import { Project } from '../lib/project/project';
import { describeHead, highestTag } from '../lib/project/tags';
import * as versioning from '../lib/project/versioning';
import { excerpt, UsageError } from '../lib/system/errors';
import { formatTime } from '../lib/system/time';
import { describeVersion } from '../lib/version/describe';
import { parseStampTime, requireStamp } from '../lib/version/stamp';
import { formatVersion, requireVersion, sortTags } from '../lib/version/version';

const flags = {
  f: VERSION_FILES,
  t: { value: 'FILES', help: 'the comma list of files for apply and check', original: true },
  p: {
    value: 'PREFIX',
    help: 'put this before the version, usually v',
    original: true,
    fits: (text: string) => text === 'v',
  },
  g: { help: 'start from the highest git tag, not from the version file', original: true },
  rc: { help: 'let sort list pre-releases too', original: true },
  git: { value: 'DIR', default: '.', help: 'a folder of the git repository', original: true, fits: isFolder },
  v: VERBOSE,
  json: { help: 'print the result as JSON' },
  time: { value: 'TIME', help: "the stamp's time for pre, as Unix seconds or RFC 3339" },
  offline: { help: "let rc count only local tags, not origin's" },
  'dry-run': { help: 'print the result, but write nothing' },
} as const;

interface Job extends Invocation<typeof flags> {
  project: Project;
  options: versioning.VersioningOptions;
}

function report({ flags, print }: Job, { version, spelling, previous, changed }: versioning.Outcome): number {
  if (!flags.json) print(spelling);
  else
    print(
      asJson({
        ...describeVersion(version),
        version: spelling,
        previous: previous && formatVersion(previous),
        changed,
      }),
    );
  return EXIT.done;
}

function targets({ flags }: Job): string[] {
  const files = commaList(flags.t);
  if (files.length === 0) throw new UsageError('name the target files with -t FILE,FILE');
  return files;
}

const step =
  (name: versioning.Step) =>
  async (job: Job): Promise<number> => {
    if (job.flags.t) job.context.debug('-t is left alone: only apply and check use it');
    return report(job, await versioning.stepVersion(job.project, name, job.options));
  };

const ACTIONS: Record<string, (job: Job) => Promise<number>> = {
  extract: async (job) => report(job, await versioning.currentVersion(job.project, job.options)),
  major: step('major'),
  minor: step('minor'),
  patch: step('patch'),
  pre: step('pre'),
  prerelease: step('pre'),
  rc: step('rc'),
  releasecandidate: step('rc'),
  release: step('release'),
  next: step('next'),
  apply: async (job) => report(job, await versioning.applyVersion(job.project, targets(job), job.options)),
  describe: async (job) => report(job, versioning.outcomeOf(await describeHead(job.project.repository()), job.options)),
  async set(job) {
    if (job.args[1] === undefined) throw new UsageError('set needs a version, as in "semver set 1.2.3"');
    return report(job, await versioning.setVersion(job.project, requireVersion(job.args[1]), job.options));
  },
  async check(job) {
    const files = targets(job);
    const { version, spelling } = await versioning.currentVersion(job.project, job.options);
    const stale = versioning.staleTargets(job.project, files, version);
    const lines = stale.map(
      ({ file, holds }) => `${file}: ${excerpt(holds.join(', '), 200) || 'empty'}, not ${spelling}`,
    );
    if (job.flags.json) job.print(asJson({ version: spelling, stale }));
    else job.print(...(stale.length > 0 ? lines : [spelling]));
    return stale.length > 0 ? EXIT.no : EXIT.done;
  },
  async stamp({ args: [, given], flags, project, options, print }) {
    const version =
      given === undefined ? (await versioning.currentVersion(project, options)).version : requireVersion(given);
    const time = formatTime(requireStamp(version).seconds);
    print(flags.json ? asJson(describeVersion(version)) : time);
    return EXIT.done;
  },
  async sort({ flags, project, options, print }) {
    if (flags.g) await highestTag(project.repository());
    const tags = sortTags(await project.repository().tagNames()).filter((tag) => flags.rc || !tag.prerelease);
    const names = tags.map((tag) => versioning.outcomeOf(tag, options).spelling);
    if (names.length > 0 || flags.json) print(flags.json ? asJson(names) : names.join('\n'));
    return EXIT.done;
  },
};

export default defineCommand({
  name: 'semver',
  summary: "keeps a project's version in its README or another version file",
  usage: '[flags] [command]',
  commands: {
    extract: 'print the version (the default)',
    'major, minor, patch': 'raise that part; patch on a pre-release only clears it',
    'pre, prerelease': 'make it <version>-<branch>-<stamp>',
    'rc, releasecandidate': 'make it the next rc.N, counting tags',
    release: 'drop the pre-release',
    next: 'raise the last release tag as the conventional commits since require',
    'set VERSION': 'write this version',
    apply: 'copy the version into the -t files',
    check: 'exit 3 if a -t file holds another version',
    sort: 'list the version tags, lowest first',
    describe: 'print the nearest version tag, plus +<commits since>.<commit>',
    'stamp [VERSION]': "print the time of a pre-release's stamp",
  },
  flags,
  examples: [
    ['semver patch', 'go from 1.2.3 to 1.2.4, in the README'],
    ['semver pre', 'give this build a version of its own'],
    ['semver -t package.json,Chart.yaml apply', 'copy the version into manifests'],
  ],
  run(invocation) {
    const { flags, args, context } = invocation;
    const [name = 'extract'] = args;
    const action = chooseCommand(ACTIONS, name);
    refuseExtra(args.slice(name === 'set' || name === 'stamp' ? 2 : 1));
    const time = flags.time === undefined ? undefined : parseStampTime(flags.time);
    const options = { fromTags: flags.g, prefix: flags.p, time, offline: flags.offline, dryRun: flags['dry-run'] };
    const project = new Project(context, { module: flags.git, versionFiles: commaList(flags.f), nearestFirst: true });
    return action({ ...invocation, project, options });
  },
});
