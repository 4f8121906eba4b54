const { TagSeries } = require('../../lib/version/series');
const { parseVersion } = require('../../lib/version/version');

const NAMES = [
  'v1.2.3',
  '1.3',
  'v2',
  '417',
  '20240101.3',
  '2024.01.15',
  '24.01.15',
  'api/v1.4',
  'api/2024.1.0',
  'api/x',
];

test.each([
  [undefined, undefined, 'v1.2.3 1.3 2024.01.15 24.01.15'],
  [undefined, '1.2.3', 'v1.2.3 1.3'],
  [undefined, '2024.2.0', 'v1.2.3 1.3 2024.01.15 24.01.15'],
  [undefined, '24.2.0', 'v1.2.3 1.3 24.01.15'],
  ['api/v{version}', '1.4.0', 'api/v1.4'],
  ['api/{version}', undefined, 'api/v1.4 api/2024.1.0'],
])('the shape %s, at version %s, has the tags %s', (shape, own, names) => {
  const series = TagSeries.ofShape(shape).like(() => own && parseVersion(own));
  const tags = series.read(NAMES).map((tag) => series.nameOf(tag));
  expect(tags.join(' ')).toBe(names);
});

test.each([
  ['v{version}', '', 'v'],
  ['{version}', '', ''],
  ['dev{version}', 'dev', ''],
  ['dev-v{version}', 'dev-', 'v'],
])('%s has the prefix "%s" and the letter "%s"', (shape, prefix, letter) => {
  expect(TagSeries.ofShape(shape)).toMatchObject({ prefix, letter });
});
