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
import { componentPrefixOf, highestRelease, readTags, withoutPrefix } from '../../version/tags';
import { compareNumbers, formatVersion, prefixOf, type Version } from '../../version/version';
import { listNames } from '../components/component';
import { Project } from '../project';
import { hasMarker, versionFilesIn } from '../version-files';
import { asDeclared, foldersWithTags, nearFolders } from './init-components';
import { FORMAT_VERSION, SETTINGS_FILE, SettingsError, type StoredSettings } from './settings';

const RECENT_COMMITS = 50;

/** A setting, and why it was chosen. */
interface Choice {
  key: keyof StoredSettings;
  value: unknown;
  reason: string;
}

interface LastTag {
  name: string;
  /** All that comes before the version. */
  start: string;
  version: Version;
}

/** The prefixes that the project's own tags may have. Any other is taken for a component's. */
async function ownPrefixes(project: Project, names: readonly string[]): Promise<string[]> {
  const prefixes = [...new Set(names.flatMap((name) => componentPrefixOf(name) ?? []))];
  if (prefixes.length === 1 && readTags(names).length === 0) return prefixes;
  const remote = await project.findRepository()?.remote();
  const ownName = (remote && ownerAndName(remote).name) ?? project.module;
  return ['', ...prefixes.filter((prefix) => prefix.slice(0, -1) === ownName)];
}

/** The highest release, or else pre-release. */
async function findLastTag(project: Project): Promise<LastTag | undefined> {
  const names = (await project.findRepository()?.tagNames()) ?? [];
  const tags = (await ownPrefixes(project, names)).flatMap((prefix) =>
    readTags(withoutPrefix(names, prefix)).map((tag) => ({ ...tag, prefix })),
  );
  const tag = highestRelease(tags);
  return tag && { name: tag.prefix + tag.name, start: tag.prefix + prefixOf(tag.name), version: tag };
}

/** The Helm charts that deploy this version of the application. */
function chartsOf(project: Project, version: Version): string[] {
  const root = project.root();
  const deploysThisProject = (chart: string): boolean => {
    try {
      return VersionFile.open(project.snapshot, { path: join(root, chart), key: 'appVersion' }).holds(version);
    } catch (error) {
      if (error instanceof DuatError) return false;
      throw error;
    }
  };
  const charts = ['', ...nearFolders(root)].map((way) => posix.join(way, 'Chart.yaml'));
  return charts
    .filter((chart) => statOf(join(root, chart)) && deploysThisProject(chart))
    .map((chart) => `${chart}#appVersion`);
}

/** The file that the tools take for the source. Where manifests disagree, the last tag may tell which is right. */
function findSource(project: Project, tag: LastTag | undefined): VersionFile | undefined {
  try {
    return project.versionFiles().source;
  } catch (error) {
    if (error instanceof NoVersionError) return undefined;
    const released = tag && [...versionFilesIn(project, project.root())].find((file) => file.holds(tag.version));
    if (released) return released;
    throw error;
  }
}

/** Files that list versions, of this project or of others. */
const LISTS_VERSIONS = /(?:^|\/)(?:change|history|news|vendor\/|go\.(?:mod|sum)$)|[.-]lock\b/i;

/** A program's source or a deployment may still repeat the version. */
async function tagsAlone(project: Project, tag: LastTag | undefined): Promise<Choice> {
  const version = tag && formatVersion(tag.version);
  const found = version ? await project.repository().filesWithWord(version) : [];
  const repeating = found.filter((path) => !LISTS_VERSIONS.test(path));
  const reason =
    repeating.length > 0
      ? `no manifest holds a version, so the tags will\n    ${version} also stands in ${nameSome(repeating, 8)}; list those that should follow it`
      : 'no file holds a version, so the tags will';
  return { key: 'files', value: [], reason };
}

