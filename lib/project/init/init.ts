// Writes a first duat.json from what the repository and its last releases show.
import { join } from 'node:path';
import type { Context } from '../../system/context';
import { nameSome } from '../../system/errors';
import { displayPath, statOf } from '../../system/files/read';
import { realTarget, writeFiles } from '../../system/files/write';
import type { VersionFile } from '../../version-files/file';
import type { FindEntry } from '../../version-files/found';
import type { TagSeries } from '../../version/series';
import { compareNumbers, formatVersion } from '../../version/version';
import { Choice } from '../resolve/choice';
import { listNames, type Component } from '../resolve/component';
import { resolveUnit, unitOf } from '../resolve/resolve';
import { FORMAT_VERSION, SETTINGS_FILE, SettingsError } from '../settings/settings';
import { filesToWrite, type Unit } from '../unit';
import { asDeclared, foldersWithTags } from './components';
import { developmentWordOf, learnChangelog, learnCommit, learnDevelopment, type Proposal } from './habits';
import { filesLeftOut, learnLines } from './lines';
import { filesAtRoot, findSeries, namesOf, pastReleases, type PastRelease } from './past';
import { filesBeside, findSource, isAbandoned } from './sources';

const MOST_NAMED = 30;

/** Settings, and what else the user should know. */
interface Findings {
  proposals: Proposal[];
  remarks: string[];
}

/** What the past releases add to the files that are known. */
interface Lessons extends Findings {
  entries: (string | FindEntry)[];
}

const pathOf = (entry: string | FindEntry): string => (typeof entry === 'string' ? entry : entry.path);

/** The first file is the source. A manifest or a program knows the version better than a document does. */
function rankOf(entry: string | FindEntry): number {
  if (typeof entry === 'string') return 0;
  const finds = [entry.find].flat().join();
  if (!/\{(?:version|patch)\}/.test(finds)) return 4;
  if (!finds.includes('{version}')) return 3;
  return /\.(?:md|mdx|rst|txt|adoc|html?|ya?ml|\d)$/i.test(entry.path) ? 2 : 1;
}

async function learn(
  unit: Unit,
  listed: readonly VersionFile[],
  past: readonly PastRelease[],
  others: readonly Component[] = [],
): Promise<Lessons> {
  const { checkout } = unit;
  const [source] = listed;
  const otherFolders = others.flatMap(({ folder }) => checkout.pathOf(folder) || []);
  const known = {
    checkout,
    files: [...listed],
    current: source?.version(),
    past,
    names: await namesOf(unit),
    otherFolders,
  };
  const entries = (await learnLines(known)).sort((a, b) => rankOf(a) - rankOf(b));
  const development = await learnDevelopment(checkout, source, past);
  const leftOut = await filesLeftOut(known);

  const remarks = [];
  const version = past[0]?.version ?? known.current;
  if (entries.length > 0)
    remarks.push(
      `the last releases also changed the version in ${nameSome(entries.map(pathOf), MOST_NAMED)}, so "files" has those`,
    );
  if (version && leftOut.length > 0)
    remarks.push(
      `${formatVersion(version)} also stands in ${nameSome(leftOut, MOST_NAMED)}; list those that should follow it`,
    );
  const word = development ? undefined : developmentWordOf(known.current);
  if (word) remarks.push(`to have each release followed by the next ${word} version, add "development": "${word}"`);
  return { entries, remarks, proposals: [learnChangelog(checkout, past) ?? [], development ?? []].flat() };
}

async function chooseForOne(unit: Unit, warn: Context['warn']): Promise<Findings> {
  const { checkout } = unit;
  const { series, top } = (await findSeries(unit)) ?? {};
  const found = await findSource(unit, top);
  const past = series ? await pastReleases(checkout, series, found?.firstVersion()) : [];
  const isStale = found !== undefined && (await isAbandoned(checkout, [found], past));
  const source = isStale ? undefined : found;
  const beside = source ? filesBeside(checkout, source) : new Map<string, VersionFile>();
  const { entries, proposals, remarks } = await learn(unit, [...beside.values()], past);
  if (isStale) remarks.push(`${found.name} is left out, as the last releases did not change its version`);
  const [newest = top] = past;
  if (source && newest && compareNumbers(source.version(), newest.version) < 0)
    warn(
      `${source.name} holds ${formatVersion(source.version())}, which is below the tag ${newest.name}; if the tags hold the version, change "files" to []`,
    );

  const value = [...beside.keys(), ...entries];
  const holding = source ? formatVersion(source.version()) : 'the version';
  const reason =
    value.length > 0
      ? `${value.length > 1 ? 'these hold' : 'this holds'} ${holding}`
      : 'no manifest holds a version, so the tags will';
  const tag = newest && {
    key: 'tag' as const,
    value: `${newest.start}{version}`,
    reason: `the last release is ${newest.name}`,
  };
  return { proposals: [{ key: 'files', value, reason }, ...(tag ? [tag] : []), ...proposals], remarks };
}

