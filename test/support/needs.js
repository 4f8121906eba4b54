// Tests that need more than Node and git.
const { existsSync } = require('node:fs');
const { delimiter, isAbsolute, join } = require('node:path');

const isThere = (name) =>
  isAbsolute(name)
    ? existsSync(name)
    : process.env.PATH.split(delimiter).some((folder) =>
        [name, `${name}.exe`].some((file) => existsSync(join(folder, file))),
      );

/** A `describe` that skips, and says why, unless each program or absolute path is there. In `.ci/run` a skip fails. */
exports.describeWith = (needed, title, body) => {
  const missing = needed.filter((name) => !isThere(name));
  if (missing.length > 0) process.stderr.write(`skipped "${title}": it needs ${missing.join(', ')}\n`);
  const define = missing.length > 0 ? describe.skip : describe;
  define(title, body);
};
