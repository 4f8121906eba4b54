// The hash that ties an exception to the terms that were read. Policy files store it, so the way it is made is fixed.
import { sha256 } from '../../system/files/digest';
import { UNKNOWN, type Finding } from '../findings';
import type { Package } from '../packages/package';
import { kindOf } from '../sources/kinds';
import { MAX_LICENSE_BYTES, readStart } from '../sources/start';

/** Line breaks, spacing and the years that follow "Copyright" are no terms. */
function essence(text: string): string {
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
  if (isWhole) return essence(text);
  const lines = text.split('\n').slice(startLine - 1, endLine);
  return essence([...lines, ...changes.map(({ added }) => added)].join(' '));
}

/** It leaves out the names of files and the package's version, so that an update with the same terms still passes. */
export function termsHash({ findings, declared, hasNoLicense }: Package): string {
  const terms = new Set([...declared.map(essence), ...(hasNoLicense ? [] : findings.map(termsOf))]);
  return `sha256:${sha256(JSON.stringify([...terms].sort()))}`;
}
