// Bills of materials. Nothing in them is random, so the same scan gives the same document.
import { basename } from 'node:path';
import { build } from '../../system/assets';
import { sha256 } from '../../system/digest';
import { catalog } from '../catalog';
import { formatExpression, parseExpression } from '../expression';
import { UNKNOWN, type Finding } from '../findings';
import type { LicenseScan } from '../scan';
import { componentsOf, describeChanges, pathIn, type Component } from './rows';

/** A changed text is no longer the listed licence, and an unknown one has no id: each gets a reference of its own. */
function termOf({ expression, modified }: Finding): string {
  if (expression === UNKNOWN) return 'LicenseRef-unknown';
  return modified
    ? `LicenseRef-modified-${expression.replace(/[^\w.]+/g, '-')}`
    : expression.replace(/DocumentRef-[\w.-]+:/g, '');
}

/** All that applies, joined by AND. The texts of licences that a choice offers add nothing to that choice. */
function expressionOf(findings: readonly Finding[]): string | undefined {
  const offered = new Set(findings.flatMap(({ licenses }) => (licenses.length > 1 ? licenses : [])));
  const terms = [
    ...new Set(
      findings
        .filter(({ kind, expression, modified }) => kind !== 'text' || modified || !offered.has(expression))
        .map(termOf),
    ),
  ].sort();
  const parsed = terms.map((term) => parseExpression(term) ?? term);
  return parsed.map((each) => formatExpression(each, parsed.length > 1 ? 'and' : undefined)).join(' AND ') || undefined;
}

function spdxPackage({ name, version, path, findings }: Component, i: number): object {
  return {
    SPDXID: `SPDXRef-Package-${i + 1}`,
    name,
    versionInfo: version,
    packageFileName: path,
    downloadLocation: UNKNOWN,
    filesAnalyzed: false,
    licenseDeclared:
      expressionOf(findings.filter(({ kind, expression }) => kind === 'declaration' && expression !== UNKNOWN)) ??
      UNKNOWN,
    licenseConcluded: findings.every(({ expression }) => expression === UNKNOWN) ? UNKNOWN : expressionOf(findings),
    copyrightText: UNKNOWN,
  };
}

function references(scan: LicenseScan): object[] {
  const texts = new Map<string, string[]>();
  for (const finding of scan.findings) {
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
  const packages = componentsOf(scan).map(spdxPackage);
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

export function cycloneDxDocument(scan: LicenseScan): object {
  const components = componentsOf(scan).map(({ name, version, path, findings }) => {
    const expression = expressionOf(findings) ?? '';
    const licenses = [Object.hasOwn(catalog().names, expression) ? { license: { id: expression } } : { expression }];
    return { type: 'library', 'bom-ref': path, name, version: version?.slice(0, 1024), licenses };
  });
  const tool = { type: 'application', name: 'duat license-detector', version: build().version };
  return {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { tools: { components: [tool] } },
    components,
  };
}
