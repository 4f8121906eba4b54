// Whole data files, in any Unicode encoding.
import { MIB, readBytes, readOptional } from '../files/read';
import { parseJson, parseLargeYaml, parseToml, requireBounded } from './data';
import { decodeUnicode } from './encoding';

/** For a package's manifest, and for a list that is taken apart line by line, such as go.sum. */
export const MAX_MANIFEST_BYTES = 16 * MIB;

/** The text of such a list. A file that is missing reads as empty. */
export const readList = (path: string): string => readOptional(path, { limit: MAX_MANIFEST_BYTES }) ?? '';

/** Of a legacy code page, only ASCII is read rightly. */
export function readText(path: string, limit?: number): string {
  const bytes = readBytes(path, path, limit);
  return (decodeUnicode(bytes) ?? bytes.toString('latin1')).replace(/\r\n?/g, '\n');
}

export const readJson = (path: string): unknown => requireBounded(parseJson(readText(path), path), path, 'JSON');

export const readToml = (path: string): unknown => parseToml(readText(path), path);

export const readLargeYaml = (path: string): unknown => parseLargeYaml(readText(path), path);
