// Killed runs, full disks and files that cannot be replaced.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { describeWith } = require('../support/needs');
const { amount } = require('../support/sample');
const { BIN, folder, marker, repository, ROOT } = require('../support/sandbox');

const FILLER = 'a line that must survive\n'.repeat(80_000);

/** Kills a run a little after it has begun to write, which a scratch file shows. */
async function killWhileWriting(place, command, microseconds) {
  const { child, done } = place.start(command);
  const watcher = fs.watch(place.root, (_, name) => {
    if (!name?.includes(`-${child.pid}-`)) return;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, microseconds / 1000);
    child.kill('SIGKILL');
    watcher.close();
  });
  return (await done.finally(() => watcher.close())).signal;
}

test.concurrent.each([
  ['semver', (n) => `semver set 1.0.${n}`],
  ['stencil', (n) => `stencil -input page -output README.md -set n=${n}`],
])(
  '%s, killed again and again, leaves the old file or the new one, and blocks no later run',
  async (_, command) => {
    const content = (n) => FILLER + marker(`1.0.${n}`);
    const place = folder({ 'README.md': content(0), page: content('{{.n}}') });
    let held = 0;
    let kills = 0;
    for (const [i, delay] of fc.sample(fc.nat(12_000), { numRuns: amount(8, 120), unbiased: true }).entries()) {
      if (await killWhileWriting(place, command(i + 1), delay)) kills++;
      held = [held, i + 1].find((n) => place.read('README.md') === content(n));
      expect(held).toBeDefined();
    }
    await place.output(command(999));
    expect(kills > 0).toBe(true);
    expect(place.list()).toEqual(['README.md', 'page']);
  },
  300_000,
);

/** Mounts are made in a namespace of the test's own, and end with it. */
const UNSHARE = ['unshare', '--mount', ...(process.getuid?.() === 0 ? [] : ['--map-root-user'])];
const canMount =
  spawnSync(UNSHARE[0], [...UNSHARE.slice(1), 'mount', '-t', 'tmpfs', 'none', folder().root]).status === 0;

describeWith([canMount ? 'unshare' : 'a mount namespace'], 'with mounts', () => {
  const inNamespace = (place, script) => place.run([...UNSHARE, 'sh', '-c', script]);

  test.each([
    'semver major',
    'ln README.md twin; semver set 1.0.0-$(printf %0900d 0)',
    'stencil -input ../page -output README.md',
    'license-detector -i ../page -o README.md',
  ])('a full disk loses nothing: %s', async (command) => {
    const readme = marker('1.2.3').padEnd(4000);
    const place = folder({ 'README.md': readme, page: 'new', 'disk/.keep': '' });
    const { stdout, stderr } = await inNamespace(
      place,
      `mount -t tmpfs -o size=16k none disk && cp README.md disk && cd disk && { cat /dev/zero >full 2>/dev/null; ${command}; echo $?; ls -A | grep duat; cat README.md; }`,
    );
    expect(stdout).toBe(`1\n${readme}`);
    expect(stderr).toMatch(/cannot write .*README.md: no space left on device\n$/);
  });

  test('a version file that is a bind mount is written through', async () => {
    const place = folder({ 'README.md': '', outside: marker('1.2.3') });
    expect(await inNamespace(place, 'mount --bind outside README.md && semver patch')).toMatchObject({ status: 0 });
    expect(place.read('outside')).toEqual(marker('1.2.4'));
    expect(place.list()).toEqual(['README.md', 'outside']);
  });

  test('a read-only file system is named as the cause', async () => {
    const { status, stderr } = await inNamespace(
      folder({ 'a/README.md': marker('1.2.3') }),
      'mount --bind -o ro a a && cd a && semver && semver patch',
    );
    expect(status).toBe(1);
    expect(stderr).toContain('read-only file system');
  });
});

/**
 * Root may write anything, so it runs the tools as a user with no passwd entry, from a copy that this user can read.
 */
const IS_ROOT = process.getuid?.() === 0;

