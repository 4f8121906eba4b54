// Loaded into an executable through NODE_OPTIONS. At exit it writes to the file SCRIPTS_REPORT the source of every
// script as V8 holds it, and whether each code cache was accepted.
const { writeFileSync } = require('node:fs');
const { Session } = require('node:inspector');
const vm = require('node:vm');

const sources = {};
const acceptedCaches = {};
// V8 forgets a script that nothing refers to.
const kept = [];

vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    kept.push(this);
    if (options?.cachedData) acceptedCaches[options.filename] = !this.cachedDataRejected;
  }
};

const session = new Session();
session.connect();
session.on('Debugger.scriptParsed', ({ params: { url, scriptId } }) => {
  if (url.startsWith('node:')) return;
  session.post('Debugger.getScriptSource', { scriptId }, (_, { scriptSource }) => (sources[url] = scriptSource));
});

process.on('exit', () => {
  session.post('Debugger.enable');
  writeFileSync(process.env.SCRIPTS_REPORT, JSON.stringify({ sources, acceptedCaches }));
});
