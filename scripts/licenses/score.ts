// Scores license-detector on a labelled set: npm run score -- FILE [--part tuning|held-out] [--list]
//
// Each line of FILE is JSON: a unique `name`, the `text`, the SPDX ids in `licenses`, and the `file` name that the text
// is saved under (LICENSE by default). A third of the cases, picked by a hash of their names, are the held-out part.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { UNKNOWN, type Finding } from '../../lib/license/findings';
import { sha256 } from '../../lib/system/files/digest';
import { DIST } from '../paths';

interface Case {
  name: string;
  text: string;
  licenses: string[];
  file?: string;
}

interface Outcome extends Case {
  found: string[];
  isRight: boolean;
  passes: boolean;
}

/** The gate that is measured. It is spelled out, so that the figures do not depend on the product's own kinds. */
const ALLOWED = [
  'MIT',
  'ISC',
  '0BSD',
  'BSD-2-Clause',
  'BSD-3-Clause',
  'Apache-2.0',
  'Zlib',
  'BSL-1.0',
  'Unlicense',
  'CC0-1.0',
];
const COPYLEFT = /^(?:[AL]?GPL|GFDL|MPL|NPL|EPL|CPL|CDDL|EUPL|OSL|SSPL|CECILL-[12C]|CC-BY-(?:NC-)?SA)/;

const isHeldOut = ({ name }: Case): boolean => parseInt(sha256(name).slice(0, 8), 16) % 3 === 0;

/** Labels do not tell "-only" from "-or-later", nor a licence from its variants with the same text. */
function familiesOf(ids: readonly string[]): string {
  const families = ids.map((id) =>
    id
      .replace(/ WITH .*/, '')
      .replace(/(?:-no-invariants|-invariants)?(?:-only|-or-later|\+)?$/, '')
      .replace(/-(?:no-)?RFN$|-no-copyleft-exception$/, ''),
  );
  return [...new Set(families)].sort().join(' ');
}

function scan(cases: readonly Case[]): Outcome[] {
  const root = mkdtempSync(join(tmpdir(), 'duat-score-'));
  try {
    for (const [index, { text, file = 'LICENSE' }] of cases.entries()) {
      mkdirSync(join(root, String(index)));
      writeFileSync(join(root, String(index), basename(file)), text);
    }
    const args = [
      join(DIST, 'license-detector.js'),
      '-i',
      root,
      '-allow',
      ALLOWED.join(),
      '-format',
      'json',
      '-o',
      '-',
    ];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 30 });
    if (!stdout) throw new Error(stderr);
    const { findings, violations } = JSON.parse(stdout) as { findings: Finding[]; violations: { finding: Finding }[] };
    const caseOf = ({ file }: Finding): number => Number(basename(dirname(file)));
    const failing = new Set(violations.map(({ finding }) => caseOf(finding)));
    return cases.map((item, index) => {
      const found = findings.filter((finding) => caseOf(finding) === index).flatMap(({ licenses }) => licenses);
      // The labels of a stray notice say nothing of unknown terms.
      const compared = item.file ? found.filter((id) => id !== UNKNOWN) : found;
      return {
        ...item,
        found,
        isRight: familiesOf(compared) === familiesOf(item.licenses),
        passes: !failing.has(index),
      };
    });
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

function report(title: string, all: readonly Outcome[], counts: (outcome: Outcome) => boolean): void {
  const count = all.filter(counts).length;
  console.log(`${title}: ${count} of ${all.length} (${((100 * count) / (all.length || 1)).toFixed(1)}%)`);
}

const { values, positionals } = parseArgs({
  options: { part: { type: 'string' }, list: { type: 'boolean' } },
  allowPositionals: true,
});
if (!positionals[0] || ![undefined, 'tuning', 'held-out'].includes(values.part))
  throw new Error('usage: npm run score -- FILE [--part tuning|held-out] [--list]');

const lines = readFileSync(positionals[0], 'utf8').split('\n').filter(Boolean);
const cases = lines.map((line) => JSON.parse(line) as Case);
const outcomes = scan(cases.filter((item) => !values.part || isHeldOut(item) === (values.part === 'held-out')));

// With a choice of licences, the labels do not say whether the gate should pass.
const copyleft = outcomes.filter(({ licenses }) => licenses.length > 0 && licenses.every((id) => COPYLEFT.test(id)));
const allowed = outcomes.filter(({ licenses }) => licenses.length > 0 && licenses.every((id) => ALLOWED.includes(id)));

for (const outcome of values.list ? outcomes : []) {
  const { name, licenses, found, isRight, passes } = outcome;
  const misjudged = passes ? copyleft.includes(outcome) : allowed.includes(outcome);
  const verdict = misjudged ? `; it ${passes ? 'passes' : 'fails'} the gate` : '';
  if (!isRight || misjudged)
    console.log(`${name}: labelled ${familiesOf(licenses)}; found ${familiesOf(found) || 'nothing'}${verdict}`);
}
report('Exactly the labelled licences', outcomes, ({ isRight }) => isRight);
report('Copyleft cases that pass the gate', copyleft, ({ passes }) => passes);
report('Allowed cases that fail it', allowed, ({ passes }) => !passes);
