const { resolveUnit } = require('../../lib/project/resolve/resolve');
const { renderBytes } = require('../../lib/template/files/single');
const { folder } = require('../support/sandbox');

/** Renders without starting a process, in a new folder that holds `files`. */
exports.inProcess = async (template, options = {}, files = {}) => {
  const warnings = [];
  const context = {
    ...folder(files).context(),
    env: { FROM_ENV: 'yes', EMPTY: '' },
    warn: (message) => warnings.push(message),
  };
  const output = await renderBytes(resolveUnit(context), 'page', Buffer.from(template), options);
  return { output: String(output), warnings };
};
