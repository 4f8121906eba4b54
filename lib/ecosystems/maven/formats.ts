// pom.xml, and the .mvn/maven.config that may set its version.
import type { XmlElement } from '../../system/formats/xml';
import { plain } from '../../version/formats/dialects';
import { openXml, refuseComputed, slotsOfElements } from '../../version/formats/elements';
import type { Companion, Format, Slot } from '../../version/formats/format';
import { markers, unlessMarked } from '../../version/formats/text';
import { propertiesInArguments } from './config';
import { configOf, referencesTo } from './references';

/** Maven's way to set the version from outside: `${revision}`, beside two properties that are usually empty. */
function propertyIn([own]: Slot[]): string | undefined {
  return /^\$\{([\w.-]+)\}(?:\$\{(?:sha1|changelist)\})*$/.exec(own?.text ?? '')?.[1];
}

/** The `-Dname=value` arguments for one property. */
function definitionsOf(property: string): Format {
  const isWanted = ({ name }: XmlElement): boolean => name === property;
  return {
    slots: (text) => slotsOfElements(propertiesInArguments(text).filter(isWanted), plain),
    remedy: `add this line: -D${property}={version}`,
  };
}

export const mavenConfig = definitionsOf('revision');

function propertyInPom(property: string): Format {
  return { slots: (text, name) => openXml(text, name)(plain, 'project', 'properties', property), remedy: '' };
}

export const mavenPom: Format = {
  slots: unlessMarked((text, name) => {
    const slotsAt = openXml(text, name);
    const own = slotsAt(plain, 'project', 'version');
    const property = propertyIn(own);
    const defined = property ? slotsAt(plain, 'project', 'properties', property) : [];
    return refuseComputed(defined.length > 0 ? defined : own, name);
  }),
  remedy: "name the parent's pom.xml if it inherits one, else add this under <project>: <version>{version}</version>",
  companions(path, files) {
    const text = files.text(path) ?? '';
    return markers(text).length > 0 ? [] : referencesTo(path, mavenPom.slots(text, path)[0]?.text ?? '', files);
  },
  overriddenBy(path, files) {
    const config = configOf(path, files)?.path;
    const text = files.text(path) ?? '';
    if (!config || markers(text).length > 0) return undefined;
    const property = propertyIn(openXml(text, path)(plain, 'project', 'version'));
    const definitions = definitionsOf(property ?? '');
    if (!property || definitions.slots(files.text(config) ?? '', config).length === 0) return undefined;
    const companions: Format['companions'] = (_, now): Companion[] => [
      { path, format: propertyInPom(property) },
      ...referencesTo(path, definitions.slots(now.text(config) ?? '', config)[0]?.text ?? '', now),
    ];
    return { path: config, format: { ...definitions, companions } };
  },
};
