// The portable archives, in a root that holds a static busybox and no C library.
const { chmodSync, copyFileSync, cpSync, readFileSync, renameSync } = require('node:fs');
const { join } = require('node:path');
const { blocksOf } = require('../support/docs');
const { serve } = require('../support/servers/server');
const { newCertificates } = require('../support/servers/certificates');
const { describeWith } = require('../support/needs');
const { folder, marker, repository, ROOT } = require('../support/sandbox');

const archiveOf = (arch) => join(ROOT, 'release', `duat-linux-${arch}-portable.tar.gz`);
const TOOLS = Object.keys(require('../../package.json').bin);
const NEEDED = ['/usr/bin/busybox', 'unshare', 'tar'];
const QEMU = '/usr/bin/qemu-aarch64-static';

const WANDFILE = `import { sh } from 'duat';
export const environment = () => sh.run('env');
export const again = () => sh.run(process.execPath, 'semver');
export const slow = () => sh.run('sh', '-c', 'echo $$ >child; exec sleep 100');
`;

/** Runs the arm64 loader through qemu, as a kernel that is set up for it would. */
function emulate(root) {
  const loader = '/usr/local/lib/duat/ld-linux-aarch64.so.1';
  copyFileSync(QEMU, root.path('bin/qemu'));
  renameSync(root.path(`.${loader}`), root.path(`.${loader}.real`));
  root.write({ [`.${loader}`]: `#!/bin/sh\nexec /bin/qemu ${loader}.real "$@"\n` });
  chmodSync(root.path(`.${loader}`), 0o755);
}

async function newRoot(arch) {
  const certificates = await newCertificates();
  const root = folder({
    '../certificates.json': JSON.stringify(certificates),
    'etc/passwd': 'builder:x:0:0::/:/bin/sh\n',
    'etc/hosts': '127.0.0.1 localhost\n',
    'etc/resolv.conf': 'nameserver 127.0.0.1\n',
    'etc/ssl/certs/ca-certificates.crt': certificates.ca,
  });
  for (const name of ['bin', 'dev', 'proc', 'tmp', 'usr/local']) root.at(name);
  copyFileSync('/usr/bin/busybox', root.path('bin/busybox'));
  await root.output(['bin/busybox', '--install', 'bin']);
  await root.output(['tar', 'xzf', archiveOf(arch), '-C', 'usr/local']);
  if (arch === 'arm64') emulate(root);
  const project = repository('1.2.3', {
    Dockerfile: 'FROM app:{{.duat.version}}\nUSER {{.duat.userName}}\nLABEL é={{.duat.gitBranch | toYaml}}',
    'wandfile.ts': WANDFILE,
  });
  cpSync(project.root, root.path('work'), { recursive: true });
  return root;
}

/** With `mounts`, the root has /dev and /proc, as a container does. */
function inside(root, script, { mounts = true } = {}) {
  const namespaces = ['unshare', '--map-root-user', '--net', '--mount'];
  const env = mounts ? { MOUNTS: 'true' } : {};
  return root.output([...namespaces, 'node', join(__dirname, 'enter-root.js'), root.root, script], { env });
}

for (const [arch, needed] of [
  ['amd64', NEEDED],
  ['arm64', [...NEEDED, QEMU]],
]) {
  describeWith([archiveOf(arch), ...needed], `the portable archive for ${arch}`, () => {
    let root;
    beforeAll(async () => (root = await newRoot(arch)));

    test('bumps and renders, even without /proc and /dev', async () => {
      const output = await inside(root, 'semver patch; stencil -input Dockerfile', { mounts: false });
      expect(output).toBe('1.2.4\nFROM app:1.2.4\nUSER builder\nLABEL é=main');
      expect(root.read('work/README.md')).toContain(marker('1.2.4'));
    });

    test('holds every tool', async () => {
      const output = await inside(root, TOOLS.map((tool) => `${tool} -version`).join('\n'));
      expect(output.split('\n').map((line) => line.split(' ')[0])).toEqual(TOOLS);
    });

    test.each(['localhost', 'files.test'])("finds %s, and trusts the root's certificates", async (host) => {
      const script = `rm -f bintool.json; bintool add hello 1.0.0 https://${host}/hello >/dev/null; bintool run hello`;
      expect(await inside(root, script)).toBe('hello 1.0.0');
    });

    test('a child process inherits nothing of the loader, and can start the tools again', async () => {
      const names = async (command) => (await inside(root, command)).split('\n').map((line) => line.split('=')[0]);
      const own = await names('env');
      const added = (await names('wand environment')).filter((name) => !own.includes(name));
      expect(added).toEqual(['DUAT_PARENT']);
      expect(await inside(root, 'wand again')).toMatch(/^1\.2\.\d$/);
    });

    test('a signal reaches the tool, which ends its child', async () => {
      const script = `wand slow & tool=$!
        until [ -s child ]; do sleep 0.1; done
        kill -TERM $tool; wait $tool || echo $?
        kill -0 $(cat child) || echo gone`;
      expect(await inside(root, script)).toBe('143\ngone');
    });

    test('works through links and relative paths', async () => {
      const script = `ln -s /usr/local/bin/duat /tmp/stencil; /tmp/stencil -version
        ln -s ../usr/local/bin/semver /tmp/one; ln -s one /tmp/wand; /tmp/wand -version
        cd /usr/local/bin; ./duat bintool -version; sh wand -version`;
      const lines = (await inside(root, script)).split('\n');
      expect(lines.map((line) => line.split(' ')[0])).toEqual(['stencil', 'semver', 'bintool', 'wand']);
    });

    test("has the libraries' licences and the place of their source", () => {
      const notices = root.read('usr/local/share/doc/duat/THIRD-PARTY-NOTICES.txt');
      expect(notices).toMatch(/^Source: apt-get source glibc=\d/m);
      expect(notices).toMatch(/^Source: apt-get source gcc-\d+=\d/m);
      expect(notices).toContain('GNU LESSER GENERAL PUBLIC LICENSE');
      expect(notices).toContain('GCC RUNTIME LIBRARY EXCEPTION');
      expect(notices).toContain('=\nNode.js ');
    });
  });
}

