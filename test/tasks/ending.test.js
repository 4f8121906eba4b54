const { once } = require('node:events');
const { isRunning } = require('../../lib/system/host');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { onTerminal } = require('../support/terminal');
const { project } = require('./project');

describe('stopping', () => {
  const STUBBORN = `export async function a() {
    try { await sh.run('sh', '-c', 'sh -c "trap \\\\"\\\\" TERM INT; echo \\\\$\\\\$; exec sleep 100"; true'); }
    finally { await sh.run('echo', 'aborted', String(abortSignal().aborted)); }
  }`;

  test.concurrent.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s lets a target clean up, then ends a grandchild that ignores it', async (signal, status) => {
    const { child, done } = project(STUBBORN.replace('; true', ' & trap "exit 0" TERM INT; wait')).start('wand a');
    const grandchild = Number(String(await once(child.stdout, 'data')));
    // The sandbox ends the whole group once wand has gone, so the grandchild is looked at before that.
    const survived = new Promise((seen) => child.prependListener('exit', () => seen(isRunning(grandchild))));
    child.kill(signal);
    expect(await done).toMatchObject({ status, stdout: expect.stringContaining('aborted true') });
    expect(await survived).toBe(false);
  });

  test.concurrent.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ])('%s counts as a stop when the end of a command that it killed is heard of first', async (signal, status) => {
    const place = project(`export async function a() {
      process.once('SIGCHLD', () => setTimeout(() => process.kill(process.pid, '${signal}'), 30));
      try { await sh.run('sh', '-c', 'kill -${signal.slice(3)} $$'); }
      finally { await sh.run('echo', String(abortSignal().aborted)); await sh.run('echo', 'tidy'); }
    }`);
    expect(await place.run('wand a')).toMatchObject({
      status,
      stdout: 'true\ntidy\n',
      stderr: expect.stringContaining(`stopped by ${signal}`),
    });
  });

  test.concurrent.each([
    [1, 'tidy\n'],
    [2, ''],
  ])('after a failure, only a second Ctrl-C cuts the clean-up short: %i', async (presses, stdout) => {
    const place =
      project(`const press = () => new Promise((heard) => process.once('SIGINT', heard).kill(process.pid, 'SIGINT'));
      export const a = () => Promise.all([
        sh.run('sh', '-c', 'exit 7'),
        sh.run('sleep', '100').finally(() => {
          const tidy = sh.run('sh', '-c', 'sleep 2; echo tidy');
          return press().then(() => ${presses} > 1 && press()).then(() => tidy);
        }),
      ]);`);
    expect(await place.run('wand a')).toMatchObject({ status: 7, stdout });
  });

  test.concurrent.each([
    ['100ms', { stdout: '', stderr: expect.stringContaining('killing what still runs after 100ms') }],
    ['1m', { stdout: 'tidy\n' }],
  ])('-grace %s is the time to clean up', async (grace, result) => {
    const place = project(
      `export const a = () => sh.run('sh', '-c', 'trap "sleep 6; echo tidy" TERM; kill $PPID; sleep 9');`,
    );
    expect(await place.run(`wand -grace ${grace} a`)).toMatchObject(result);
  });

  test.concurrent('a deadline ends a target that does not listen', async () => {
    expect(
      await project('export const a = () => new Promise(() => setInterval(() => {}, 100));').error('wand -t 1s a'),
    ).toContain('timed out after 1s');
  });
});

test('a failure stops the commands beside it, which may clean up', async () => {
  const place = project(`export const a = () => Promise.all([
    sh.run('sleep', '100').finally(() => sh.run('sh', '-c', 'sleep 0.2; echo tidy')),
    sh.run('sh', '-c', 'exit 7'),
  ]);`);
  expect(await place.run('wand a')).toMatchObject({ status: 7, stdout: 'tidy\n' });
});

describeWith(['/proc/self/environ'], 'on Linux', () => {
  test('a failure ends a process whose parent has gone', async () => {
    const place = project(`export const a = () => sh.run('sh', '-c', 'sleep 100 >/dev/null 2>&1 & echo $!; exit 7');`);
    // The shell outlives wand, so that the sandbox has not yet ended the group.
    const { child, done } = place.start(['sh', '-c', 'id=$(wand a); echo "$id $?"; exec sleep 100']);
    const [orphan, status] = String(await once(child.stdout, 'data'))
      .split(' ')
      .map(Number);
    const survived = isRunning(orphan);
    child.kill();
    await done;
    expect(orphan > 0).toBe(true);
    expect(survived).toBe(false);
    expect(status).toBe(7);
  });
});

describe('output', () => {
  const place = project(`
    export function fails() { console.log('x'.repeat(1e6)); throw new Error('no'); }
    export async function prints() { for (let i = 0; i < 1e5; i++) console.log(i); }
    export const runs = () => sh.run('yes');`);

  test.concurrent.each(
    sample(
      [
        ['fails 2>/dev/null | (sleep 1; wc -c)', { status: 1, stdout: expect.stringContaining('1000001') }],
        ['prints | head -1', { status: 0, stdout: '0\n', stderr: '' }],
        ['runs | head -1', { status: 141, stdout: 'y\n', stderr: '' }],
        ['prints 1</dev/null', { status: 1, stderr: expect.stringContaining('cannot write to standard output') }],
      ],
      2,
    ),
  )('wand %s', async (line, result) =>
    expect(await place.run(['bash', '-o', 'pipefail', '-c', `wand ${line}`])).toMatchObject(result),
  );
});

describeWith(['python3'], 'on a terminal', () => {
  test('one Ctrl-C waits beyond the grace for a command that cleans up, and says so', async () => {
    const script = 'trap "sleep 1.5; echo yes >tidy" INT; echo ready; while [ ! -e tidy ]; do sleep 0.1; done';
    const place = project(`export const a = () => sh.run('sh', '-c', ${JSON.stringify(script)});`);
    await onTerminal(place, 'exec wand -grace 100ms a 2>errors', '\x03');
    expect(place.read('tidy')).toBe('yes\n');
    expect(place.read('errors')).toContain('a second Ctrl-C kills');
  });

  test("Ctrl-C ends the shell's loop, and a process in the background whose parent has gone", async () => {
    const place = project(
      `export const a = () => sh.run('sh', '-c', 'nohup sleep 100 >/dev/null 2>&1 & sleep 0.3; echo $!; wait');`,
    );
    const { line, status } = await onTerminal(place, 'trap "" HUP; for i in 1 2; do wand a; done', '\x03');
    expect(line > 0).toBe(true);
    expect(isRunning(Number(line))).toBe(false);
    expect(status).toBe(-2);
  });
});
