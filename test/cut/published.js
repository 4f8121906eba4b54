const { chmodSync, existsSync } = require('node:fs');
const { repository } = require('../support/sandbox');

/** A project at v1.2.3 with a feature since, and a bare `origin` that has the release. */
exports.published = (files = {}) => {
  const made = repository('1.2.3', { 'CHANGELOG.md': '# Changelog\n', code: '', ...files });
  const origin = made.at('../origin.git');
  origin.git('init', '-q', '--bare', '-b', 'main');
  made.git('remote', 'set-url', 'origin', origin.root);
  made.git('tag', '-a', '-m', 'old', 'v1.2.3');
  made.git('push', '-q', '-u', '--follow-tags', 'origin', 'main');
  made.write({ code: 'new' }).commit('feat(cart): add coupons');
  return { made, origin };
};

/** Writes a shell script that can be run. */
exports.script = (place, name, body) => {
  place.write({ [name]: `#!/bin/sh\n${body}\n` });
  chmodSync(place.path(name), 0o755);
};

/** HEAD, the tags, the index and the files. */
exports.stateOf = (made) => ({
  refs: made.git('show-ref', '--head', '--tags'),
  index: made.git('ls-files', '--stage'),
  status: made.git('status', '--porcelain'),
  files: made.git('diff'),
  hasJournal: existsSync(made.path('.git/duat-cut.json')),
});