describeWith(IS_ROOT ? ['setpriv'] : [], 'as an ordinary user', () => {
  function asUser(place, tool, ...args) {
    if (!IS_ROOT) return [tool, ...args];
    const real = fs.realpathSync(join(BIN, tool));
    fs.cpSync(real, place.path(`../tools/${tool}`));
    fs.cpSync(join(ROOT, 'dist/assets/libraries'), place.path('../tools/assets/libraries'), { recursive: true });
    for (const path of ['..', '../..']) fs.chmodSync(place.path(path), 0o755);
    const node = real.endsWith('.js') ? [place.path('../tools/node')] : [];
    for (const path of node) fs.cpSync(fs.realpathSync(process.execPath), path);
    return [
      'setpriv',
      '--reuid=54321',
      '--regid=54321',
      '--clear-groups',
      ...node,
      place.path(`../tools/${tool}`),
      ...args,
    ];
  }

  test('a read-only file stays, and a writable one in a read-only folder is written', async () => {
    const place = folder({ 'README.md': marker('1.2.3') });
    const command = asUser(place, 'semver', 'patch');
    fs.chmodSync(place.path('README.md'), 0o444);
    expect(await place.error(command)).toMatch(/cannot write .*README.md: permission denied/);
    fs.chmodSync(place.path('README.md'), 0o666);
    fs.chmodSync(place.root, 0o555);
    const output = await place.output(command).finally(() => fs.chmodSync(place.root, 0o755));
    expect(output).toBe('1.2.4');
    expect(place.read('README.md')).toEqual(marker('1.2.4'));
  });

  test("the user's and git's facts need no passwd entry and no ownership", async () => {
    const made = repository();
    expect(
      await made.output(asUser(made, 'stencil'), { input: '{{.duat.userID}} {{.duat.userName}} {{.duat.gitBranch}}' }),
    ).toMatch(/^\d+ \S+ main$/);
  });

  test('a folder that cannot be read is named, and the scan goes on', async () => {
    const place = folder({ 'a/LICENSE': '', 'b/LICENSE': '' });
    const command = asUser(place, 'license-detector', '-o', '-');
    fs.cpSync(join(ROOT, 'dist/assets/licenses'), place.path('../tools/assets/licenses'), { recursive: true });
    fs.chmodSync(place.path('a'), 0);
    const result = await place.run(command).finally(() => fs.chmodSync(place.path('a'), 0o755));
    expect(result).toMatchObject({
      status: 0,
      stdout: `${place.path('b')},NOASSERTION,0\n`,
      stderr: expect.stringMatching(/\/a: permission denied/),
    });
  });
});

test('other locales, time zones and odd paths change nothing', async () => {
  const made = repository('1.2.3', {
    'İş ünit/LICENSE': fs.readFileSync(join(ROOT, 'LICENSE')),
    'İş ünit/ä b.tmpl': '{{upper "i"}} {{.duat.version}} {{addf 1000.5 1}}',
  });
  const script =
    'semver -time 1554337180 pre; semver stamp; stencil -module İ* -input "ä b.tmpl"; echo; license-detector -o -; image-name -module İ*; semver -help | head -3';
  const run = (env) => made.output(['sh', '-ec', script], { env });
  const plain = await run({});
  expect(plain).toContain('2019-04-04T00:19:40Z\nI 1.2.3-main-aaaagjecpnf 1001.5\n');
  for (const [LC_ALL, TZ] of [
    ['tr_TR.UTF-8', 'Asia/Kathmandu'],
    ['C', 'Pacific/Kiritimati'],
  ])
    expect(await run({ LC_ALL, LANG: LC_ALL, TZ })).toBe(plain);
});

test.each(['SIGINT', 'SIGTERM'])('%s lets a write of many files finish, and leaves no other file', async (signal) => {
  const names = Array.from({ length: 400 }, (_, i) => `V${i}`);
  const place = folder({ 'README.md': marker('2.0.0'), ...Object.fromEntries(names.map((name) => [name, '1.0.0'])) });
  const { child, done } = place.start(['semver', '-t', names.join(), 'apply']);
  const watcher = require('node:fs').watch(place.root, () => {
    watcher.close();
    child.kill(signal);
  });
  await done;
  expect(new Set(names.map((name) => place.read(name)))).toEqual(new Set(['2.0.0']));
  expect(place.list()).toHaveLength(names.length + 1);
});
