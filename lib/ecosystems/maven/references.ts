// The places in a repository's poms that repeat a build's version or ask for it. Maven goes by coordinates, and so does this.
import type { XmlElement } from '../../system/formats/xml';
import { satisfies } from '../../version/range';
import type { Snapshot } from '../../version/snapshot';
import { formatVersion, parseVersion, releaseOf } from '../../version/version';
import { plain } from '../../version/formats/dialects';
import { formatOfSlots, type Companion, type Dialect } from '../../version/formats/format';
import { requirement, unchangeable, type RangeLanguage } from '../../version/formats/requirement';
import { childOf, Poms, readPom, textIn, withModules, type Pom } from './poms';
import { fillProperties } from './properties';

/** A plain version asks for just that one. Of Maven's ranges, such as `[1.0,2.0)`, any one may fit. */
const MAVEN_RANGES: RangeLanguage = {
  admits(range, version) {
    const intervals = [...range.matchAll(/([[(])([^,\])]*)(?:,([^\])]*))?([\])])/g)];
    const exact = parseVersion(range);
    if (intervals.length === 0) return exact !== undefined && formatVersion(exact) === formatVersion(version);
    const whole = (bound: string): string =>
      bound
        .replace(/[^\d.].*/, '')
        .concat('.0.0')
        .split('.')
        .slice(0, 3)
        .join('.');
    return intervals.some(([, opens, from = '', to = from, closes]) => {
      const lower = from && `${opens === '[' ? '>=' : '>'}${whole(from)}`;
      const upper = to && `${closes === ']' ? '<=' : '<'}${whole(to)}`;
      return satisfies(releaseOf(version), `${lower} ${upper}`);
    });
  },
  followsAlways: () => false,
  move: (range, version) => (/^\[?[^,]*$/.test(range) ? range.replace(/[^[\]]+/, formatVersion(version)) : undefined),
};

/** An element that names an artifact and its version: a parent, a dependency, a plugin or a part of its settings. */
interface Mention {
  pom: Pom;
  id: string;
  version: XmlElement;
  element: XmlElement;
  /** The names of the elements around it. */
  above: string[];
}

function* mentionsIn(poms: Poms, pom: Pom, element = pom.root, above: string[] = []): Generator<Mention> {
  const version = childOf(element, 'version');
  const artifact = textIn(pom, element, 'artifactId');
  if (version && artifact && above.length > 0) {
    const [ownGroup = '', ownArtifact = ''] = pom.id.split(':');
    const [parentGroup = '', parentArtifact = ''] = pom.parentId?.split(':') ?? [];
    const known = new Map([
      ['groupId', ownGroup],
      ['artifactId', ownArtifact],
      ['parent.groupId', parentGroup],
      ['parent.artifactId', parentArtifact],
    ]);
    const valueOf = (name: string): string | undefined => {
      const definition = poms.definitionOf(name, pom);
      return known.get(name.replace(/^(?:project|pom)\./, '')) ?? definition?.pom.textOf(definition.element.text);
    };
    const id = fillProperties(`${textIn(pom, element, 'groupId') ?? ''}:${artifact}`, valueOf, pom.path);
    yield { pom, id, version, element, above };
  }
  for (const child of element.children) yield* mentionsIn(poms, pom, child, [...above, element.name]);
}

/** Where a version is written: in its own element or, for `${name}`, where that property is defined. */
function placeOf(poms: Poms, pom: Pom, element: XmlElement): { pom: Pom; element: XmlElement } | undefined {
  let place: { pom: Pom; element: XmlElement } | undefined = { pom, element };
  // One property may name another, and that may go round in a circle.
  for (let hops = 0; place && hops < 5; hops++) {
    const text: string = place.pom.textOf(place.element.text) ?? '';
    if (!text.includes('$')) return place;
    const property = /^\$\{([\w.-]+)\}$/.exec(text)?.[1];
    place = property ? poms.definitionOf(property, pom) : undefined;
  }
  return undefined;
}

/** The pom itself, the modules below it that spell out the same version, and all that inherit from any of these. */
function pomsThatShare(own: Pom, poms: Poms, current: string, files: Snapshot): Set<Pom> {
  const build = poms.buildOf(own.path);
  const below = withModules([own.path], files);
  const versionOf = (pom: Pom, element = childOf(pom.root, 'version')): string | undefined => {
    const place = element && placeOf(poms, pom, element);
    return place?.pom.textOf(place.element.text);
  };
  const sharing = new Set([own, ...poms.all.filter((pom) => below.has(pom.path) && versionOf(pom) === current)]);
  for (const parent of sharing) {
    for (const pom of poms.all.filter((each) => each.parentId === parent.id)) {
      const ownVersion = textIn(pom, pom.root, 'version') ?? '${project.parent.version}';
      const isOurs = build.has(pom.path) || versionOf(pom, childOf(childOf(pom.root, 'parent'), 'version')) === current;
      if (isOurs && /^\$\{(?:project\.)?parent\.version\}$/.test(ownVersion)) sharing.add(pom);
    }
  }
  return sharing;
}

/** `current` is the version of the pom at `path`, as it is written. */
export function referencesTo(path: string, current: string, files: Snapshot): Companion[] {
  const poms = new Poms(path, files);
  const sharing = pomsThatShare(readPom(path, files), poms, current, files);
  const ids = new Set([...sharing].map(({ id }) => id));
  const build = poms.buildOf(path);
  const mentions = poms.all.flatMap((pom) => [...mentionsIn(poms, pom)]);
  const ofOthers = new Set(
    mentions.filter(({ id }) => !ids.has(id)).map(({ pom, version }) => placeOf(poms, pom, version)?.element),
  );

  const companions: Companion[] = [];
  const add = (pom: Pom, element: XmlElement, dialect: Dialect, neededBy?: string[]): void =>
    void companions.push({ path: pom.path, format: formatOfSlots(pom.slotsOf([element.text], dialect)), neededBy });
  const ownPlaces = [...sharing].flatMap((pom) => placeOf(poms, pom, childOf(pom.root, 'version') ?? pom.root) ?? []);
  for (const { pom, element } of ownPlaces) if (pom.textOf(element.text) === current) add(pom, element, plain);

  for (const { pom, version, element, above } of mentions.filter(({ id }) => ids.has(id))) {
    const place = placeOf(poms, pom, version);
    if (!place || ownPlaces.some((own) => own.element === place.element)) continue;
    // Outside the build, and in a plugin's settings, another version is usually an earlier release, named on purpose.
    const isOfBuild = build.has(pom.path) && !above.includes('configuration');
    if (!isOfBuild && place.pom.textOf(place.element.text) !== current) continue;
    const isNeeded = !sharing.has(pom) && textIn(pom, element, 'scope') !== 'test';
    const shared = unchangeable(MAVEN_RANGES.admits, 'other artifacts use that property too, so give this one its own');
    const dialect = requirement(
      MAVEN_RANGES,
      element.name === 'parent' && sharing.has(pom) ? undefined : parseVersion(current),
    );
    add(place.pom, place.element, ofOthers.has(place.element) ? shared : dialect, isNeeded ? [pom.path] : []);
  }
  return companions;
}
