// Stores Go's answers in fixtures/, so that the tests need no Go: npm run record
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { generate } = require('./generator');
const { withAnswers } = require('./oracle');

const fixture = (name) => join(__dirname, 'fixtures', name);

function record(name, answers) {
  writeFileSync(fixture(`${name}.jsonl`), answers.map((item) => `${JSON.stringify(item)}\n`).join(''));
}

const values = readFileSync(fixture('values.json'), 'utf8');
for (const name of ['language', 'sprig']) {
  const lines = readFileSync(fixture(`${name}.tmpl`), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('# '));
  const answers = withAnswers(lines.map((line) => ({ template: line.replaceAll('⏎', '\n'), values })));
  record(
    name,
    answers.map((item) => ({ ...item, values: undefined })),
  );
}
record('generated', withAnswers(generate(1, 2500)));
