const fs = require('node:fs');
const { withLocks } = require('../../lib/system/files/lock');
const { writeFiles, writeTree } = require('../../lib/system/files/write');
const { folder, ROOT } = require('../support/sandbox');

const change = (place, name, text = 'new') => ({ path: place.path(name), bytes: Buffer.from(text) });

test('a file keeps its mode and its links, and nothing is left beside it', () => {
  const place = folder({ plain: 'old', target: 'old', twin: 'a longer old text' });
  fs.chmodSync(place.path('plain'), 0o751);
  fs.symlinkSync('target', place.path('link'));
  fs.symlinkSync('later', place.path('dangling'));
  fs.linkSync(place.path('twin'), place.path('hard'));
  writeFiles(['plain', 'link', 'dangling', 'hard'].map((name) => change(place, name)));
  expect(fs.statSync(place.path('plain')).mode & 0o777).toBe(0o751);
  expect(fs.readlinkSync(place.path('link'))).toBe('target');
  expect(['plain', 'target', 'later', 'twin'].map((name) => place.read(name))).toEqual(Array(4).fill('new'));
  expect(place.list()).toEqual(['dangling', 'hard', 'later', 'link', 'plain', 'target', 'twin']);
});

test('when one file cannot be written, none is', () => {
  const place = folder({ a: 'old', 'b/inner': '' });
  expect(() => writeTree(['a', 'made/deep/c', 'b'].map((name) => change(place, name)))).toThrow(
    /cannot write .*b: it is a folder/,
  );
  expect(place.read('a')).toBe('old');
  expect(place.list()).toEqual(['a', 'b', 'b/inner']);
});

test('a device is written, not replaced', () => {
  writeFiles([{ path: '/dev/null', bytes: Buffer.from('x') }]);
  expect(fs.statSync('/dev/null').isCharacterDevice()).toBe(true);
});

test('the lock of a killed run is cleared away', async () => {
  const place = folder({ file: '' });
  const script = `require('${ROOT}/node_modules/tsx/dist/cjs/index.cjs'); require('${ROOT}/lib/system/files/lock').withLocks(['file'], () => process.kill(process.pid, 'SIGKILL'))`;
  expect((await place.run([process.execPath, '-e', script])).signal).toBe('SIGKILL');
  expect(place.list()).toHaveLength(2);
  expect(await withLocks([place.path('file')], () => 'ran')).toBe('ran');
  expect(place.list()).toEqual(['file']);
});