/** A workspace's members are found on every run. Only the one at its root may have more to write down. */
async function chooseForWorkspace(unit: Unit, members: readonly Component[]): Promise<Findings> {
  const { checkout } = unit;
  const root = checkout.root();
  const atRoot = members.find(({ folder }) => folder === root);
  const files = atRoot ? filesToWrite(unit) : [];
  const series: TagSeries | undefined = atRoot && unit.series();
  const past = series ? await pastReleases(checkout, series, files[0]?.firstVersion()) : [];
  const others = members.filter((member) => member !== atRoot);
  const { entries = [], proposals = [], remarks = [] } = atRoot ? await learn(unit, files, past, others) : {};
  const allFiles = [...(atRoot?.settings.files ?? []), ...entries];

  if (members.some(({ origin }) => origin === 'guessed')) {
    const value = asDeclared(members, root);
    const habits = Object.fromEntries(proposals.map((each) => [each.key, each.value]));
    if (atRoot) value[atRoot.name] = { ...value[atRoot.name], files: allFiles, ...habits };
    const reason = 'only their present version shows which members the tags without a name are for';
    return {
      proposals: [{ key: 'components', value, reason }],
      remarks: [...proposals.map(describeProposal), ...remarks],
    };
  }
  // Every member would take over the root's changelog and development version.
  const advice = proposals.map(({ key, value }) => `for the root package, "${key}" would be ${JSON.stringify(value)}`);
  const ofRoot: Proposal[] = [
    { key: 'files', value: allFiles, reason: "these hold the root package's version" },
    { key: 'tag', value: atRoot?.settings.tag, reason: "that is the root package's" },
  ];
  return {
    proposals: entries.length > 0 ? ofRoot : [],
    remarks: [`no "components", as every run finds the workspace's: ${listNames(members)}`, ...remarks, ...advice],
  };
}

async function chooseVersions(unit: Unit, members: readonly Component[], warn: Context['warn']): Promise<Findings> {
  const { checkout } = unit;
  if (members.some(({ folder, origin }) => origin === 'guessed' || folder !== checkout.root()))
    return chooseForWorkspace(unit, members);

  // Tags that follow the root's version are the root's, even if a folder has their name.
  const ownFiles = filesAtRoot(checkout);
  const top = (await findSeries(unit))?.top;
  const ownShape = top && ownFiles.some((file) => file.holds(top.version)) ? `${top.start}{version}` : undefined;
  const folders = foldersWithTags(checkout, ownShape);
  if (Object.keys(folders).length === 0) return chooseForOne(unit, warn);
  const { proposals = [], remarks = [] } = ownFiles.length > 0 ? await chooseForOne(unit, warn) : {};
  const reason = 'these folders have versions and tags of their own';
  return { proposals: [...proposals, { key: 'components', value: folders, reason }], remarks };
}

function describeProposal({ key, value, reason }: Proposal): string {
  if (key === 'components') return `"${key}": ${Object.keys(value as object).join(', ')}, as ${reason}`;
  const shown = key === 'files' ? (value as (string | FindEntry)[]).map(pathOf) : value;
  return `"${key}": ${JSON.stringify(shown)}, as ${reason}`;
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
  const { proposals, remarks } = await chooseVersions(unit, members, context.warn);
  const made = [proposals, (await learnCommit(unit.checkout)) ?? []].flat();
  const settings = { formatVersion: FORMAT_VERSION, ...Object.fromEntries(made.map(({ key, value }) => [key, value])) };
  writeFiles([
    {
      path,
      bytes: Buffer.from(`${JSON.stringify(settings, null, 2)}
`),
    },
  ]);
  return [`wrote ${name}`, ...[...made.map(describeProposal), ...remarks].map((line) => `  ${line}`)];
}
