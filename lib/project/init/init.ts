// Writes a first duat.json from what the repository shows.
import { join, posix } from 'node:path';
import { ownerAndName } from '../../git/remote';
import type { Context } from '../../system/context';
import { DuatError, nameSome } from '../../system/errors';
import { displayPath, statOf } from '../../system/files/read';
import { realTarget, writeFiles } from '../../system/files/write';
import { readChanges } from '../../version/commit-message';
import { NoVersionError } from '../../version/errors';
import { VersionFile } from '../../version-files/file';
import { versionFilesIn } from '../../version-files/find';
import { holdsPlaceholder } from '../../version-files/manifests';
import { TagSeries } from '../../version/series';
import { componentPrefixOf, highestRelease } from '../../version/tags';
import { compareNumbers, formatVersion, prefixOf, type Version } from '../../version/version';
import { Choice } from '../resolve/choice';
import { listNames, type Component } from '../resolve/component';
import { resolveUnit, unitOf } from '../resolve/resolve';
import { FORMAT_VERSION, SETTINGS_FILE, SettingsError, type StoredSettings } from '../settings/settings';
import type { Unit } from '../unit';
import { asDeclared, foldersWithTags, nearFolders } from './components';

const RECENT_COMMITS = 50;

/** A setting, and why it was chosen. */
interface Proposal {
  key: keyof StoredSettings;
  value: unknown;
  reason: string;
}

interface HighestTag {
  name: string;
  /** All that comes before the version. */
  start: string;
  version: Version;
}

const filesAtRoot = ({ checkout }: Unit): VersionFile[] => versionFilesIn(checkout.snapshot, checkout.root());

/** The prefixes that the project's own tags may have. Any other is taken for a component's. */
async function ownPrefixes(unit: Unit, names: readonly string[]): Promise<string[]> {
  const prefixes = [...new Set(names.flatMap((name) => componentPrefixOf(name) ?? []))];
  if (prefixes.length === 1 && new TagSeries().read(names).length === 0) return prefixes;
  const remote = await unit.checkout.findRepository()?.remote();
  const ownName = (remote && ownerAndName(remote).name) ?? unit.module().name;
  return ['', ...prefixes.filter((prefix) => prefix.slice(0, -1) === ownName)];
}

/** The highest release, or else pre-release. */
async function findHighestTag(unit: Unit): Promise<HighestTag | undefined> {
  const names = unit.checkout.tagNames();
  const own = (): Version | undefined =>
    filesAtRoot(unit)
      .find((file) => !holdsPlaceholder(file))
      ?.firstVersion();
  const series = (await ownPrefixes(unit, names)).map((prefix) => new TagSeries(prefix).like(own));
  const tags = series.flatMap((each) => each.read(names).map((tag) => ({ ...tag, prefix: each.prefix })));
  const tag = highestRelease(tags);
  return tag && { name: tag.prefix + tag.name, start: tag.prefix + prefixOf(tag.name), version: tag };
}

/** The Helm charts that deploy this version of the application. */
function chartsOf(unit: Unit, version: Version): string[] {
  const root = unit.checkout.root();
  const deploysThisProject = (chart: string): boolean => {
    try {
      return VersionFile.open(unit.checkout.snapshot, { path: join(root, chart), key: 'appVersion' }).holds(version);
    } catch (error) {
      if (error instanceof DuatError) return false;
      throw error;
    }
  };
  const charts = ['', ...nearFolders(root)].map((folder) => posix.join(folder, 'Chart.yaml'));
  return charts
    .filter((chart) => statOf(join(root, chart)) && deploysThisProject(chart))
    .map((chart) => `${chart}#appVersion`);
}

/** The file that the tools take for the source. Where manifests disagree, the last tag may tell which is right. */
function findSource(unit: Unit, tag: HighestTag | undefined): VersionFile | undefined {
  try {
    return unit.versionFiles().source;
  } catch (error) {
    if (error instanceof NoVersionError) return undefined;
    const released = tag && filesAtRoot(unit).find((file) => file.holds(tag.version));
    if (released) return released;
    throw error;
  }
}

/** Files that list versions, of this project or of others. */
const LISTS_VERSIONS = /(?:^|\/)(?:change|history|news|vendor\/|go\.(?:mod|sum)$)|[.-]lock\b/i;

/** A program's source or a deployment may still repeat the version. */
async function tagsAlone(unit: Unit, tag: HighestTag | undefined): Promise<Proposal> {
  const version = tag && formatVersion(tag.version);
  const found = version ? await unit.checkout.repository().filesWithWord(version) : [];
  const repeating = found.filter((path) => !LISTS_VERSIONS.test(path));
  const reason =
    repeating.length > 0
      ? `no manifest holds a version, so the tags will\n    ${version} also stands in ${nameSome(repeating, 8)}; list those that should follow it`
      : 'no file holds a version, so the tags will';
  return { key: 'files', value: [], reason };
}