describeWith([archiveOf('amd64'), ...NEEDED], 'the portable archive elsewhere', () => {
  test("uses none of a system's own libraries, whatever the environment points to", async () => {
    const root = await newRoot('amd64');
    const names = ['libc.so.6', 'libstdc++.so.6', 'libm.so.6', 'libnss_compat.so.2'];
    for (const name of names) root.write({ [`lib/x86_64-linux-gnu/${name}`]: 'unusable', [`lib/${name}`]: 'unusable' });
    root.write({ 'etc/nsswitch.conf': 'passwd: compat\n' });
    expect(await inside(root, 'LD_LIBRARY_PATH=/lib stencil -input Dockerfile')).toContain('USER builder');
  });

  test('runs from any prefix, and says what is wrong when a launcher is moved', async () => {
    const made = repository('1.2.3');
    const prefix = made.at('../my $LIB: tools');
    await prefix.output(['tar', 'xzf', archiveOf('amd64')]);
    expect(await made.output([prefix.path('bin/semver')])).toBe('1.2.3');
    copyFileSync(prefix.path('bin/semver'), made.path('semver'));
    expect(await made.error('./semver', { status: 127 })).toContain('unpack the whole archive');
  });

  test('is among the checksums', () => {
    expect(readFileSync(join(ROOT, 'release/SHA256SUMS'), 'utf8')).toContain('  duat-linux-amd64-portable.tar.gz\n');
  });
});

describeWith([archiveOf('amd64'), 'curl', ...NEEDED], "the install page's", () => {
  const [debian, alpine] = blocksOf('install.md', 'dockerfile');
  const runLineOf = (dockerfile) => /^RUN (.*)/m.exec(dockerfile)[1];
  const FROM_NOTHING = 'rm -r /usr/local/*; RELEASE_URL=http://releases.test TARGETARCH=amd64';

  test('Dockerfile for Alpine', async () => {
    const root = await newRoot('amd64');
    expect(await inside(root, `${FROM_NOTHING}\n${runLineOf(alpine)}\nsemver`)).toBe('1.2.3');
  });

  test("install.sh takes the portable archive with busybox's wget", async () => {
    const install = 'wget -qO- "$RELEASE_URL/install.sh" | sh -s -- -url "$RELEASE_URL"';
    const output = await inside(await newRoot('amd64'), `${FROM_NOTHING}\n${install}\nsemver\nls -A /usr/local/bin`);
    expect(output.split('\n')).toEqual(['1.2.3', ...TOOLS.toSorted()]);
  });

  test('Dockerfile for Debian', async () => {
    const made = repository();
    const [, name, target] = /^ADD \S+ \$RELEASE_URL.(\S+) .(\S+)/m.exec(debian);
    cpSync(join(ROOT, 'release', name.replace('$TARGETARCH', 'amd64')), made.path(target));
    await made.output(['sh', '-ec', runLineOf(debian).replace('/usr', 'usr')]);
    expect(await made.output('usr/local/bin/semver')).toBe('1.2.3');
  });

  test("first command, which is the README's and the CI guide's too", async () => {
    const [line] = blocksOf('install.md', 'sh');
    expect(blocksOf('../README.md', 'sh')[0]).toBe(line);
    expect(blocksOf('guides/ci.md', 'yaml').filter((job) => job.includes(line))).toHaveLength(2);
    const made = repository();
    const { url } = await serve((request, response) => response.end(readFileSync(join(ROOT, 'release', request.url))));
    // On GitHub's own runners the script would know another address.
    await made.output(['sh', '-c', line], { env: { RELEASE_URL: url, DUAT_URL: url, DUAT_PREFIX: '../tools' } });
    expect(await made.output('../tools/bin/semver')).toBe('1.2.3');
    expect(made.list('../tools/bin')).toEqual(TOOLS.toSorted());
  });
});
