// Adds up Jest's result files. Everything is installed here, so a skipped test counts as failed.
const { readFileSync } = require('node:fs');

const tests = process.argv
  .slice(2)
  .flatMap((file) => JSON.parse(readFileSync(file, 'utf8')).testResults)
  .flatMap(({ assertionResults }) => assertionResults);
const failed = tests.filter(({ status }) => status !== 'passed');
for (const { status, fullName } of failed) console.log(`${status}: ${fullName}`);
console.log(`${tests.length - failed.length} passed, ${failed.length} failed`);
process.exitCode = failed.length > 0 || tests.length === 0 ? 1 : 0;
