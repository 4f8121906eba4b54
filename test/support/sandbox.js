// Folders, real repositories and the built tools, in an environment that reaches nothing outside.
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, delimiter, dirname, join, resolve } = require('node:path');
const { canShare, runShared } = require('./shared-process');

const ROOT = join(__dirname, '../..');
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'duat-test-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

/** The tools under their plain names: from dist/, or from the folder of executables that DUAT_TEST_BIN names. */
const BIN = join(scratch, 'bin');
fs.mkdirSync(BIN);
for (const tool of fs.readdirSync(join(ROOT, 'cmd')).map((file) => basename(file, '.ts'))) {
  const platform = `${process.platform}-${process.arch.replace('x64', 'amd64')}`;
  const names = [`${tool}.js`, `${tool}-${platform}`, `duat-${platform}`];
  const paths = names.map((name) => resolve(ROOT, process.env.DUAT_TEST_BIN ?? 'dist', name));
  fs.symlinkSync(paths.find(fs.existsSync), join(BIN, tool));
}

const ENV = {
  PATH: [
    BIN,
    dirname(process.execPath),
    ...process.env.PATH.split(delimiter).filter((path) => !path.includes('node_modules')),
  ].join(delimiter),
  HOME: scratch,
  TZ: 'UTC',
  LANG: 'C.UTF-8',
  AWS_EC2_METADATA_DISABLED: 'true',
  SEMVER_OFFLINE: 'true',
  GIT_ALLOW_PROTOCOL: 'file',
  GIT_CONFIG_SYSTEM: join(__dirname, 'gitconfig'),
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

const TIMEOUT_MS = 110_000;

/** Starts a program in a process group of its own, which ends with it. `done` gives its status and output. */
function start(program, args, { cwd, env, input = '', timeoutMs = TIMEOUT_MS }) {
  const child = spawn(program, args, { cwd, env: { ...ENV, ...env }, detached: true });
  const stdout = [];
  const stderr = [];
  const endGroup = () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  const timer = setTimeout(endGroup, timeoutMs);
  child.stdout.on('data', (chunk) => stdout.push(chunk));
  child.stderr.on('data', (chunk) => stderr.push(chunk));
  child.stdin.on('error', () => {}).end(input);
  const done = new Promise((ended, failed) => {
    child.on('error', failed).on('exit', endGroup);
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      ended({ status, signal, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() });
    });
  });
  return { child, done };
}

const wordsOf = (command) => (Array.isArray(command) ? command : command.split(' '));

class Folder {
  constructor(path, env = {}) {
    this.root = path;
    this.env = env;
    fs.mkdirSync(path, { recursive: true });
  }

  path(name = '.') {
    return resolve(this.root, name);
  }

  /** Another folder, relative to this one. */
  at(name) {
    return new Folder(this.path(name), this.env);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.path(name), encoding);
  }

  list(name) {
    return fs
      .readdirSync(this.path(name), { recursive: true })
      .filter((path) => !/^\.git(?:\/|$)/.test(path))
      .sort();
  }

  git(...args) {
    return execFileSync('git', args, { cwd: this.root, env: ENV, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  /** Commits everything, and returns the commit's id. */
  commit(message = 'change') {
    this.git('add', '-A');
    const summary = this.git('-c', 'core.abbrev=no', 'commit', '--allow-empty', '-m', message);
    return /([\da-f]{40,})\]/.exec(summary)[1];
  }

  /** Starts a process. `command` is a list of words, or a text to split at its spaces. */
  start(command, { env, ...options } = {}) {
    const [program, ...args] = wordsOf(command);
    return start(program, args, { cwd: this.root, env: { ...this.env, ...env }, ...options });
  }

  /** A command's status and output. Our own tools may share a process; use `start` where the process is the subject. */
  run(command, { input = '', timeoutMs = TIMEOUT_MS, ...options } = {}) {
    const [tool, ...args] = wordsOf(command);
    const job = { tool, args, cwd: options.cwd ?? this.root, env: { ...ENV, ...this.env, ...options.env }, input };
    if (canShare(job, ENV)) return runShared(job, ENV, timeoutMs);
    return this.start(command, { input, timeoutMs, ...options }).done;
  }

  /** The output of a command that must succeed, without its last line break. */
  async output(command, options) {
    const { status, stdout, stderr } = await this.run(command, options);
    if (status !== 0) throw new Error(`${command} exited with ${status}: ${stderr}`);
    return stdout.replace(/\n$/, '');
  }

  /** The error of a command that must fail with `status`, print no result, and show no stack. */
  async error(command, { status = 1, ...options } = {}) {
    const result = await this.run(command, options);
    if (result.status === status && !result.stdout && !/^\s+at |is a bug/m.test(result.stderr)) return result.stderr;
    throw new Error(`${command} did not fail cleanly with ${status}: ${JSON.stringify(result)}`);
  }

  /** A context for calling into lib/, which collects its warnings. */
  context(env = {}) {
    const warnings = [];
    const quiet = () => {};
    return {
      cwd: this.root,
      env: { ...ENV, ...this.env, ...env },
      now: Date.now,
      warn: (text) => warnings.push(text),
      tell: quiet,
      debug: quiet,
      progress: quiet,
      warnings,
    };
  }
}

const marker = (version) => `<repo-version>${version}</repo-version>`;

/** A new folder named `widget`. */
const folder = (files = {}) => new Folder(join(fs.mkdtempSync(join(scratch, 'case-')), 'widget')).write(files);

function makeEmptyClone() {
  const made = folder();
  made.git('init', '-q', '-b', 'main', '--template=');
  made.git('remote', 'add', 'origin', 'git@example.com:acme/widget.git');
  for (const name of ['hooks', 'info']) fs.mkdirSync(made.path(`.git/${name}`), { recursive: true });
  return made;
}

/** Copying this is quicker than asking git each time. */
let emptyClone;

/** A clone of acme/widget with one commit, whose README holds `version`. */
function repository(version = '1.2.3', files = {}) {
  const made = folder({ 'README.md': `# Widget\n\n${marker(version)}\n`, ...files });
  emptyClone ??= makeEmptyClone();
  fs.cpSync(emptyClone.path('.git'), made.path('.git'), { recursive: true });
  made.commit('first');
  return made;
}

/** The same, with no version in its README. */
const unmarked = (files = {}) => repository('', { 'README.md': '# Widget\n', ...files });

/** The text of a duat.json. */
const settings = (members) => JSON.stringify({ formatVersion: 1, ...members }, null, 2);

module.exports = { BIN, ENV, ROOT, folder, marker, repository, settings, unmarked };
