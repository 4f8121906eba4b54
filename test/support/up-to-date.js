const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

/** A hash of the names, modes and contents of these files and folders. Their times do not count. */
function fingerprint(root, names) {
  const hash = createHash('sha1');
  function add(name) {
    const path = join(root, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    hash.update(JSON.stringify([name, stats?.mode, stats?.isFile() && stats.size]));
    if (stats?.isFile()) hash.update(readFileSync(path));
    if (stats?.isDirectory()) for (const inner of readdirSync(path).sort()) add(join(name, inner));
  }
  names.forEach(add);
  return hash.digest('hex');
}

/** Runs `make`, unless the sources, the facts and the results are all as the file `record` has them from the last time. */
exports.unlessUpToDate = (record, { root, sources, facts, results }, make) => {
  // Taken first, so that an edit during the work makes it stale.
  const inputs = fingerprint(root, sources);
  const state = () => JSON.stringify([inputs, facts, fingerprint(root, results)]);
  if (existsSync(record) && readFileSync(record, 'utf8') === state()) return;
  make();
  mkdirSync(dirname(record), { recursive: true });
  writeFileSync(record, state());
};
