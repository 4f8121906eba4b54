// Bills of materials. Nothing in them is random, so the same scan gives the same document.
import { basename } from 'node:path';
import { build } from '../../system/assets';
import type { Context } from '../../system/context';
import { sha256 } from '../../system/files/digest';
import { isInside } from '../../system/files/read';
import { buildTime } from '../../system/time';
import { catalog } from '../catalog';
import { graphOf, type Graph } from '../dependencies/graph';
import { UNKNOWN } from '../findings';
import { expressionOf, termOf, type Package } from '../packages/package';
import { purlOf } from '../packages/purl';
import type { LicenseScan } from '../scan';
import { copyrightsOf } from './copyrights';
import { describeChanges, pathIn } from './rows';

const copyrightOf = (found: Package): string | undefined => copyrightsOf(found).join('\n') || undefined;

const FROM_LOCK = 'The package was not on disk, so its licence is the one that the lock file gives.';

/** The project that the document is about. Where the scan found no licence of its own, it is no package of the scan. */
function subjectOf({ root, packages, projects }: LicenseScan): {
  name: string;
  version?: string;
  purl?: string;
  found?: Package;
} {
  const found = packages.find(({ home, isDependency }) => home === root && !isDependency);
  const manifest = projects.find(({ home, name }) => home === root && name);
  if (found) return { name: found.name, version: found.version, purl: found.purl(), found };
  return {
    name: manifest?.name ?? (basename(root) || 'root'),
    version: manifest?.version,
    purl: manifest && purlOf(manifest),
  };
}

const purlReferences = (purl: string | undefined): object[] | undefined =>
  purl ? [{ referenceCategory: 'PACKAGE-MANAGER', referenceType: 'purl', referenceLocator: purl }] : undefined;

const spdxId = (index: number): string => `SPDXRef-Package-${index + 1}`;

function spdxPackage(scan: LicenseScan, found: Package, index: number): object {
  const { name, version, home, findings } = found;
  return {
    SPDXID: spdxId(index),
    name,
    versionInfo: version,
    packageFileName: isInside(scan.root, home) && !found.absence ? pathIn(scan, home) : undefined,
    downloadLocation: UNKNOWN,
    filesAnalyzed: false,
    licenseDeclared: expressionOf(
      findings.filter(({ kind, expression }) => kind === 'declaration' && expression !== UNKNOWN),
    ),
    licenseConcluded: expressionOf(findings),
    licenseComments: found.absence && FROM_LOCK,
    copyrightText: copyrightOf(found) ?? UNKNOWN,
    externalRefs: purlReferences(found.purl()),
  };
}

function references(scan: LicenseScan): object[] {
  const texts = new Map<string, string[]>();
  for (const finding of scan.packages.flatMap(({ findings, hasNoLicense }) => (hasNoLicense ? [] : findings))) {
    for (const [id] of termOf(finding).matchAll(/LicenseRef-[\w.-]+/g)) {
      if (!texts.has(id)) texts.set(id, []);
      texts.get(id)?.push([`See ${pathIn(scan, finding.file)}`, ...describeChanges(finding)].join('; '));
    }
  }
  return [...texts].map(([licenseId, lines]) => ({
    licenseId,
    name: licenseId.replace('LicenseRef-', ''),
    extractedText: lines.join('\n'),
  }));
}

/** The project contains whatever no lock leads to. */
function spdxRelationships(scan: LicenseScan, { direct, needs }: Graph, subject: string): object[] {
  const ids = new Map(scan.packages.map((each, index) => [each, spdxId(index)]));
  const needed = new Set([...direct, ...[...needs.values()].flatMap((targets) => [...targets])]);
  const others = scan.packages.filter((each) => !needed.has(each) && ids.get(each) !== subject);
  const links = [
    ['SPDXRef-DOCUMENT', 'DESCRIBES', subject],
    ...[...direct].map((each) => [subject, 'DEPENDS_ON', ids.get(each)]),
    ...[...needs].flatMap(([from, targets]) => [...targets].map((to) => [ids.get(from), 'DEPENDS_ON', ids.get(to)])),
    ...others.map((each) => [subject, each.isLocked ? 'DEPENDS_ON' : 'CONTAINS', ids.get(each)]),
  ];
  return links.map(([spdxElementId, relationshipType, relatedSpdxElement]) => ({
    spdxElementId,
    relationshipType,
    relatedSpdxElement,
  }));
}

export function spdxDocument(context: Context, scan: LicenseScan): object {
  const created = buildTime(context);
  const packages = scan.packages.map((each, index) => spdxPackage(scan, each, index));
  const subject = subjectOf(scan);
  const subjectId = subject.found ? spdxId(scan.packages.indexOf(subject.found)) : 'SPDXRef-Project';
  if (!subject.found) {
    const facts = { name: subject.name, versionInfo: subject.version, externalRefs: purlReferences(subject.purl) };
    packages.push({
      SPDXID: subjectId,
      ...facts,
      downloadLocation: UNKNOWN,
      filesAnalyzed: false,
      licenseConcluded: UNKNOWN,
    });
  }
  const name = basename(scan.root) || 'root';
  return {
    spdxVersion: 'SPDX-2.3',
    dataLicense: 'CC0-1.0',
    SPDXID: 'SPDXRef-DOCUMENT',
    name,
    documentNamespace: `https://spdx.org/spdxdocs/${encodeURIComponent(name)}-${sha256(JSON.stringify([packages, created]))}`,
    creationInfo: { created, creators: [`Tool: duat-license-detector-${build().version}`] },
    packages,
    relationships: spdxRelationships(scan, graphOf(context, scan), subjectId),
    hasExtractedLicensingInfos: references(scan),
  };
}

function cycloneDxLicenses({ findings, hasNoLicense }: Package): object[] {
  if (hasNoLicense) return [];
  const expression = expressionOf(findings).replace(UNKNOWN, 'LicenseRef-unknown');
  return [Object.hasOwn(catalog().names, expression) ? { license: { id: expression } } : { expression }];
}

export function cycloneDxDocument(context: Context, scan: LicenseScan): object {
  // Where a cache lies differs from one machine to the next.
  const referenceOf = (each: Package): string =>
    each.isLocked ? (each.purl() ?? `${each.name}@${each.version}`) : pathIn(scan, each.home);
  const components = scan.packages.map((each) => ({
    type: 'library',
    'bom-ref': referenceOf(each),
    name: each.name,
    version: each.version?.slice(0, 1024),
    licenses: cycloneDxLicenses(each),
    copyright: copyrightOf(each),
    purl: each.purl(),
    properties: each.absence && [{ name: 'duat:comment', value: FROM_LOCK }],
  }));
  const { name, version, purl } = subjectOf(scan);
  const subject = { type: 'application', 'bom-ref': 'duat:project', name, version: version?.slice(0, 1024), purl };
  const { direct, needs } = graphOf(context, scan);
  const dependencies = [
    { ref: subject['bom-ref'], dependsOn: [...direct].map(referenceOf) },
    ...[...needs].map(([from, targets]) => ({ ref: referenceOf(from), dependsOn: [...targets].map(referenceOf) })),
  ];
  const tool = { type: 'application', name: 'duat license-detector', version: build().version };
  return {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { tools: { components: [tool] }, component: subject },
    components,
    dependencies: needs.size > 0 ? dependencies : undefined,
  };
}
