// Whole data files, in any Unicode encoding.
import { readBytes } from '../files/read';
import { parseJson, parseLargeYaml, parseToml } from './data';
import { decodeUnicode } from './encoding';

/** Of a legacy code page, only ASCII is read rightly. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  return (decodeUnicode(bytes) ?? bytes.toString('latin1')).replace(/\r\n?/g, '\n');
}

export const readJson = (path: string): unknown => parseJson(readText(path), path);

export const readToml = (path: string): unknown => parseToml(readText(path), path);

export const readLargeYaml = (path: string): unknown => parseLargeYaml(readText(path), path);
