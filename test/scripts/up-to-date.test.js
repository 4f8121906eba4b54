const { chmodSync, rmSync, statSync, utimesSync } = require('node:fs');
const { folder } = require('../support/sandbox');
const { unlessUpToDate } = require('../support/up-to-date');

function editKeepingTime(place) {
  const { atime, mtime } = statSync(place.path('src/a'));
  utimesSync(place.write({ 'src/a': 'b' }).path('src/a'), atime, mtime);
}

test.each([
  ['a source is only touched', false, (place) => utimesSync(place.path('src/a'), 1, 1)],
  ['a source is edited, and keeps its size and time', true, editKeepingTime],
  ['a source is added', true, (place) => place.write({ 'src/inner/b': '' })],
  ['a source is removed', true, (place) => rmSync(place.path('src/a'))],
  ['a result is replaced', true, (place) => place.write({ out: 'other' })],
  ['a result changes its mode', true, (place) => chmodSync(place.path('out'), 0o444)],
  ['a fact changes', true, (_, facts) => facts.push('another commit')],
])('when %s, the tests build again: %s', (_, isStale, change) => {
  const place = folder({ 'src/a': 'a' });
  const step = { root: place.root, sources: ['src'], facts: [], results: ['out'] };
  unlessUpToDate(place.path('record'), step, () => place.write({ out: 'made' }));
  change(place, step.facts);
  const make = jest.fn();
  unlessUpToDate(place.path('record'), step, make);
  expect(make).toHaveBeenCalledTimes(Number(isStale));
});
