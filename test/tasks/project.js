const { folder } = require('../support/sandbox');

const IMPORTS =
  "import { abortSignal, clean, defineApps, deps, isOutdated, serialDeps, sh, withArgs } from 'duat'; const log = (...a) => console.log(JSON.stringify(a));\n";
const project = (code, files) => folder({ 'wandfile.ts': IMPORTS + code, ...files });

module.exports = { IMPORTS, project };
