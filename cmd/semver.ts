import { asJson, chooseCommand, defineCommand, EXIT, refuseExtra, VERBOSE, type Invocation } from '../lib/cli/command';
import { commaList } from '../lib/cli/flags';
import { isFolder, TAG_PREFIX, VERSION_FILES } from '../lib/cli/project-flags';
import { Project } from '../lib/project/project';
import { describeHead } from '../lib/project/releases';
import { highestTag, localTags } from '../lib/project/tags';
import * as versioning from '../lib/project/versioning';
import { excerpt, UsageError } from '../lib/system/errors';
import { formatTime } from '../lib/system/time';
import { describeVersion } from '../lib/version/describe';
import { isInReleaseRange, requireRange, satisfies } from '../lib/version/range';
import { parseStampTime, requireStamp } from '../lib/version/stamp';
import { compareTags, readSeriesTags, readTags } from '../lib/version/tags';
import { formatVersion, requireVersion } from '../lib/version/version';

const flags = {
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
  git: { value: 'DIR', default: '.', help: 'a folder of the git repository', readsBareVariable: true, fits: isFolder },
  v: VERBOSE,
  json: { help: 'print the result as JSON' },
  time: { value: 'TIME', help: "the stamp's time for pre, as Unix seconds or RFC 3339" },
  offline: { help: "let rc count only local tags, not origin's" },
  'tag-prefix': TAG_PREFIX,
  path: {
    value: 'DIR',
    repeats: true,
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
    if (job.flags.t) job.context.debug('-t is left alone: only apply, check and cut use it');
    return report(job, await versioning.stepVersion(job.project, name, job.options));
  };

async function cutRelease({
  args: [, request = 'next'],
  flags,
  project,
  options,
  context,
  print,
}: Job): Promise<number> {
  const { cut } = await import('../lib/cut/cut');
  const { changelog, template, message, push } = flags;
  const settings = { ...options, changelog, template, message, push, targets: commaList(flags.t) };
  const { spelling, previous, changed, tag, commit, notes, steps } = await cut(project, request, settings);
  if (tag === undefined) {
    context.say(
      `nothing to release: no commit since ${spelling} is a feature, a fix or a break; "semver cut patch" releases anyway`,
    );
    return EXIT.no;
  }
  if (options.dryRun)
    context.say([`the plan for ${spelling}:`, ...steps.map((line) => `  ${line}`), '', notes.trimEnd()].join('\n'));
  else for (const line of steps) context.tell(`done: ${line}`);
  const parts = describeVersion(requireVersion(spelling));
  print(
    flags.json ? asJson({ ...parts, version: spelling, previous, changed, tag, commit: commit ?? null }) : spelling,
  );
  return EXIT.done;
}

/** How many arguments follow each command that takes any. */
const ARGUMENTS: Record<string, number> = { set: 1, stamp: 1, cut: 1, satisfies: 2 };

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
  describe: async (job) => report(job, versioning.outcomeOf(await describeHead(job.project), job.options)),
  cut: cutRelease,
  async changelog({ flags, project, print, write }) {
    const notes = await (await import('../lib/changelog/notes')).changelogText(project, flags);
    if (flags.json) print(asJson({ notes }));
    else write(notes);
    return EXIT.done;
  },
  async satisfies(job) {
    const [, range, given] = job.args;
    if (range === undefined) throw new UsageError('satisfies needs a range, as in "semver satisfies ^1.2"');
    requireRange(range);
    const { version, spelling } =
      given === undefined
        ? await versioning.currentVersion(job.project, job.options)
        : versioning.outcomeOf(requireVersion(given), job.options);
    const fits = satisfies(version, range);
    if (job.flags.json) job.print(asJson({ version: spelling, range, satisfies: fits }));
    else if (fits) job.print(spelling);
    else job.context.tell(`${spelling} is outside ${range}`);
    return fits ? EXIT.done : EXIT.no;
  },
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
    if (flags.g) await highestTag(project);
    const all = await localTags(project);
    const tags = [...readTags(all), ...readSeriesTags(all)]
      .sort(compareTags)
      .filter((tag) => flags.rc || !tag.prerelease)
      .filter((tag) => options.range === undefined || isInReleaseRange(tag, options.range));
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
    'cut [STEP|VERSION]':
      'write, commit and tag a release; STEP is next (the default), major, minor, patch, rc or release',
    changelog: 'print the notes since the last release, or those of the release at HEAD',
    'satisfies RANGE [VERSION]': 'exit 3 if the version is outside this npm range',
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
    ['semver -push cut', 'release what the commits since the last tag call for'],
    ['semver -f api/VERSION -tag-prefix api/ cut', 'release one component of a monorepo'],
  ],
  run(invocation) {
    const { flags, args, context } = invocation;
    const [name = 'extract'] = args;
    const action = chooseCommand(ACTIONS, name);
    refuseExtra(args.slice(1 + (ARGUMENTS[name] ?? 0)));
    const time = flags.time === undefined ? undefined : parseStampTime(flags.time);
    const range = flags.range === undefined ? undefined : requireRange(flags.range);
    const options = {
      fromTags: flags.g,
      prefix: flags.p,
      time,
      range,
      offline: flags.offline,
      dryRun: flags['dry-run'],
    };
    const project = new Project(context, {
      module: flags.git,
      versionFiles: commaList(flags.f),
      nearestFirst: true,
      tagPrefix: flags['tag-prefix'],
      paths: flags.path,
    });
    return action({ ...invocation, project, options });
  },
});
