// pom.xml and the .pom files of a repository. A project takes what it leaves out from its parents on disk.
import { basename, dirname, join, resolve } from 'node:path';
import { isText } from '../../system/formats/data';
import { elementsIn, parseXml, type XmlElement } from '../../system/formats/xml';
import type { PackageRules } from '../ecosystem';
import { lineOf, type LicenseTerms, type PackageManifest } from '../manifest';
import { configAbove } from './config';
import { field, nameIn, Pom, Poms, readPomFile, storedPomIn } from './pom';
import { resolvePom } from './resolve';

/** In the repository that holds the child, or in one flat folder with it. */
function placesOfParent(name: string, version: string | undefined, child: Pom): string[] {
  const folder = dirname(child.path);
  const groups = child.name.replace(/\/.*/, '').split('.');
  const stored = storedPomIn(resolve(folder, '../'.repeat(groups.length + 2)), name, version);
  return [stored, join(folder, basename(stored))];
}

/** A licence's address may give the version that its name leaves out. */
function describe(license: XmlElement, terms: LicenseTerms): string {
  const name = field(license, 'name') ?? '';
  const comments = field(license, 'comments') ?? '';
  if (terms.restricts(comments)) return `${name} (restricted: ${comments})`;
  return terms.isExpression(name) ? name : `${name} ${field(license, 'url') ?? ''}`.trim();
}

/** The nearest pom that lists licences, or else the last parent that is on disk. */
function licensorOf(pom: Pom): Pom {
  let last = pom;
  for (last of pom.lineage()) if (elementsIn(last.root, 'licenses', 'license').length > 0) break;
  return last;
}

function readPom(text: string, path: string, terms: LicenseTerms): PackageManifest[] {
  const root = parseXml(text, path);
  if (root.name !== 'project') return [];
  const pom = new Pom(path, root, new Poms(readPomFile, placesOfParent));
  const isInRepository = path.endsWith('.pom');
  const expand = pom.expander(() => (isInRepository ? undefined : configAbove(path)));
  const name = expand(pom.name);
  const version = expand(field(root, 'version') ?? field(root, 'parent', 'version'));
  const licensor = licensorOf(pom);
  const licenses = elementsIn(licensor.root, 'licenses', 'license').map((each) => expand(describe(each, terms)));
  const missing = field(licensor.parentElement, 'artifactId');
  const needs = elementsIn(root, 'dependencies', 'dependency').filter((each) => field(each, 'scope') !== 'test');
  const hasOwnFolder = !isInRepository || basename(dirname(path)) === version;
  return [
    {
      type: 'maven',
      name: name.split('/').every(isText) ? name : undefined,
      version: version && !version.includes('${') ? version : undefined,
      home: hasOwnFolder ? dirname(path) : path,
      isInstalled: isInRepository || undefined,
      needs: isInRepository ? [] : needs.map((each) => expand(nameIn(each))),
      declared: [licenses.filter(isText)],
      line: lineOf(text, /<licenses\b/),
      hint: missing && `its parent ${missing} is not on disk`,
    },
  ];
}

export const rules: PackageRules = {
  type: 'maven',
  manifests: [[/(?:\/pom\.xml|\.pom)$/, readPom]],
  locks: { 'pom.xml': resolvePom },
  normalName: (name) => name.replace(':', '/'),
  shownName: (name) => name.replace('/', ':'),
};
