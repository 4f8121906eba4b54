// The hashes that tie an exception to the terms that were read. Policy files store them, so the way that each is made
// is fixed. New exceptions get one of the texts alone, which no change to the detection can make stale.
import { basename, dirname } from 'node:path';
import { sha256 } from '../../system/files/digest';
import { statOf } from '../../system/files/read';
import { UNKNOWN, type Finding } from '../findings';
import type { Package } from '../packages/package';
import { kindOf } from '../sources/kinds';
import { MAX_LICENSE_BYTES, readStart } from '../sources/start';

const OF_TEXTS = 'texts-sha256:';

/** Line breaks, spacing and the years that follow "Copyright" are no terms. */
function withoutSpacingAndYears(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/(copyright|\(c\)|©)(?:[ ,–-]*(?:19|20)\d\d)+/gi, '$1')
    .trim();
}

/** A licence file counts whole. Elsewhere a known licence counts by its id, and anything else by its lines. */
function termsOf({ file, kind, expression, modified, startLine, endLine, changes }: Finding): string {
  const isWhole = ['license', 'legal'].includes(kindOf(file)) || (kind === 'text' && expression === UNKNOWN);
  if (kind === 'declaration' || (!isWhole && !modified && expression !== UNKNOWN)) return expression;
  const text = readStart(file, MAX_LICENSE_BYTES).text ?? '';
  if (isWhole) return withoutSpacingAndYears(text);
  const lines = text.split('\n').slice(startLine - 1, endLine);
  return withoutSpacingAndYears([...lines, ...changes.map(({ added }) => added)].join(' '));
}

const hashOf = (terms: readonly string[]): string => sha256(JSON.stringify([...new Set(terms)].sort()));

/**
 * The older kind of hash covers the findings. A declaration may have been unknown or passed over when it was recorded,
 * so those readings are tried too. Its own words are in the hash either way.
 */
function hashesOfFindings({ findings, declared, hasNoLicense }: Package): string[] {
  const all = hasNoLicense ? [] : findings;
  const others = all.filter(({ kind }) => kind !== 'declaration').map(termsOf);
  const read = all.filter(({ kind }) => kind === 'declaration').map(termsOf);
  const readings = [read, [UNKNOWN], [], [...read, UNKNOWN]];
  return readings.map(
    (reading) => `sha256:${hashOf([...declared.map(withoutSpacingAndYears), ...others, ...reading])}`,
  );
}

const LEGAL_NAME = /licen[sc]e|copying|copyright|^(?:notices?|patents|eula|legal)\b/i;
const CODE_NAME = /\.(?:[cm]?[jt]sx?|map|json|py[ci]?|go|rs|rb|java|php|[ch](?:pp)?)$/i;
const HISTORY_OR_DATA = /^(?:change|history|news|record$|metadata$|pkg-info$)|\.(?:map|json|lock|pyc)$/i;
const COMMENT_LINE = /^\s*(?:\/[/*]|[*#;%]|--|<!--|MODULE_LICENSE|__license__)/;
const ABOUT_TERMS = /licen[sc]|GPL|proprietary|commercial|redistribut/i;
const SOURCE_BYTES = 128 * 1024;

/** A licence file counts whole. Elsewhere, the lines about licensing do: those of a README, and those of comments. */
function textsOf(file: string): string[] {
  const name = basename(file);
  const isWhole = (LEGAL_NAME.test(name) || /^licen[sc]es$/i.test(basename(dirname(file)))) && !CODE_NAME.test(name);
  if (!isWhole && HISTORY_OR_DATA.test(name)) return [];
  const text = readStart(file, isWhole ? MAX_LICENSE_BYTES : SOURCE_BYTES).text ?? '';
  if (isWhole) return [text];
  const isReadme = /^readme/i.test(name);
  // A bundle's banner shares its line with the code.
  const lines = text.split('\n').filter((line) => isReadme || COMMENT_LINE.test(line));
  return lines.map((line) => line.replace(/\*\/.*/, '')).filter((line) => ABOUT_TERMS.test(line));
}

/** It leaves out the names of files and the package's version, so that an update with the same terms still passes. */
export function termsHash(found: Package): string {
  const { declared, version, namedLicenses } = found;
  const named = namedLicenses.map((file) => (statOf(file)?.isFile() && readStart(file, MAX_LICENSE_BYTES).text) || '');
  const texts = [...declared, ...named, ...found.files().flatMap(textsOf)];
  return `${OF_TEXTS}${hashOf(texts.map((text) => withoutSpacingAndYears(version ? text.replaceAll(version, '') : text)))}`;
}

export const isOlderHash = (hash: string): boolean => !hash.startsWith(OF_TEXTS);

export const hasTerms = (found: Package, hash: string): boolean =>
  isOlderHash(hash) ? hashesOfFindings(found).includes(hash) : termsHash(found) === hash;
