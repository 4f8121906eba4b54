// pom.xml and the .pom files of a repository. A project takes what it leaves out from its parents on disk.
import { basename, dirname, join, resolve } from 'node:path';
import { LimitError, statOf } from '../../system/files/read';
import { readText } from '../../system/formats/data-files';
import { elementsAt, parseXml, type XmlElement } from '../../system/formats/xml';
import { fillProperties, MAX_POM_DEPTH } from '../../ecosystems/maven/properties';
import { parseExpression } from '../expression';
import { plainlyRestricts } from '../match/restrictions';
import { wordsOf } from '../text/words';
import { isText, lineOf, type Manifest } from './manifest';

interface Pom {
  path: string;
  root: XmlElement;
}

function field(root: XmlElement, ...names: string[]): string | undefined {
  return elementsAt(root, root.name, ...names)[0]?.text || undefined;
}

const inherited = (root: XmlElement, name: string): string | undefined =>
  field(root, name) ?? field(root, 'parent', name);

/** Where Maven would look for the parent, then where a repository or a flat folder keeps it. */
function placesOfParent({ path, root }: Pom): string[] {
  const [group, artifact, version] = ['groupId', 'artifactId', 'version'].map((name) => field(root, 'parent', name));
  if (!group || !artifact || !version) return [];
  const folder = dirname(path);
  const relative = resolve(folder, field(root, 'parent', 'relativePath') ?? '..');
  const depth = (inherited(root, 'groupId') ?? '').split('.').length + 2;
  const repository = resolve(folder, '../'.repeat(depth));
  const file = `${artifact}-${version}.pom`;
  return [
    relative,
    join(relative, 'pom.xml'),
    join(repository, ...group.split('.'), artifact, version, file),
    join(folder, file),
  ];
}

function parentOf(child: Pom): Pom | undefined {
  for (const path of placesOfParent(child)) {
    if (!/\.(?:xml|pom)$/.test(path) || !statOf(path)?.isFile()) continue;
    const root = parseXml(readText(path), path);
    const isSame = (name: string): boolean => inherited(root, name) === field(child.root, 'parent', name);
    if (isSame('groupId') && isSame('artifactId')) return { path, root };
  }
  return undefined;
}

/** A licence's address may give the version that its name leaves out. */
function licensesOf(root: XmlElement): string[] {
  return elementsAt(root, 'project', 'licenses', 'license').map((license) => {
    const name = field(license, 'name') ?? '';
    const comments = field(license, 'comments') ?? '';
    if (plainlyRestricts(wordsOf(comments).words.join(' '))) return `${name} (restricted: ${comments})`;
    return parseExpression(name) ? name : `${name} ${field(license, 'url') ?? ''}`.trim();
  });
}

export function readPom(text: string, path: string): Manifest[] {
  const root = parseXml(text, path);
  if (root.name !== 'project') return [];
  const chain: Pom[] = [{ path, root }];
  /** The first answer that the project or one of its parents gives. Parents are read only when needed. */
  function lookUp<T>(ask: (pom: XmlElement) => T | undefined): T | undefined {
    for (let index = 0; index <= MAX_POM_DEPTH + 1; index++) {
      const pom = chain[index] ?? parentOf(chain[index - 1] as Pom);
      if (!pom || (index === chain.length && chain.some((each) => each.path === pom.path))) return undefined;
      chain[index] = pom;
      const answer = ask(pom.root);
      if (answer !== undefined) return answer;
    }
    throw new LimitError(`${path} has more than the limit of ${MAX_POM_DEPTH} parents`);
  }
  const expand = (value = ''): string =>
    fillProperties(value, (name) => lookUp((pom) => field(pom, 'properties', name)), path);

  const licenses = lookUp((pom) => (licensesOf(pom).length > 0 ? licensesOf(pom) : undefined)) ?? [];
  const [group, version] = ['groupId', 'version'].map((name) => expand(inherited(root, name)));
  const artifact = expand(field(root, 'artifactId'));
  const missing = field((chain.at(-1) as Pom).root, 'parent', 'artifactId');
  const isInRepository = path.endsWith('.pom');
  const needs = elementsAt(root, 'project', 'dependencies', 'dependency')
    .filter((each) => field(each, 'scope') !== 'test')
    .map(
      (each) =>
        `${field(each, 'groupId')?.replace('${project.groupId}', () => group ?? '')}/${field(each, 'artifactId')}`,
    );
  const hasOwnFolder = !isInRepository || basename(dirname(path)) === version;
  return [
    {
      type: 'maven',
      name: group && artifact ? `${group}/${artifact}` : undefined,
      version: version && !version.includes('${') ? version : undefined,
      home: hasOwnFolder ? dirname(path) : path,
      isInstalled: isInRepository || undefined,
      needs,
      declared: [licenses.map((license) => expand(license)).filter(isText)],
      line: lineOf(text, /<licenses\b/),
      hint: missing && `its parent ${missing} is not on disk`,
    },
  ];
}
