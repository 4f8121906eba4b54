// The attributions to ship.
import { basename } from 'node:path';
import type { Finding } from '../findings';
import type { LicenseScan } from '../scan';
import { kindOf } from '../sources/kinds';
import { MAX_LICENSE_BYTES, readStart } from '../sources/start';
import { withoutMarkup } from '../text/plain';
import { render } from './render';
import { rowsOf } from './rows';

const licensesOf = (findings: readonly Finding[]): string[] =>
  rowsOf(findings, true).map(({ license, modified }) => (modified ? `${license} (modified)` : license));

/**
 * The words that must travel with a copy: whole licence and notice files, and elsewhere the lines of a licence's text.
 */
function attributionsOf(findings: readonly Finding[], notices: readonly string[]): string[] {
  const read = (file: string): string => {
    try {
      const text = readStart(file, MAX_LICENSE_BYTES).text ?? '';
      return /\.x?html?$/i.test(file) ? withoutMarkup(text) : text;
    } catch {
      return `See ${basename(file)}, which could not be read.`;
    }
  };
  const isWhole = (file: string): boolean => kindOf(file) === 'license' || kindOf(file) === 'legal';
  const files = [...new Set([...findings.map(({ file }) => file).filter(isWhole), ...notices])];
  const covered = new Set(findings.filter(({ file }) => isWhole(file)).map(({ expression }) => expression));
  // A copyright line comes just before its licence's text.
  const excerpts = findings
    .filter(({ kind, file, expression }) => kind === 'text' && !isWhole(file) && !covered.has(expression))
    .map(({ file, startLine, endLine }) => {
      const lines = read(file).split('\n');
      const first = lines.findIndex(
        (line, i) => i >= startLine - 6 && (i >= startLine - 1 || /copyright|©/i.test(line)),
      );
      return lines.slice(first, endLine).join('\n');
    });
  return [...new Set([...files.map(read), ...excerpts].map((text) => text.replace(/^\s*\n/, '').trimEnd()))];
}

export function noticeText({ packages }: LicenseScan): string {
  const components = packages.map((each) => ({
    name: each.name,
    version: each.version,
    licenses: licensesOf(each.findings).join(', '),
    texts: attributionsOf(each.findings, each.noticeFiles),
  }));
  return render('license-notice.txt.hbs', { components }, { noEscape: true });
}
