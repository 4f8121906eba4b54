const { rmSync, symlinkSync, utimesSync } = require('node:fs');
const { project } = require('./project');

describe('cached', () => {
  const CODE = `
    import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
    export const build = async () => console.log(await cached({ sources: ['src', '!**/*.md'], outputs: 'out/*' }, () => {
      mkdirSync('out', { recursive: true });
      for (const name of ['one', 'two']) writeFileSync('out/' + name, name);
      if (existsSync('fail')) throw new Error('no');
    }));
    export const lint = async () => console.log(await cached({ sources: 'src' }, () => {}));
    export const test = async () => console.log(await cached({ sources: 'src' }, () => {}));`;
  const FILES = { 'src/a': '1', 'src/b': '2', 'src/notes.md': '' };

  test.concurrent.each([
    ['a new time', (place) => utimesSync(place.path('src/a'), 2e9, 2e9), 'false'],
    ['an excluded file', (place) => place.write({ 'src/notes.md': 'new' }), 'false'],
    ['a changed source', (place) => place.write({ 'src/a': '3' }), 'true'],
    ['a deleted source', (place) => rmSync(place.path('src/b')), 'true'],
    ['a deleted output', (place) => rmSync(place.path('out/two')), 'true'],
    ['a changed output', (place) => place.write({ 'out/two': 'x' }), 'true'],
  ])('after %s', async (_, change, runs) => {
    const place = project(CODE, FILES);
    expect(await place.output('wand build')).toBe('true');
    change(place);
    expect(await place.output('wand build')).toBe(runs);
  });

  test('records no failure, and keeps tasks apart', async () => {
    const place = project(CODE, { ...FILES, fail: '' });
    await place.error('wand build');
    rmSync(place.path('fail'));
    expect(await place.output('wand build lint test')).toBe('true\ntrue\ntrue');
    expect(await place.output('wand build lint test')).toBe('false\nfalse\nfalse');
  });
});

test('isOutdated leaves out what is excluded', async () => {
  const place = project(
    `export default () => log(isOutdated('out', 'src/*'), isOutdated('out', ['!src/new', 'src/*']));`,
    {
      'src/old': '',
      'src/new': '',
      out: '',
    },
  );
  utimesSync(place.path('src/old'), 1, 1);
  utimesSync(place.path('out'), 2, 2);
  expect(await place.output('wand')).toBe('[true,false]');
});

test.each([
  [['**/dist', 'none'], ['a/dist', 'b/dist'], ['a/keep']],
  [['*/'], ['a', 'b'], []],
  [['a', 'b', '!**/*.map'], ['a/dist/x.js', 'a/keep', 'b'], ['a/dist/x.map']],
  [['*/dist', '!a'], ['b/dist'], ['a/dist/x.js', 'a/dist/x.map', 'a/keep']],
])('clean of %j removes %j', async (patterns, removed, left) => {
  const files = { 'a/dist/x.js': '', 'a/dist/x.map': '', 'a/keep': '', 'b/dist/y.js': '' };
  const place = project(`export default () => log(...clean(...${JSON.stringify(patterns)}));`, files);
  expect(JSON.parse(await place.output('wand'))).toEqual(removed);
  expect(place.list().filter((name) => name in files)).toEqual(left);
});

test('clean removes a link that a glob matches, and not what it leads to', async () => {
  const place = project(`export default () => log(...clean('out/*'));`, { 'out/a': '', 'src/b': 'kept' });
  symlinkSync('../src', place.path('out/link'));
  expect(await place.output('wand')).toBe('["out/a","out/link"]');
  expect(place.read('src/b')).toBe('kept');
});
