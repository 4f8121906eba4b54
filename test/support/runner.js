// A process that runs one command after another, which saves each the start of Node. `sandbox.js` sends them.
// Each run gets its own folder, environment and copy of our modules, so it sees nothing of the run before.
const { readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { compileFunction } = require('node:vm');

const filename = join(__dirname, '../../.cache/commands.js');
const loadModules = compileFunction(readFileSync(filename, 'utf8'), ['exports', 'require', '__dirname'], { filename });

function collector() {
  const chunks = [];
  return {
    write: (data) => chunks.push(Buffer.from(data)),
    columns: () => undefined,
    text: () => Buffer.concat(chunks).toString(),
  };
}

process.on('message', async ({ tool, args, cwd, env, input }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value;
  const modules = {};
  loadModules(modules, require, dirname(filename));
  const { default: command } = await modules.duat.tools.get(tool)();
  const [stdout, stderr] = [collector(), collector()];
  const read = () => Buffer.from(input);
  const terminal = { cwd: process.cwd(), env: process.env, now: Date.now, read, stdout, stderr };
  const status = await modules.main(command, args, terminal);
  process.send({ status, signal: null, stdout: stdout.text(), stderr: stderr.text() });
});

process.on('disconnect', () => process.exit());
