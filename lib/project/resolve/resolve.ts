// Turns flags, duat.json and what the repository shows into units. No other code weighs these against one another.
import { basename, resolve } from 'node:path';
import type { Context } from '../../system/context';
import { DuatError } from '../../system/errors';
import { realTarget } from '../../system/files/write';
import { lazy } from '../../system/lazy';
import { NoVersionError, UnsettledVersionError } from '../../version/errors';
import { TagSeries } from '../../version/series';
import { highest, isDateOrBuild } from '../../version/tags';
import { compareNumbers, NO_RELEASE, prefixOf, type Version } from '../../version/version';
import type { Unit, VersionFiles } from '../unit';
import { Choice, type Selection } from './choice';
import type { Component } from './component';
import { searchForFiles, warnOfNearerVersion } from './version-files';

const scopes = (): typeof import('./scope') => require('./scope') as typeof import('./scope');

/** Warns if the user named a file and no version is found in it. */
function unlessMissing(choice: Choice, find: () => VersionFiles): VersionFiles | undefined {
  const { context } = choice;
  try {
    return find();
  } catch (error) {
    if (error instanceof UnsettledVersionError) context.warn(error.message);
    else if (!(error instanceof NoVersionError)) throw error;
    else if (choice.goesByTags() && choice.named.length > 0)
      context.warn(`no version file is written: ${error.message}`);
    else context.debug(error.message);
    return undefined;
  }
}

/** A version that shows whether dated tags are the unit's releases: its file's, or that of a tag in its own shape. */
function sampleVersion(choice: Choice, find: () => VersionFiles): Version | undefined {
  const series = choice.spelledSeries();
  const tags = series.read(choice.checkout.tagNames());
  // Where tags hold the version and all of them are dates, a file can only be out of date.
  if (choice.goesByTags() && tags.every(isDateOrBuild)) return undefined;
  try {
    const inFile = find().source.firstVersion();
    if (inFile && compareNumbers(inFile, NO_RELEASE) > 0) return inFile;
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
  }
  return highest(tags.filter(({ name }) => prefixOf(name) === series.letter));
}

/** The folder that the module is named after. Anywhere inside a component of duat.json, that is the component's. */
const moduleFolder = (choice: Choice): string =>
  (choice.selection.module === undefined && choice.declaredComponent()?.folder) || choice.start;

/** The name of duat.json or else the folder's, in lower case, and with a dash for each space or sign. */
const moduleName = (choice: Choice): string =>
  (choice.storedSettings().name ?? basename(moduleFolder(choice))).toLowerCase().replace(/[^\p{L}\p{M}\d._-]/gu, '-');

function mainSeries(choice: Choice): TagSeries | undefined {
  const { checkout } = choice;
  const component = choice.component();
  if (component ? component.folder === checkout.root() : !choice.isPickedByPrefix()) return undefined;
  const atRoot = component && choice.components().find(({ folder }) => folder === checkout.root());
  return TagSeries.ofShape(atRoot?.settings.tag ?? checkout.settings().tag);
}

function selector(choice: Choice): string[] {
  const component = choice.component();
  const { prefix } = choice.spelledSeries();
  if (component) return ['-component', component.name];
  return prefix ? ['-tag-prefix', prefix] : [];
}

const unitOfComponent = (outer: Choice, component: Component): Unit =>
  unitOf(new Choice(outer.context, {}, { outer, component }));

export function unitOf(choice: Choice): Unit {
  const { checkout, context } = choice;
  const versionFiles = lazy(() => {
    const files = searchForFiles(choice, { withManifests: !choice.goesByTags() });
    context.debug(`the version file is ${files.source.name}`);
    return files;
  });
  const anyVersionFiles = lazy(() =>
    choice.goesByTags() ? searchForFiles(choice, { withManifests: true }) : versionFiles(),
  );
  const optionalFiles = lazy(() => unlessMissing(choice, versionFiles));
  const folder = (): string =>
    choice.component() || choice.settings().files ? choice.home() : (optionalFiles()?.source.folder ?? choice.start);
  const sample = lazy(() => sampleVersion(choice, anyVersionFiles));

  return {
    checkout,
    context,
    start: choice.start,
    name: () => choice.component()?.name ?? moduleName(choice),
    module: () => ({
      name: moduleName(choice).replace(/[^\0-\x7f]/gu, '-'),
      folder: moduleFolder(choice),
      isNamed: choice.storedSettings().name !== undefined,
    }),
    folder,
    settings: choice.settings,
    pathSetting(key) {
      const path = choice.storedSettings()[key];
      return path === undefined ? undefined : resolve(key === 'changelog' ? choice.home() : checkout.root(), path);
    },
    series: lazy(() => choice.spelledSeries().like(sample)),
    scope: lazy(() => scopes().scopeOf(choice, folder)),
    goesByTags: () => choice.goesByTags(),
    isHighestTag: choice.selection.fromTags === true,
    versionFiles,
    findVersionFiles: optionalFiles,
    anyVersionFiles,
    isComponent: () => choice.component() !== undefined,
    siblings() {
      const own = choice.component();
      const others = own ? choice.components().filter(({ name }) => name !== own.name) : [];
      return others.map((component) => unitOfComponent(choice, component));
    },
    innerParts: () => scopes().innerPartsOf(choice, realTarget(folder())),
    mainSeries: () => mainSeries(choice),
    selector: () => selector(choice),
    warnOfNearerVersion: () => warnOfNearerVersion(choice, versionFiles()),
  };
}

/** The one unit that a command works on. */
export const resolveUnit = (context: Context, selection: Selection = {}): Unit =>
  unitOf(new Choice(context, selection));

/** A unit for each component, in the order of duat.json or of their folders. A project without any is a list of one. */
export function resolveAll(context: Context, selection: Selection = {}): Unit[] {
  const choice = new Choice(context, selection);
  const components = choice.components();
  return components.length > 0 ? components.map((component) => unitOfComponent(choice, component)) : [unitOf(choice)];
}
