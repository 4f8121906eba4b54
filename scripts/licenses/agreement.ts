// How often a package's licence files agree with what its package.json declares: npm run agreement -- [FOLDER]
import { execFileSync } from 'node:child_process';
import { basename, dirname, join } from 'node:path';
import { gnuFamily } from '../../lib/license/catalog';
import type { Finding } from '../../lib/license/findings';
import { groupBy } from '../../lib/system/collections';
import { DIST } from '../paths';

const args = [join(DIST, 'license-detector.js'), '-i', process.argv[2] ?? 'node_modules', '-format', 'json', '-o', '-'];
const { findings } = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 30 })) as {
  findings: Finding[];
};

/** A declaration settles a GNU text's "only" or "or later", so that part is left out of the comparison. */
const idsOf = (list: Finding[]): string[] =>
  [...new Set(list.flatMap(({ licenses }) => licenses).map((id) => gnuFamily(id) ?? id))].sort();

let packages = 0;
let exact = 0;
let overlapping = 0;
for (const [folder, own] of groupBy(findings, ({ file }) => dirname(file))) {
  const declared = idsOf(own.filter(({ kind }) => kind === 'declaration'));
  const found = idsOf(own.filter(({ file }) => /^(?:mit-)?(?:licen[sc]e|copying)/i.test(basename(file))));
  if (declared.length === 0 || found.length === 0 || !/node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+$/.test(folder))
    continue;
  packages++;
  exact += Number(found.every((id) => declared.includes(id)));
  overlapping += Number(found.some((id) => declared.includes(id)));
  if (!found.every((id) => declared.includes(id)))
    console.log(`${folder}: declares ${declared.join(', ')}; holds ${found.join(', ')}`);
}
const share = (count: number): string => `${count} (${((100 * count) / packages).toFixed(1)}%)`;
console.log(`${packages} packages: ${share(overlapping)} hold a declared licence, and ${share(exact)} hold no other`);
