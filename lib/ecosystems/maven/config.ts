// .mvn/maven.config, whose -D arguments win over the properties of the poms below it.
import { join } from 'node:path';
import { statOf } from '../../system/files/read';
import { readText } from '../../system/formats/data-files';
import type { XmlElement } from '../../system/formats/xml';
import { foldersAbove } from '../siblings';

export interface MavenConfig {
  path: string;
  /** Each as the element that a pom would have for it. Maven takes the last of a name, so that comes first here. */
  properties: XmlElement[];
}

const COMMENT_OR_DEFINITION =
  /^[ \t]*#.*|((?:^|\s)["']?(?:-D\s*|--define[=\s]\s*)([\w.-]+)=["']?)((?:[^\s"']|'(?=\S))*)/gm;

/** The `-Dname=value` among some arguments, the last first. */
export function propertiesInArguments(text: string): XmlElement[] {
  const matches = [...text.matchAll(COMMENT_OR_DEFINITION)].reverse();
  return matches.flatMap(({ 1: lead = '', 2: name, 3: value = '', index }) =>
    name ? { name, text: value, start: index + lead.length, children: [] } : [],
  );
}

const readFromDisk = (path: string): string | undefined => statOf(path) && readText(path);

/** The nearest one above a pom. `read` gives the text of a file that may be missing. */
export function configAbove(pom: string, read = readFromDisk): MavenConfig | undefined {
  for (const folder of foldersAbove(pom)) {
    const path = join(folder, '.mvn', 'maven.config');
    const text = read(path);
    if (text !== undefined) return { path, properties: propertiesInArguments(text) };
  }
  return undefined;
}
