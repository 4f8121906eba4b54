// Runs the commands of a test file in one process, `runner.js`, since starting Node costs more than most commands do.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { RUNS_ALL } = require('./sample');

/** wand and "bintool run" hand their streams to other code, and duat chooses its tool by the process's name. */
const TOOLS = /^(?:semver|stencil|license-detector|image-\w+|github-release|bintool)$/;

/** Node reads these as it starts. */
const STARTING_VARIABLES = /^(?:NODE_|UV_THREADPOOL|LC_|LANG$|TZ$|PATH$)/;

let runner;
let isBusy = false;

/** Also ends what the runner has started. */
function stopRunner() {
  if (!runner) return undefined;
  process.kill(-runner.pid, 'SIGKILL');
  return once(runner, 'exit');
}
afterAll(stopRunner);

function startRunner(env) {
  const stdio = ['ignore', 'ignore', 'inherit', 'ipc'];
  const options = { env, stdio, execArgv: [], detached: true, serialization: 'advanced' };
  return fork(join(__dirname, 'runner.js'), options).on('exit', () => (runner = undefined));
}

/** A full run, a run of the executables, and a command beside another get real processes. */
exports.canShare = ({ tool, args, env }, usualEnv) =>
  !(RUNS_ALL || process.env.DUAT_TEST_BIN || isBusy) &&
  TOOLS.test(tool) &&
  !(tool === 'bintool' && args.includes('run')) &&
  !args.some((word) => /\/dev\/(?:std|fd|tty)/.test(word)) &&
  Object.keys(env).every((name) => !STARTING_VARIABLES.test(name) || env[name] === usualEnv[name]);

exports.runShared = (job, usualEnv, timeoutMs) => {
  runner ??= startRunner(usualEnv);
  const child = runner;
  const timer = setTimeout(stopRunner, timeoutMs);
  isBusy = true;
  return new Promise((resolve) => {
    function finish(result) {
      clearTimeout(timer);
      child.off('message', finish).off('exit', finishDead);
      isBusy = false;
      resolve({ ...result });
    }
    const finishDead = (status, signal) => finish({ status, signal, stdout: '', stderr: 'the runner has ended' });
    child.on('message', finish).on('exit', finishDead).send(job);
  });
};
