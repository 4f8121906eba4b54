// Bills of materials. Nothing in them is random, so the same scan gives the same document.
import { basename } from 'node:path';
import { build } from '../../system/assets';
import { sha256 } from '../../system/files/digest';
import { catalog } from '../catalog';
import { UNKNOWN } from '../findings';
import { expressionOf, termOf, type Package } from '../packages/package';
import type { LicenseScan } from '../scan';
import { copyrightsOf } from './copyrights';
import { describeChanges, pathIn } from './rows';

const copyrightOf = (scan: LicenseScan, found: Package): string | undefined =>
  copyrightsOf(found, scan.noticeFiles.get(found) ?? []).join('\n') || undefined;

function spdxPackage(scan: LicenseScan, found: Package, index: number): object {
  const { name, version, home, findings } = found;
  const purl = found.purl();
  return {
    SPDXID: `SPDXRef-Package-${index + 1}`,
    name,
    versionInfo: version,
    packageFileName: pathIn(scan, home),
    downloadLocation: UNKNOWN,
    filesAnalyzed: false,
    licenseDeclared: expressionOf(
      findings.filter(({ kind, expression }) => kind === 'declaration' && expression !== UNKNOWN),
    ),
    licenseConcluded: expressionOf(findings),
    copyrightText: copyrightOf(scan, found) ?? UNKNOWN,
    externalRefs: purl && [{ referenceCategory: 'PACKAGE-MANAGER', referenceType: 'purl', referenceLocator: purl }],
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

export function spdxDocument(scan: LicenseScan, created: string): object {
  const packages = scan.packages.map((each, index) => spdxPackage(scan, each, index));
  const name = basename(scan.root) || 'root';
  return {
    spdxVersion: 'SPDX-2.3',
    dataLicense: 'CC0-1.0',
    SPDXID: 'SPDXRef-DOCUMENT',
    name,
    documentNamespace: `https://spdx.org/spdxdocs/${encodeURIComponent(name)}-${sha256(JSON.stringify([packages, created]))}`,
    creationInfo: { created, creators: [`Tool: duat-license-detector-${build().version}`] },
    packages,
    relationships: packages.map((_, i) => ({
      spdxElementId: 'SPDXRef-DOCUMENT',
      relationshipType: 'DESCRIBES',
      relatedSpdxElement: `SPDXRef-Package-${i + 1}`,
    })),
    hasExtractedLicensingInfos: references(scan),
  };
}

function cycloneDxLicenses({ findings, hasNoLicense }: Package): object[] {
  if (hasNoLicense) return [];
  const expression = expressionOf(findings).replace(UNKNOWN, 'LicenseRef-unknown');
  return [Object.hasOwn(catalog().names, expression) ? { license: { id: expression } } : { expression }];
}

export function cycloneDxDocument(scan: LicenseScan): object {
  const components = scan.packages.map((each) => ({
    type: 'library',
    'bom-ref': pathIn(scan, each.home),
    name: each.name,
    version: each.version?.slice(0, 1024),
    licenses: cycloneDxLicenses(each),
    copyright: copyrightOf(scan, each),
    purl: each.purl(),
  }));
  const tool = { type: 'application', name: 'duat license-detector', version: build().version };
  return {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { tools: { components: [tool] } },
    components,
  };
}
