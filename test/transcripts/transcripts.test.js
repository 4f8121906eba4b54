// Replays the shell transcripts of this folder. "## " starts a case, "$ " a command and "> " its continuation. The
// lines that follow are its output (a regular expression where they end in " (re)"), then [N] or [fail] unless it
// succeeds.
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { folder } = require('../support/sandbox');

/** What a case needs, by the words in its commands. The helpers use GNU's tools throughout. */
const NEEDS = [
  [/^/, ['bash', 'sha256sum', 'timeout']],
  [/\bopenssl\b/, ['openssl']],
  [/&& registry\b/, ['docker-registry', 'skopeo']],
  [/\bspdx /, ['/usr/share/common-licenses']],
  [/\bserve /, ['python3', 'tar']],
  // Windows lacks modes, signals and devices, and cannot start a shell script as a program.
  [/\b(?:chmod|mkfifo|ln|stat|kill|umask|ulimit)\b|\/dev\/(?!null)|#!|sh\./, ['/bin/sh']],
  [/\biconv\b/, ['iconv']],
];

function casesOf(file) {
  const blocks = readFileSync(join(__dirname, file), 'utf8').split(/^## /m).slice(1);
  return blocks.map((block) => {
    const [title, ...lines] = block.trimEnd().split('\n');
    const steps = [];
    for (const line of lines) {
      const status = /^\[(\d+|fail)\]$/.exec(line)?.[1];
      if (line.startsWith('$ ')) steps.push({ command: line.slice(2), lines: [], status: '0' });
      else if (line.startsWith('> ')) steps.at(-1).command += `\n${line.slice(2)}`;
      else if (status) steps.at(-1).status = status;
      else steps.at(-1).lines.push(line);
    }
    return { title, steps, needed: NEEDS.flatMap(([words, needed]) => (words.test(lines.join('\n')) ? needed : [])) };
  });
}

const lineMatcher = (line) => (line.endsWith(' (re)') ? expect.stringMatching(`^${line.slice(0, -5)}$`) : line);

const statusMatcher = (status) => (status === 'fail' ? expect.stringMatching(/^[1-9]/) : status);

async function replay(steps) {
  const place = folder();
  const script = [
    '. "$HELPERS/helpers.sh"',
    ...steps.map(({ command }) => `${command}\nprintf '\\036%s\\036' $?`),
  ].join('\n');
  const { stdout, stderr } = await place.run(['bash', '-o', 'pipefail', '-c', script], {
    env: { HELPERS: __dirname, CASE: place.root },
  });
  const parts = stdout.split('\x1e');
  const results = steps.map(({ command }, i) => ({
    command,
    lines: parts[2 * i] ? parts[2 * i].replace(/\n$/, '').split('\n') : [],
    status: parts[2 * i + 1],
  }));
  return { results, stderr };
}

for (const file of readdirSync(__dirname).filter((name) => name.endsWith('.t'))) {
  for (const { title, steps, needed } of sample(casesOf(file), 4)) {
    describeWith(needed, `${file}: ${title}`, () => {
      test.concurrent('replays', async () => {
        const { results, stderr } = await replay(steps);
        expect(stderr).not.toMatch(/^\s+at .*:\d+:\d+\)?$/m);
        expect(results).toEqual(
          steps.map(({ command, lines, status }) => ({
            command,
            lines: lines.map(lineMatcher),
            status: statusMatcher(status),
          })),
        );
      });
    });
  }
}
