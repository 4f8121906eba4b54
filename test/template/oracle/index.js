// Go's own text/template and Sprig, built from Debian's packages, to settle what a template renders to.
const { execFileSync } = require('node:child_process');
const { existsSync, mkdirSync } = require('node:fs');
const { join } = require('node:path');

const GOPATH = '/usr/share/gocode';
const EXECUTABLE = join(__dirname, '../../../.cache/oracle');

exports.SOURCES = `${GOPATH}/src/github.com/Masterminds/sprig`;
exports.hasSources = existsSync(exports.SOURCES);

exports.buildOracle = () => {
  mkdirSync(join(EXECUTABLE, '..'), { recursive: true });
  const env = { ...process.env, GO111MODULE: 'off', GOPATH, CGO_ENABLED: '0', GOCACHE: join(EXECUTABLE, '../go') };
  execFileSync('go', ['build', '-o', EXECUTABLE, join(__dirname, 'main.go')], { env });
  return EXECUTABLE;
};

/** Answers that show Go's several integer types, where stencil has one, or a Go too old to range over an integer. */
const DIFFERS_ON_PURPOSE = /u?int(?:8|64)|^\d+\|0x\w+$|can't iterate over -?\d+$/;

/** Adds Go's `output` to each case, or `fails`. Cases where stencil differs on purpose are left out. */
exports.withAnswers = (cases) => {
  const oracle = exports.buildOracle();
  return [...new Set(cases.map(({ zone }) => zone))].flatMap((zone) => {
    const batch = cases.filter((item) => item.zone === zone);
    const input = batch.map(({ template, values }) => JSON.stringify({ template, values })).join('\n');
    const options = { input, env: { TZ: zone ?? 'UTC', HOME: '/home/user' }, encoding: 'utf8', maxBuffer: 2 ** 30 };
    const answers = execFileSync(oracle, ['-batch'], options)
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    return batch.flatMap((item, i) => {
      const { output, error } = answers[i];
      if (DIFFERS_ON_PURPOSE.test(output ?? error.replace(/.*>: /s, ''))) return [];
      return { ...item, ...(error === undefined ? { output } : { fails: true }) };
    });
  });
};