async function chooseFiles(project: Project, tag: LastTag | undefined, warn: Context['warn']): Promise<Choice> {
  const source = findSource(project, tag);
  if (!source) return tagsAlone(project, tag);
  const version = source.version();
  const agreeing = [...versionFilesIn(project, project.root())].filter((file) => file.holds(version));
  const names = new Set([source, ...agreeing].map((file) => file.nameFrom(project.root())));
  if (tag && compareNumbers(version, tag.version) < 0)
    warn(
      `${source.name} holds ${formatVersion(version)}, which is below the tag ${tag.name}; if the tags hold the version, change "files" to []`,
    );
  const value = [...names, ...chartsOf(project, version)];
  return { key: 'files', value, reason: `${value.length > 1 ? 'these hold' : 'this holds'} ${formatVersion(version)}` };
}

async function chooseCommit(project: Project): Promise<Choice | undefined> {
  const recent = await project.findRepository()?.withHistory((history) => history.newest(RECENT_COMMITS));
  const commits = recent?.filter(({ parents }) => parents.length < 2) ?? [];
  const typed = commits.filter(({ message }) => readChanges(message)[0]?.type);
  if (typed.length * 2 <= commits.length) return undefined;
  const reason = `${typed.length} of the last ${commits.length} commits are conventional`;
  return { key: 'commit', value: 'chore(release): {tag}', reason };
}

async function chooseForOne(project: Project, warn: Context['warn']): Promise<Choice[]> {
  const tag = await findLastTag(project);
  const files = await chooseFiles(project, tag, warn);
  return tag
    ? [files, { key: 'tag', value: `${tag.start}{version}`, reason: `the last release is ${tag.name}` }]
    : [files];
}

/** Gives the settings for versions and tags, and what to say where a workspace needs none. */
async function chooseVersions(
  project: Project,
  warn: Context['warn'],
): Promise<{ choices: Choice[]; remark?: string }> {
  const members = hasMarker(project) ? [] : project.checkout.components();
  if (members.some(({ origin }) => origin === 'guessed')) {
    const reason = 'only their present version shows which members the tags without a name are for';
    return { choices: [{ key: 'components', value: asDeclared(members, project.root()), reason }] };
  }
  if (members.some(({ folder }) => folder !== project.root()))
    return { choices: [], remark: `no "components", as every run finds the workspace's: ${listNames(members)}` };

  // Tags that follow the root's version are the root's, even if a folder has their name.
  const ownFiles = [...versionFilesIn(project, project.root())];
  const last = await findLastTag(project);
  const ownShape = last && ownFiles.some((file) => file.holds(last.version)) ? `${last.start}{version}` : undefined;
  const folders = foldersWithTags(project, ownShape);
  if (Object.keys(folders).length === 0) return { choices: await chooseForOne(project, warn) };
  const components: Choice = {
    key: 'components',
    value: folders,
    reason: 'these folders have versions and tags of their own',
  };
  return { choices: [...(ownFiles.length > 0 ? await chooseForOne(project, warn) : []), components] };
}

function describeChoice({ key, value, reason }: Choice): string {
  const shown = key === 'components' ? Object.keys(value as object).join(', ') : JSON.stringify(value);
  return `  "${key}": ${shown}, as ${reason}`;
}

/** Gives the lines that say what was written, and why. */
export async function writeSettings(context: Context): Promise<string[]> {
  const root = new Project(context).root();
  const path = join(root, SETTINGS_FILE);
  const name = displayPath({ cwd: realTarget(context.cwd) }, path);
  if (statOf(path)) throw new SettingsError(`${name} exists already; edit it, or move it away first`);

  // The project's own warnings would advise running this very command.
  const project = new Project({ ...context, cwd: root, warn: context.debug });
  const { choices, remark } = await chooseVersions(project, context.warn);
  const made = [...choices, await chooseCommit(project)].filter((choice) => choice !== undefined);
  const settings = { formatVersion: FORMAT_VERSION, ...Object.fromEntries(made.map(({ key, value }) => [key, value])) };
  writeFiles([{ path, bytes: Buffer.from(`${JSON.stringify(settings, null, 2)}\n`) }]);
  return [`wrote ${name}`, ...made.map(describeChoice), ...(remark ? [`  ${remark}`] : [])];
}
