const { BusyError, NetworkError, retrying, statusError, TransientError } = require('../../lib/system/network/retry');
const { folder } = require('../support/sandbox');
const { freePort, serve } = require('../support/servers/server');

/** Runs `retrying` on an operation that always fails, with a clock that needs no waiting. */
async function failAlways(error, { env, deadline } = {}) {
  const context = folder().context(env);
  jest.useFakeTimers();
  try {
    const start = Date.now();
    const times = [];
    const operation = async () => {
      times.push(Date.now() - start);
      throw error;
    };
    const ended = retrying(context, operation, deadline).catch((thrown) => thrown);
    await jest.runAllTimersAsync();
    return { times, error: await ended, warnings: context.warnings };
  } finally {
    jest.useRealTimers();
  }
}

test.each([
  ['a refusal', new NetworkError('refused'), 1],
  ['status 404', statusError(404, 'missing'), 1],
  ['a broken connection', new TransientError('reset'), 4],
  ['status 500', statusError(500, 'broken'), 4],
  ['a wait of a day', new BusyError('come back tomorrow', 86_400_000), 1],
])('%s ends within two seconds', async (_, error, attempts) => {
  const { times } = await failAlways(error);
  expect(times).toHaveLength(attempts);
  expect(times.at(-1)).toBeLessThan(2000);
});

test.each([
  [429, undefined],
  [503, undefined],
  [502, 0],
])('status %d with Retry-After %s is tried for about a minute, with one warning', async (status, waitMs) => {
  const { times, error, warnings } = await failAlways(statusError(status, 'slow down', waitMs));
  expect(times.at(-1)).toBeGreaterThan(59_900);
  expect(times.at(-1)).toBeLessThan(75_000);
  expect(times.length).toBeLessThan(16);
  expect(warnings).toEqual(['slow down; the server is busy, so trying again for up to 60 s']);
  expect(error.message).toMatch(/^slow down; gave up after \d+ s, which DUAT_HTTP_RETRY_TIME can extend$/);
  expect(error).not.toBeInstanceOf(TransientError);
});

test('two jobs do not return at the same moments', async () => {
  const first = await failAlways(new BusyError('busy'));
  const second = await failAlways(new BusyError('busy'));
  expect(first.times).not.toEqual(second.times);
});

test("a server's own wait is kept to, and announced", async () => {
  const { times, warnings } = await failAlways(new BusyError('busy', 50_000));
  expect(times).toEqual([0, 50_000, 100_000, 150_000]);
  expect(warnings[0]).toBe('busy; trying again in 50 s');
});

test.each([[{ env: { DUAT_HTTP_RETRY_TIME: '0' } }], [{ deadline: new AbortController().signal }]])(
  'with %j a busy server gets only the four tries',
  async (settings) => {
    const { times, warnings } = await failAlways(new BusyError('busy'), settings);
    expect(times).toHaveLength(4);
    expect(warnings).toEqual([]);
  },
);

test('a download outlasts a burst of 429s', async () => {
  const { url, requests } = await serve((_, response) =>
    requests.length <= 4 ? response.writeHead(429).end() : response.end('#!/bin/sh\necho 1.0.0\n'),
  );
  const result = await folder().run(['bintool', 'add', 'a', '1.0.0', url]);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining('the server is busy') });
});

test('a refused connection is not taken for a busy server', async () => {
  const error = await folder().error(`bintool add a 1.0.0 http://127.0.0.1:${await freePort()}`);
  expect(error).toMatch(/^bintool: error: .*connection refused\n$/);
});
