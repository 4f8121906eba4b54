// The copyright lines of a package.
import { DuatError } from '../../system/errors';
import { gnuFamily } from '../catalog';
import type { Package } from '../packages/package';
import { kindOf } from '../sources/kinds';
import { MAX_LICENSE_BYTES, readStart } from '../sources/start';

const MOST_LINES = 50;
/** Where a package has no licence file, this many of its other files are asked. */
const MOST_FILES = 20;

/** A sentence about copyright does not go on with a sign, a year or a name. */
const COPYRIGHT =
  /^[\s#*/>;-]*((?:Portions )?(?:(?:Copyright|COPYRIGHT|SPDX-FileCopyrightText):? +(?:\([cC]\)|©|\d{4}|(?!Notice|Holder|License|Owner)[A-Z][a-z])|(?:©|\([cC]\)) *\d{4}).{2,200})$/gm;
const PLACEHOLDER = /[<[{](?:year|yyyy|name|copyright)|\bYEAR\b|\b(?:19|20)?yy/i;

function linesOf(file: string): string[] {
  try {
    const text = readStart(file, MAX_LICENSE_BYTES).text ?? '';
    return Array.from(text.matchAll(COPYRIGHT), (match) =>
      (match[1] ?? '').replace(/[\s*/]+$/, '').replace(/\s+/g, ' '),
    );
  } catch (error) {
    // The scan has warned of it.
    if (error instanceof DuatError) return [];
    throw error;
  }
}

export function copyrightsOf({ findings, noticeFiles }: Package): string[] {
  const stated = findings.filter(({ kind }) => kind !== 'declaration');
  // The copyright in a GNU licence is that of its text.
  const gnuTexts = new Set(
    stated.filter(({ kind, expression }) => kind === 'text' && gnuFamily(expression)).map(({ file }) => file),
  );
  const isOfText = (line: string, file: string): boolean =>
    gnuTexts.has(file) && line.includes('Free Software Foundation');
  const linesIn = (files: readonly string[]): string[] =>
    files.flatMap((file) => linesOf(file).filter((line) => !PLACEHOLDER.test(line) && !isOfText(line, file)));

  const files = [...new Set(stated.map(({ file }) => file))];
  const legal = linesIn([...files.filter((file) => ['license', 'legal'].includes(kindOf(file))), ...noticeFiles]);
  return [...new Set(legal.length > 0 ? legal : linesIn(files.slice(0, MOST_FILES)))].slice(0, MOST_LINES);
}
