// Works out a whole release, of one unit or of many, and refuses one that must not be made. Nothing is changed here.
import { join } from 'node:path';
import { changelogPath } from '../changelog/file';
import { notesWriter } from '../changelog/notes';
import { GitError } from '../git/errors';
import { inReleaseOrder, type NextRelease, type Planned } from '../plan/plan';
import { describeNothing } from '../plan/reasons';
import { parseStep } from '../plan/standing';
import { knownTags } from '../project/history/tags';
import { commitsForNotes } from '../project/history/unreleased';
import { planAloud, readStandings, type UnitStanding } from '../project/standings';
import { filesToWrite, type Unit } from '../project/unit';
import { requireChannel } from '../version/candidate';
import type { VersionFile } from '../version-files/file';
import { editsFor, openTargets, withCompanions } from '../version-files/update';
import { formatVersion } from '../version/version';
import { assemble, type Intent, type Transaction } from './assemble';
import { planCommands } from './commits/commands';
import { planDevelopment, type FilesOf } from './commits/development';
import type { Git } from './git';
import { messagesFor } from './commits/message';
import type { CutJob } from './options';
import { findDestination } from './remote/destination';
import { inspectRemote, requireFetched } from './remote/refs';
import { warnOfDependents, warnOfFilesLeftBehind, warnOfFirstReleases, warnOfZerosInFile } from './warnings';
import { refuseUnfinishedOperation, requireClean } from './working-tree';

/** There is nothing to release. */
export interface NoRelease {
  reason: string;
}

async function intentOf(planned: Planned<UnitStanding>, targets: readonly VersionFile[], job: CutJob): Promise<Intent> {
  const { standing, letter } = planned;
  const { unit, files } = standing;
  const { wanted, version, tag, problem } = planned.next as NextRelease;
  if (problem) throw problem;
  const spelling = letter + formatVersion(version);
  const edits = [...editsFor(files, wanted, letter).edits, { spelling, files: withCompanions(targets) }];

  warnOfFilesLeftBehind(standing, edits, job);
  warnOfZerosInFile(standing, version);
  if (!job.workspaces) warnOfDependents(standing, version);
  if (!job.workspaces && files.length > 0) unit.warnOfNearerVersion();
  // Among many releases, each gets a changelog even if it has had none.
  const newChangelog = job.workspaces ? join(unit.folder(), 'CHANGELOG.md') : undefined;
  const changelog = changelogPath(unit, job.changelog) ?? newChangelog;
  const updates = [...planned.updates].map(([name, to]) => ({ name, version: formatVersion(to) }));
  const { previous, commits } = await commitsForNotes(unit, standing, version);
  const since = previous && { version: formatVersion(previous), tag: standing.series.nameOf(previous) };
  return { standing, version, spelling, tag, edits, since, commits, updates, changelog };
}

/** The files of these units, each with the `-t` files. */
export const filesAmong = (units: readonly Unit[], job: CutJob): FilesOf => {
  const byName = new Map(units.map((unit) => [unit.name(), unit]));
  return (name) => {
    const unit = byName.get(name);
    if (!unit) throw new GitError(`the project no longer has ${name}`);
    return [...filesToWrite(unit), ...openTargets(unit.checkout.snapshot, job.targets ?? [])];
  };
};

/** `flags` are those that a second run must repeat, to finish this release. */
export async function prepare(
  git: Git,
  units: readonly Unit[],
  job: CutJob,
  flags: string[],
): Promise<Transaction | NoRelease> {
  const [first] = units as [Unit];
  const { checkout, context } = first;
  const request = { step: parseStep(job.step), channel: job.channel, letter: job.prefix, range: job.range };
  requireChannel(job.channel, job.step);
  const base = await git.idOf('HEAD');
  if (!base) throw new GitError('there is no commit to release yet');
  refuseUnfinishedOperation(git);

  const standings = await readStandings(units, request, job.workspaces);
  const targets = openTargets(checkout.snapshot, job.targets ?? []);
  const destination = job.push ? await findDestination(git) : undefined;
  const remote = destination ? await inspectRemote(git, destination) : new Map<string, string>();
  const asksRemote = job.step === 'rc' && !job.offline && !destination;
  const tagNames = [...(await knownTags(checkout, !asksRemote)), ...remote.keys()];
  const planned = planAloud(standings, request, tagNames);

  const involved = planned.filter(({ next, standing }) => next || !standing.isOptional);
  const written = withCompanions([...involved.flatMap(({ standing }) => standing.files), ...targets]);
  const uncommitted = await requireClean(git, written);
  for (const { standing } of involved) requireFetched(standing, remote);

  const released = inReleaseOrder(planned);
  if (released.length === 0) {
    const { standing, letter } = planned[0] as Planned;
    const ofAll = `none of the ${units.length} components has a change that raises its version`;
    return { reason: job.workspaces ? ofAll : describeNothing(standing, letter) };
  }
  const intents: Intent[] = [];
  for (const each of released) intents.push(await intentOf(each, targets, job));
  warnOfFirstReleases(context, released);

  const tags = intents.map(({ tag }) => tag);
  const { commit } = job.workspaces ? checkout.settings() : first.settings();
  const version = job.workspaces ? undefined : formatVersion((intents[0] as Intent).version);
  const { message, fallback } = messagesFor(job.message ?? commit, tags, version);
  const notes = await notesWriter(checkout, job.template);
  const parts = released.map(({ standing: { unit }, next, letter }) => ({
    unit,
    version: (next as NextRelease).version,
    letter,
  }));
  const commands = await planCommands(git, parts);
  const development = planDevelopment(git, parts, filesAmong(units, job), message);
  const facts = { request: job.step, flags, base, message, destination, commands, development };
  return { ...(await assemble(git, intents, notes, uncommitted, facts)), fallbackMessage: fallback };
}
