// Changes one value in a JSON file.
import { detectEncoding, encodeUnicode, requireUnicode } from './encoding';

/** Sets the value at a path, or removes it if it is undefined. Encoding, indent and line ends stay. */
export function editJson(bytes: Buffer, name: string, path: string[], value: unknown): Buffer {
  const { applyEdits, modify } = require('jsonc-parser') as typeof import('jsonc-parser');
  const text = requireUnicode(bytes, name);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  return encodeUnicode(applyEdits(text, modify(text, path, value, { formattingOptions })), detectEncoding(bytes));
}