async function chooseFiles(unit: Unit, tag: HighestTag | undefined, warn: Context['warn']): Promise<Proposal> {
  const source = findSource(unit, tag);
  if (!source) return tagsAlone(unit, tag);
  const version = source.version();
  const agreeing = filesAtRoot(unit).filter((file) => file.holds(version));
  const names = new Set([source, ...agreeing].map((file) => file.nameFrom(unit.checkout.root())));
  if (tag && compareNumbers(version, tag.version) < 0)
    warn(
      `${source.name} holds ${formatVersion(version)}, which is below the tag ${tag.name}; if the tags hold the version, change "files" to []`,
    );
  const value = [...names, ...chartsOf(unit, version)];
  return { key: 'files', value, reason: `${value.length > 1 ? 'these hold' : 'this holds'} ${formatVersion(version)}` };
}

async function chooseCommit(unit: Unit): Promise<Proposal | undefined> {
  const recent = await unit.checkout.findRepository()?.withHistory((history) => history.newest(RECENT_COMMITS));
  const commits = recent?.filter(({ parents }) => parents.length < 2) ?? [];
  const typed = commits.filter(({ message }) => readChanges(message)[0]?.type);
  if (typed.length * 2 <= commits.length) return undefined;
  const reason = `${typed.length} of the last ${commits.length} commits are conventional`;
  return { key: 'commit', value: 'chore(release): {tag}', reason };
}

async function chooseForOne(unit: Unit, warn: Context['warn']): Promise<Proposal[]> {
  const tag = await findHighestTag(unit);
  const files = await chooseFiles(unit, tag, warn);
  return tag
    ? [files, { key: 'tag', value: `${tag.start}{version}`, reason: `the last release is ${tag.name}` }]
    : [files];
}

/** Gives the settings for versions and tags, and what to say where a workspace needs none. */
async function chooseVersions(
  unit: Unit,
  members: readonly Component[],
  warn: Context['warn'],
): Promise<{ proposals: Proposal[]; remark?: string }> {
  if (members.some(({ origin }) => origin === 'guessed')) {
    const reason = 'only their present version shows which members the tags without a name are for';
    return { proposals: [{ key: 'components', value: asDeclared(members, unit.checkout.root()), reason }] };
  }
  if (members.some(({ folder }) => folder !== unit.checkout.root()))
    return { proposals: [], remark: `no "components", as every run finds the workspace's: ${listNames(members)}` };

  // Tags that follow the root's version are the root's, even if a folder has their name.
  const ownFiles = filesAtRoot(unit);
  const tag = await findHighestTag(unit);
  const ownShape = tag && ownFiles.some((file) => file.holds(tag.version)) ? `${tag.start}{version}` : undefined;
  const folders = foldersWithTags(unit.checkout, ownShape);
  if (Object.keys(folders).length === 0) return { proposals: await chooseForOne(unit, warn) };
  const components: Proposal = {
    key: 'components',
    value: folders,
    reason: 'these folders have versions and tags of their own',
  };
  return { proposals: [...(ownFiles.length > 0 ? await chooseForOne(unit, warn) : []), components] };
}

function describeProposal({ key, value, reason }: Proposal): string {
  const shown = key === 'components' ? Object.keys(value as object).join(', ') : JSON.stringify(value);
  return `  "${key}": ${shown}, as ${reason}`;
}

/** Gives the lines that say what was written, and why. */
export async function writeSettings(context: Context): Promise<string[]> {
  const root = resolveUnit(context).checkout.root();
  const path = join(root, SETTINGS_FILE);
  const name = displayPath({ cwd: realTarget(context.cwd) }, path);
  if (statOf(path)) throw new SettingsError(`${name} exists already; edit it, or move it away first`);

  // The project's own warnings would advise running this very command.
  const choice = new Choice({ ...context, cwd: root, warn: context.debug }, {});
  const unit = unitOf(choice);
  const members = choice.hasMarker() ? [] : choice.components();
  const { proposals, remark } = await chooseVersions(unit, members, context.warn);
  const made = [...proposals, await chooseCommit(unit)].filter((each) => each !== undefined);
  const settings = { formatVersion: FORMAT_VERSION, ...Object.fromEntries(made.map(({ key, value }) => [key, value])) };
  writeFiles([{ path, bytes: Buffer.from(`${JSON.stringify(settings, null, 2)}\n`) }]);
  return [`wrote ${name}`, ...made.map(describeProposal), ...(remark ? [`  ${remark}`] : [])];
}
