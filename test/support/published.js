const { execSync } = require('node:child_process');
const { chmodSync, existsSync } = require('node:fs');
const { delimiter } = require('node:path');
const { sample } = require('./sample');
const { ENV, repository } = require('./sandbox');

/** Pushes the branch and its annotated tags to a new bare `origin`, and gives that. */
exports.pushToOrigin = (made) => {
  const origin = made.at('../origin.git');
  origin.git('init', '-q', '--bare', '-b', 'main');
  made.git('remote', 'set-url', 'origin', origin.root);
  made.git('push', '-q', '-u', '--follow-tags', 'origin', 'main');
  return origin;
};

/** A project at v1.2.3 with a feature since, and a bare `origin` that has the release. */
exports.published = (files = {}) => {
  const made = repository('1.2.3', { 'CHANGELOG.md': '# Changelog\n', code: '', ...files });
  made.git('tag', '-a', '-m', 'old', 'v1.2.3');
  const origin = exports.pushToOrigin(made);
  made.write({ code: 'new' }).commit('feat(cart): add coupons');
  return { made, origin };
};

/** Writes a shell script that can be run. */
exports.script = (place, name, body) => {
  place.write({ [name]: `#!/bin/sh\n${body}\n` });
  chmodSync(place.path(name), 0o755);
};

const RUN = `${execSync('command -v git', { encoding: 'utf8' }).trim()} "$@"`;
const KILL = 'kill -KILL $PPID; exit 1';
Object.assign(exports, { RUN, KILL });

/** For `cutWith`: a kill before and after each git command that changes something. */
const KILL_POINTS = ['add', 'commit', 'tag', 'push'].flatMap((command) => [
  [`before git ${command}`, { [command]: KILL }],
  [`after git ${command}`, { [command]: `${RUN}; ${KILL}` }],
]);
exports.KILL_POINTS = sample(KILL_POINTS, 3);

/** Runs a cut, with shell code in place of some git commands. */
exports.cutWith = (made, replaced, line = 'semver -push cut') => {
  const cases = Object.entries(replaced).map(([command, code]) => `${command}) ${code};;`);
  exports.script(made, '../bin/git', `case $1 in ${cases.join(' ')} *) exec ${RUN};; esac`);
  return made.run(line, { env: { PATH: made.path('../bin') + delimiter + ENV.PATH } });
};

/** HEAD, the tags, the index and the files. */
exports.stateOf = (made) => ({
  refs: made.git('show-ref', '--head', '--tags'),
  index: made.git('ls-files', '--stage'),
  status: made.git('status', '--porcelain'),
  files: made.git('diff'),
  hasJournal: existsSync(made.path('.git/duat-cut.json')),
});
