// What each command does.
import { EXIT } from '../../lib/cli/command';
import { commaList } from '../../lib/cli/flags';
import { highestTag } from '../../lib/project/history/tags';
import * as versioning from '../../lib/project/versioning';
import { excerpt, UsageError } from '../../lib/system/errors';
import { formatTime } from '../../lib/system/time';
import { describeVersion } from '../../lib/version/describe';
import { isInReleaseRange, requireRange, satisfies } from '../../lib/version/range';
import { requireStamp } from '../../lib/version/stamp';
import { compareTags, readMajorTags } from '../../lib/version/tags';
import { formatVersion, requireVersion } from '../../lib/version/version';
import type { Job } from './job';

function report({ print, printData }: Job, { version, spelling, previous, changed }: versioning.Outcome): number {
  if (printData)
    printData({
      ...describeVersion(version),
      version: spelling,
      previous: previous && formatVersion(previous),
      changed,
    });
  else print(spelling);
  return EXIT.done;
}

function targets({ flags, unit }: Job): string[] {
  const files = commaList(flags.t);
  if (files.length === 0 && versioning.ownTargets(unit()).length === 0)
    throw new UsageError('name the target files with -t FILE,FILE, or under "files" in duat.json');
  return files;
}

const step =
  (name: versioning.Step) =>
  async (job: Job): Promise<number> =>
    report(job, await versioning.stepVersion(job.unit(), name, job.options));

/** How many arguments follow each command that takes any. */
export const ARGUMENTS: Record<string, number> = { set: 1, stamp: 1, cut: 1, satisfies: 2 };

export const ACTIONS: Record<string, (job: Job) => Promise<number>> = {
  extract: async (job) => report(job, await versioning.currentVersion(job.unit(), job.options)),
  major: step('major'),
  minor: step('minor'),
  patch: step('patch'),
  pre: step('pre'),
  prerelease: step('pre'),
  rc: step('rc'),
  releasecandidate: step('rc'),
  release: step('release'),
  next: step('next'),
  apply: async (job) => report(job, await versioning.applyVersion(job.unit(), targets(job), job.options)),
  async describe(job) {
    const { describeHead } = await import('../../lib/project/history/describe');
    return report(job, versioning.outcomeOf(await describeHead(job.unit()), job.options));
  },
  async build(job) {
    const { versionOfHead } = await import('../../lib/project/build');
    return report(job, versioning.outcomeOf(await versionOfHead(job.unit()), job.options));
  },
  cut: async (job) => (await import('./cut')).cutRelease(job),
  status: async (job) => (await import('./status')).showStatus(job),
  async changelog({ flags, unit, printData, write }) {
    const notes = await (await import('../../lib/changelog/notes')).changelogText(unit(), flags);
    if (printData) printData({ notes });
    else write(notes);
    return EXIT.done;
  },
  async satisfies(job) {
    const [, range, given] = job.args;
    if (range === undefined) throw new UsageError('satisfies needs a range, as in "semver satisfies ^1.2"');
    requireRange(range);
    const { version, spelling } =
      given === undefined
        ? await versioning.currentVersion(job.unit(), job.options)
        : versioning.outcomeOf(requireVersion(given), job.options);
    const fits = satisfies(version, range);
    if (job.printData) job.printData({ version: spelling, range, satisfies: fits });
    else if (fits) job.print(spelling);
    else job.context.tell(`${spelling} is outside ${range}`);
    return fits ? EXIT.done : EXIT.no;
  },
  async set(job) {
    if (job.args[1] === undefined) throw new UsageError('set needs a version, as in "semver set 1.2.3"');
    return report(job, await versioning.setVersion(job.unit(), job.args[1], job.options));
  },
  async check(job) {
    const files = targets(job);
    const { version, spelling } = await versioning.currentVersion(job.unit(), job.options);
    const stale = versioning.staleTargets(job.unit(), files, version);
    const lines = stale.map(
      ({ file, holds }) => `${file}: ${excerpt(holds.join(', '), 200) || 'empty'}, not ${spelling}`,
    );
    if (job.printData) job.printData({ version: spelling, stale });
    else job.print(...(stale.length > 0 ? lines : [spelling]));
    return stale.length > 0 ? EXIT.no : EXIT.done;
  },
  async stamp({ args: [, given], unit, options, print, printData }) {
    const version =
      given === undefined ? (await versioning.currentVersion(unit(), options)).version : requireVersion(given);
    const time = formatTime(requireStamp(version).seconds);
    if (printData) printData(describeVersion(version));
    else print(time);
    return EXIT.done;
  },
  async sort({ flags, unit, options, print, printData }) {
    if (flags.g) highestTag(unit());
    const series = unit().series();
    const all = unit().checkout.repository().tagNames();
    const tags = [...series.read(all), ...readMajorTags(series.shortNames(all))]
      .sort(compareTags)
      .filter((tag) => flags.rc || !tag.prerelease)
      .filter((tag) => options.range === undefined || isInReleaseRange(tag, options.range));
    const names = tags.map((tag) => versioning.outcomeOf(tag, options).spelling);
    if (printData) printData(names, 'versions');
    else if (names.length > 0) print(names.join('\n'));
    return EXIT.done;
  },
};
