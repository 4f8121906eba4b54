// Compares generated templates with Go: npm run compare -- [COUNT] [SEED] [KIND]
require('tsx/cjs');
Object.assign(globalThis, require('../jest.config').globals);
const { differences } = require('./conformance');
const { generate } = require('./generator');
const { withAnswers } = require('./oracle');

const [count = 20_000, seed = Date.now() % 1e6, kind] = process.argv.slice(2);
const cases = withAnswers(generate(Number(seed), Number(count), kind));
const found = differences(cases);
const size = ({ template, values = '' }) => template.length + values.length;
for (const item of found.sort((a, b) => size(a) - size(b)).slice(0, 30)) console.log(JSON.stringify(item));
const refused = cases.filter(({ fails }) => fails).length;
console.log(`seed ${seed}: ${cases.length} cases, of which Go refuses ${refused}; ${found.length} differ`);
process.exitCode = found.length > 0 ? 1 : 0;
