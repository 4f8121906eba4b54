// Times the packaged executables: npm run bench -- [TABLE…]
import { rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { measure, type Table } from './bench/measure';
import { stopRegistries } from './bench/registry';
import { EMPTY, scratch } from './bench/programs';
import { TABLES } from './bench/tables';
import { packAll } from './packaging/executables';
import { HOST, NODE_VERSION } from './packaging/runtimes';

async function main(): Promise<void> {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES);
  const unknown = names.find((name) => !Object.hasOwn(TABLES, name));
  if (unknown) throw new Error(`no table "${unknown}"; choose from ${Object.keys(TABLES).join(', ')}`);
  writeFileSync(`${EMPTY}.js`, '');
  await packAll([{ bundle: `${EMPTY}.js`, platform: HOST, output: EMPTY }]);
  console.log(`${cpus().length} × ${cpus()[0]?.model}, ${HOST}, executables on Node ${NODE_VERSION}`);
  let missed = 0;
  for (const name of names) missed += measure(await (TABLES[name] as () => Table | Promise<Table>)()).missed;
  console.log(`\n${missed} targets missed`);
}

void main().finally(() => {
  stopRegistries();
  rmSync(scratch, { recursive: true, force: true });
});
