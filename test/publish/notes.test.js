const { mergeNotes, withoutOldRange } = require('../../lib/publish/notes');

const HEADING = "## What's Changed";
const range = (end) => `**Full Changelog**: https://example.com/compare/v1...${end}`;
const comment = (commit) => `<!-- Release notes generated using configuration in .github/release.yml at ${commit} -->`;
const rerun = (drafted, generated) => mergeNotes(withoutOldRange(drafted, generated), generated);

test.each([
  ['no notes', '', `${HEADING}\n* one`, `${HEADING}\n* one`],
  ['other headings', '## Fixes\n* one\n', `${HEADING}\n* one`, `## Fixes\n* one\n\n${HEADING}\n* one`],
  ['the same heading', `${HEADING}\n\n* by hand`, `${HEADING}\n* one`, `${HEADING}\n\n* by hand\n* one`],
  ['prose under it', `${HEADING}\nMuch.`, `${HEADING}\n* one`, `${HEADING}\nMuch.\n\n* one`],
  ['a heading in code', `~~~\n${HEADING}\n~~~`, `${HEADING}\n* one`, `~~~\n${HEADING}\n~~~\n\n${HEADING}\n* one`],
  ['CRLF', `${HEADING}\r\n* one\r\n`, `${HEADING}\n* one\n* two`, `${HEADING}\r\n* one\n* two`],
  [
    'a subheading of another section',
    '## 1.0.0\n### Fixes\n* by hand',
    `${HEADING}\n### Fixes\n* one`,
    `## 1.0.0\n### Fixes\n* by hand\n\n${HEADING}\n### Fixes\n* one`,
  ],
  [
    'an earlier run, and a section after it',
    `${HEADING}\n* one\n\n${range('a')}\n\n## Upgrading\n* one`,
    `${HEADING}\n* one\n* two\n\n## New Contributors\n* bot\n\n${range('b')}`,
    `${HEADING}\n* one\n* two\n\n## New Contributors\n* bot\n\n${range('b')}\n\n## Upgrading\n* one`,
  ],
  [
    'an earlier run with categories',
    `Hello\n\n${comment('a')}\n\n${HEADING}\n### Fixes\n* one\n\n${range('a')}`,
    `${comment('b')}\n\n${HEADING}\n### Features\n* two\n### Fixes\n* one\n\n${range('b')}`,
    `Hello\n\n${comment('b')}\n\n${HEADING}\n### Features\n* two\n\n### Fixes\n* one\n\n${range('b')}`,
  ],
  ['an earlier run with no pull requests', `Hello\n\n${range('a')}`, range('a'), `Hello\n\n${range('a')}`],
  [
    'a link by hand',
    range('x'),
    `${HEADING}\n* one\n\n${range('a')}`,
    `${range('x')}\n\n${HEADING}\n* one\n\n${range('a')}`,
  ],
])('generated notes are added to %s, and a second run changes nothing', (_, drafted, generated, expected) => {
  expect(rerun(drafted, generated)).toBe(expected);
  expect(rerun(expected, generated)).toBe(expected);
});

test('two drafts with generated notes give them once', () => {
  const generated = `${HEADING}\n* one\n\n${range('a')}`;
  expect(mergeNotes(`Linux\n\n${generated}`, `macOS\n\n${generated}`)).toBe(`Linux\n\nmacOS\n\n${generated}`);
});
