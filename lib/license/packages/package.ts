// A package as the gate and the reports see it.
import { basename, resolve } from 'node:path';
import { isInside } from '../../system/files/read';
import { formatExpression, parseExpression, simplified } from '../expression';
import { findingOf, statement, UNKNOWN, type Finding } from '../findings';
import { sharpened } from '../settle';
import { isNamedForOther } from '../sources/kinds';
import { declaresProprietary } from './declared';
import { rulesOf } from './ecosystems';
import type { PackageGroup } from './group';
import { purlOf } from './purl';

/** The files of a package, beside those of its findings. */
interface Files {
  /** Its NOTICE files, which licences such as Apache's require to be passed on. */
  noticeFiles: string[];
  /** All that were looked at. */
  files(): string[];
}

export interface Package extends Files {
  type?: string;
  name: string;
  version?: string;
  /** Its package URL, where a manifest names it. It is worked out on demand, as that loads a library. */
  purl(): string | undefined;
  /** Its folder, or its file where it has no folder. */
  home: string;
  isDependency: boolean;
  /** What its manifest declares, as it is written there. */
  declared: string[];
  /** The files inside it that its manifest names as its licence. */
  namedLicenses: string[];
  findings: Finding[];
  /** Nothing was found in it, so its one finding is `NOASSERTION`. */
  hasNoLicense: boolean;
  /** Why its licence may be missing. */
  hint?: string;
  /** It is the scanned project or a private part of it, and calls itself proprietary. */
  isOwnClosedCode: boolean;
  /** A lock file names it. */
  isLocked?: boolean;
  /** Set if it is locked and not on disk. Its only finding is then the lock's licence field, if that has one. */
  absence?: { lock: string; remedy: string };
}

/** Nothing at all is known of its licence, as it could not be read. */
export const isUnread = ({ absence, hasNoLicense }: Package): boolean => absence !== undefined && hasNoLicense;

export const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

export const byPlace = (a: Finding, b: Finding): number => byText(a.file, b.file) || a.startLine - b.startLine;

export function packageOf(
  { home, manifest, isDependency, isInput, found, hasOwnLicense }: PackageGroup,
  files: Files,
): Package {
  const hasNoLicense = found.length === 0;
  const none = {
    ...statement('declaration', UNKNOWN, manifest?.isListed ? manifest.line : 1),
    file: manifest?.file ?? home,
  };
  // A dependency may keep its licence apart from its code, as a Python wheel does.
  const own = found.filter(({ scope }) => isDependency && scope === home);
  const all = [...found.map((each) => sharpened(each, own)), ...(isDependency && !hasOwnLicense ? [none] : [])];
  const distinct = new Map(all.map((each) => [`${each.file} ${each.startLine} ${each.kind} ${each.expression}`, each]));
  const name = manifest?.name && (rulesOf(manifest.type)?.shownName?.(manifest.name) ?? manifest.name);
  let purl: string | undefined;
  const declared = manifest?.declared.flat() ?? [];
  const isOwn = !isDependency && !manifest?.isInstalled && Boolean(isInput || manifest?.isPrivate);
  return {
    ...files,
    type: manifest?.type,
    name: name ?? (basename(home) || home),
    version: manifest?.version,
    purl: () => (purl ??= manifest?.name ? purlOf(manifest) : undefined),
    home,
    isDependency,
    isOwnClosedCode: isOwn && declared.some(declaresProprietary),
    declared,
    namedLicenses: (manifest?.licenseFiles ?? [])
      .map((name) => resolve(home, name))
      .filter((path) => isInside(home, path)),
    findings: [...distinct.values()].map(findingOf).sort(byPlace),
    hasNoLicense,
    hint: manifest?.hint,
  };
}

/** A changed text is no longer the listed licence, and an unknown one has no id: each gets a reference of its own. */
export function termOf({ expression, modified }: Finding): string {
  if (expression === UNKNOWN) return 'LicenseRef-unknown';
  return modified
    ? `LicenseRef-modified-${expression.replace(/[^\w.]+/g, '-')}`
    : expression.replace(/DocumentRef-[\w.-]+:/g, '');
}

/** All that applies, as one simplified expression. The texts of licences that a choice offers add nothing to it. */
export function expressionOf(findings: readonly Finding[]): string {
  if (findings.every(({ expression }) => expression === UNKNOWN)) return UNKNOWN;
  const offered = new Set(findings.flatMap(({ licenses }) => (licenses.length > 1 ? licenses : [])));
  const binding = findings.filter(
    ({ kind, file, expression, modified }) =>
      kind !== 'text' || modified || !offered.has(expression) || isNamedForOther(file),
  );
  // Of two spellings of one choice, the manifest's is kept.
  const declaredFirst = binding.toSorted((a, b) => Number(b.kind === 'declaration') - Number(a.kind === 'declaration'));
  const terms = [...new Set(declaredFirst.map(termOf))];
  return formatExpression(simplified(terms.map((term) => (term.includes(' ') && parseExpression(term)) || term)));
}
