const { cpSync, existsSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { folder, ROOT } = require('./sandbox');

/** This project's working tree, committed to a repository of its own. The ignored folders in `shared` are linked. */
exports.checkout = (...shared) => {
  const copy = folder();
  const names = copy.at(ROOT).git('ls-files', '--cached', '--others', '--exclude-standard').split('\n');
  for (const name of names.filter((each) => existsSync(join(ROOT, each)))) cpSync(join(ROOT, name), copy.path(name));
  for (const name of shared) symlinkSync(join(ROOT, name), copy.path(name));
  copy.git('init', '-q');
  copy.git('remote', 'add', 'origin', 'git@example.com:acme/widget.git');
  copy.commit();
  return copy;
};
