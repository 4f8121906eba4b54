const { folder } = require('../support/sandbox');

const IMPORTS =
  "import { abortSignal, cached, clean, defineApps, deps, go, isOutdated, serialDeps, sh, withArgs } from 'duat'; const log = (...a) => console.log(JSON.stringify(a));\n";
const project = (code, files) => folder({ 'wandfile.ts': IMPORTS + code, ...files });

module.exports = { IMPORTS, project };
