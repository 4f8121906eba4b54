// The reports that are Handlebars templates.
import { basename } from 'node:path';
import { handlebars } from '../../system/handlebars';
import { readTemplate } from '../../system/starters';
import { catalog } from '../catalog';
import { UNKNOWN, type Finding } from '../findings';
import type { Violation } from '../policy';
import type { LicenseScan } from '../scan';
import { groupBy } from '../settle';
import { MAX_LICENSE_BYTES, readStart } from '../sources/file';
import { kindOf } from '../sources/kinds';
import { withoutMarkup } from '../text/plain';
import { componentsOf, pathIn, rowsOf } from './rows';

const render = (name: string, data: object, noEscape: boolean): string =>
  handlebars().compile(readTemplate(name).toString(), { noEscape, preventIndent: true })(data);

const licensesOf = (findings: readonly Finding[]): string[] =>
  rowsOf(findings, true).map(({ license, modified }) => (modified ? `${license} (modified)` : license));

export function htmlPage(scan: LicenseScan, violations: readonly Violation[]): string {
  const components = componentsOf(scan);
  const users = groupBy(
    components.flatMap(({ findings }) => rowsOf(findings, true)),
    ({ license }) => license,
  );
  const { names } = catalog();
  const shown = (finding: Finding): object => ({
    ...finding,
    file: pathIn(scan, finding.file),
    doubtful: finding.modified || finding.expression === UNKNOWN,
  });
  const data = {
    name: basename(scan.root),
    files: scan.files,
    unreadable: scan.unreadable,
    licenses: rowsOf(scan.findings, true).map(({ license }) => ({
      license,
      name: license === UNKNOWN ? 'Not a known licence' : names[license],
      count: users.get(license)?.length,
    })),
    violations: violations.map(({ finding, reason }) => ({ ...shown(finding), reason })),
    components: components.map((component) => ({
      ...component,
      licenses: licensesOf(component.findings).join(', '),
      doubtful: component.findings.some(({ modified, expression }) => modified || expression === UNKNOWN),
      findings: component.findings.map(shown),
    })),
  };
  return render('license-report.html.hbs', data, false);
}

/** The words that must travel with a copy: whole licence and notice files, and elsewhere the lines of a licence's text. */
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

export function noticeText(scan: LicenseScan): string {
  const notices = groupBy(scan.noticeFiles, (file) => pathIn(scan, `${file}/..`));
  const components = componentsOf(scan).map(({ name, version, path, findings }) => ({
    name,
    version,
    licenses: licensesOf(findings).join(', '),
    texts: attributionsOf(findings, notices.get(path) ?? []),
  }));
  return render('license-notice.txt.hbs', { components }, true);
}
