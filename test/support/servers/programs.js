// Servers that other people wrote, on loopback: Gitea, and moto's ECR.
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { awsEnvironment } = require('./ecr');
const { basic } = require('./registry');
const { freePort } = require('./server');

const NOBODY = 65534;
const cleanUps = [];
afterAll(() => cleanUps.forEach((cleanUp) => cleanUp()));

async function startServer(program, args, options, url) {
  const child = spawn(program, args, { ...options, stdio: 'ignore' });
  cleanUps.unshift(() => child.kill('SIGKILL'));
  while (!(await fetch(url).catch(() => false))) {
    if (child.exitCode !== null) throw new Error(`${program} ended with ${child.exitCode}`);
    await sleep(100);
  }
}

/** With the user `Acme`, whose `token` may do anything. It refuses to run as root, so there it runs as nobody. */
async function startGitea() {
  const port = await freePort();
  const host = `127.0.0.1:${port}`;
  const home = fs.mkdtempSync(join(tmpdir(), 'duat-gitea-'));
  cleanUps.push(() => fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  const config = join(home, 'app.ini');
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  fs.writeFileSync(
    config,
    `WORK_PATH = ${home}
    [server]\nHTTP_ADDR = 127.0.0.1\nHTTP_PORT = ${port}\nROOT_URL = http://${host}/\nDISABLE_SSH = true\nOFFLINE_MODE = true
    [api]\nDEFAULT_PAGING_NUM = 2
    [database]\nDB_TYPE = sqlite3
    [security]\nINSTALL_LOCK = true
    [cron.update_checker]\nENABLED = false\n`,
  );
  // Nobody may not be allowed into the folder where it is installed, and its git hooks run it again.
  const program = join(home, 'gitea');
  fs.copyFileSync(execFileSync('sh', ['-c', 'command -v gitea'], { encoding: 'utf8' }).trim(), program);
  if (user.uid) for (const path of [home, config]) fs.chownSync(path, NOBODY, NOBODY);
  const options = { ...user, cwd: home, env: { PATH: '/usr/local/bin:/usr/bin:/bin', HOME: home }, encoding: 'utf8' };
  const run = (words) => execFileSync(program, ['-c', config, ...words.split(' ')], options);
  run('migrate');
  const login = '--username Acme --password not-a-secret --email acme@example.com --must-change-password=false';
  const [token] = /\b[\da-f]{40}\b/.exec(run(`admin user create ${login} --access-token --access-token-scopes all`));
  await startServer(program, ['-c', config, 'web'], options, `http://${host}/api/v1/version`);

  const authorization = `token ${token}`;
  async function ask(path, body) {
    const headers = { authorization, 'content-type': 'application/json' };
    const init = body ? { method: 'POST', body: JSON.stringify(body) } : {};
    return (await fetch(`http://${host}/api/v1/${path}`, { ...init, headers })).json();
  }
  return {
    host,
    token,
    ask,
    dockerConfig: JSON.stringify({ auths: { [host]: { auth: basic('Acme', token) } } }),
    /** The names and texts of a release's assets, as sorted pairs. */
    async filesOf({ assets }) {
      const read = async (url) => (await fetch(url, { headers: { authorization } })).text();
      return (await Promise.all(assets.map(async (each) => [each.name, await read(each.browser_download_url)]))).sort();
    },
    /** Adds an asset, also under a name that the release has. */
    async attach({ upload_url }, name, body) {
      await fetch(`${upload_url}?name=${name}`, { method: 'POST', headers: { authorization }, body });
    },
    /** Makes a private repository, and gives its address. */
    async addRepository(name) {
      await ask('user/repos', { name, private: true });
      return `http://Acme:${token}@${host}/Acme/${name}.git`;
    },
  };
}

/** Gives the environment that leads the AWS SDK to it. */
async function startMoto() {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true' };
  await startServer('moto_server', ['-H', '127.0.0.1', '-p', String(port)], { env }, `${url}/moto-api/`);
  return awsEnvironment(url);
}

module.exports = { startGitea, startMoto };
