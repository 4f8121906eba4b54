// The second commit of a release, which goes on to the next development version.
import type { Unit } from '../../project/unit';
import { DuatError } from '../../system/errors';
import { withLocks } from '../../system/files/lock';
import { writeFiles } from '../../system/files/write';
import type { VersionFile } from '../../version-files/file';
import { changesBytes, editsFor, rewritesOf, type Rewrite } from '../../version-files/update';
import { developmentAfter } from '../../version/development';
import { VersionError } from '../../version/errors';
import { Snapshot } from '../../version/snapshot';
import { formatVersion, prefixOf, requireVersion, type Version } from '../../version/version';
import { recordOf } from '../assemble';
import { commitStep } from './commit';
import type { Git } from '../git';
import { writeJournal, type Development, type Journal, type Step } from '../journal';
import { developmentMessage } from './message';
import { refuseUncommitted, withoutIgnored } from '../working-tree';

/** The files that get a unit's version, by its name. The source comes first. */
export type FilesOf = (name: string) => readonly VersionFile[];

type Opening = Development['versions'][number];

/** A unit's files, under the names that the journal has for them. */
function byPlace(git: Git, files: readonly VersionFile[]): Map<string, VersionFile> {
  const places = new Map<string, VersionFile>();
  for (const file of files) {
    let count = 0;
    while (places.has(`${git.pathOf(file.path)}#${count}`)) count++;
    places.set(`${git.pathOf(file.path)}#${count}`, file);
  }
  return places;
}

/** The journal says which files follow, because once all hold the release, none shows what it held before. */
function filesFor(git: Git, { name, places }: Opening, filesOf: FilesOf): VersionFile[] {
  const files = byPlace(git, filesOf(name));
  return places.map((place) => {
    const file = files.get(place);
    if (file) return file;
    throw new VersionError(`${place.replace(/#\d+$/, '')} is no longer among the version files; give -t as before`);
  });
}

function rewritesFor(git: Git, versions: readonly Opening[], filesOf: FilesOf, snapshot: Snapshot): Rewrite[] {
  const edits = versions.flatMap((opening) => {
    const files = filesFor(git, opening, filesOf).map((file) => file.reopen(snapshot));
    return editsFor(files, requireVersion(opening.spelling), prefixOf(opening.spelling)).edits;
  });
  return rewritesOf(edits).filter(changesBytes);
}

/** Undefined where no unit has both the setting and a file for it. Fails where a file cannot hold such a version. */
export function planDevelopment(
  git: Git,
  releases: readonly { unit: Unit; version: Version; letter: string }[],
  filesOf: FilesOf,
  releaseMessage: string,
): Development | undefined {
  try {
    const versions = releases.flatMap(({ unit, version, letter }) => {
      const word = unit.settings().development;
      if (!word) return [];
      // A text such as an install command goes on naming the release.
      const following = [...byPlace(git, filesOf(unit.name()))].filter(([, file]) => !file.origin.isReleaseOnly);
      const stored = following[0]?.[1].readBack(developmentAfter(version, word));
      if (!stored) return [];
      return { name: unit.name(), spelling: letter + formatVersion(stored), places: following.map(([place]) => place) };
    });
    if (versions.length === 0) return undefined;
    // This is only a trial, and its warnings come again when the files are written.
    rewritesFor(git, versions, filesOf, new Snapshot({ ...git.context, warn: () => undefined }));
    return { versions, message: developmentMessage(versions, releaseMessage) };
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    throw new VersionError(`${error.message}\nChange or remove "development" in duat.json.`, { cause: error });
  }
}

/** Writes and commits the development versions, on top of the release's commit. */
export async function commitDevelopment(git: Git, journal: Journal, filesOf: FilesOf): Promise<void> {
  const development = journal.development as Development;
  const snapshot = new Snapshot(git.context);
  const writes = rewritesFor(git, development.versions, filesOf, snapshot);
  const names = writes.map(({ path }) => git.pathOf(path));
  // The commit would take along whatever is staged, and whatever else has changed in these files.
  const unstaged = (await git.unstagedPaths()).filter((path) => names.includes(path));
  const staged = await git.list(['diff-index', '--cached', '--name-only', '-z', 'HEAD', '--']);
  refuseUncommitted([...new Set([...unstaged, ...staged])]);

  const committed = await withoutIgnored(git, names);
  const step: Step = {
    base: (await git.idOf('HEAD')) as string,
    // A hook may have refused the release's first message, and would then refuse one of that kind here too.
    message: developmentMessage(development.versions, journal.message),
    files: writes.map(recordOf),
    committed,
    index: await git.indexEntries(committed),
  };
  await withLocks(
    writes.map(({ path }) => path),
    () => {
      if (!snapshot.isCurrent()) throw new VersionError('a version file has changed during the release; cut it again');
      Object.assign(development, { step, message: step.message });
      writeJournal(git.repository, journal);
      writeFiles(writes);
    },
  );
  const isIntact = (): boolean =>
    development.versions.every((opening) =>
      filesFor(git, opening, filesOf)[0]?.reopen().holds(requireVersion(opening.spelling)),
    );
  await commitStep(git, journal, step, { isIntact });
}
