const fc = require('fast-check');
const { asRst } = require('../../lib/changelog/body');
const { findDate, spellDate } = require('../../lib/changelog/dates');
const { readEntry, withEntry } = require('../../lib/changelog/file');
const { SAVED_AS } = require('../support/encodings');
const { repository } = require('../support/sandbox');

const HOME = 'https://example.com/acme/widget';

/** Releases after 1.2.0, on 3 April 2021. */
function release(before, { name = 'CHANGELOG.md', version = '1.3.0', body = '- New.\n', layout } = {}) {
  const warnings = [];
  const entry = {
    version,
    tag: `v${version}`,
    date: new Date('2021-04-03T10:20:30Z'),
    previous: { version: '1.2.0', tag: 'v1.2.0' },
    notes: () => layout ?? `## ${version} (2021-04-03)\n\n${body}`,
    hasOwnLayout: layout !== undefined,
    warn: (doubt) => warnings.push(doubt),
  };
  const { bytes } = withEntry(Buffer.from(before), entry, name);
  return { bytes, text: bytes.toString(), warnings, read: readEntry(bytes, version, name) };
}

describe('a new heading has the form of the newest', () => {
  test.each([
    ['a.md', '## [1.2.0] - 2020-02-01', '## [1.3.0] - 2021-04-03'],
    ['a.md', '# V1.2.0', '# V1.3.0'],
    ['a.md', '### v1.2.0 / 2020/2/1', '### v1.3.0 / 2021/4/3'],
    ['a.md', '## Version 1.2', '## Version 1.3.0'],
    ['a.md', '## **1.2.0** (February 21st, 2020) ##', '## **1.3.0** (April 3rd, 2021) ##'],
    ['a.md', '## Acme Widget Kit 1.2.0 (01 Feb 2020)', '## Acme Widget Kit 1.3.0 (03 Apr 2021)'],
    ['a.md', '## 2020.02.01, Version 1.2.0 (Stable), 0a1b2c3d', '## 2021.04.03, Version 1.3.0 (Stable)'],
    ['a.md', '## Changes from 1.1.0 to 1.2.0', '## Changes from 1.2.0 to 1.3.0'],
    ['a.md', `## [1.2.0](${HOME}/compare/v1.1.0...v1.2.0)`, `## [1.3.0](${HOME}/compare/v1.2.0...v1.3.0)`],
    ['a.md', `## [v1.2.0](${HOME}/tree/v1.2.0) {#v1-2-0}`, `## [v1.3.0](${HOME}/tree/v1.3.0) {#v1-3-0}`],
    ['a.md', '<a name="1.2.0"></a>\n## 1.2.0', '<a name="1.3.0"></a>\n## 1.3.0'],
    ['a.md', '1.2.0 / 2020-02-01\n==========', '1.3.0 / 2021-04-03\n=========='],
    ['a.md', '## Version 1.2.0\n\n_2020-02-01_', '## Version 1.3.0\n\n_2021-04-03_'],
    ['a.md', '**1.2.0** - 21.02.2020', '**1.3.0** - 03.04.2021'],
    [
      'a.rst',
      'Version 1.2.0\n~~~~~~~~~~~~~\n\nReleased 2020-02-01',
      'Version 1.3.0\n~~~~~~~~~~~~~\n\nReleased 2021-04-03',
    ],
    ['a.rst', '.. _v1-2:\n\n===\n1.2\n===', '.. _v1-3-0:\n\n=====\n1.3.0\n====='],
    ['a.rst', '1.2.0 (May 1, 2020)\n-------------------', '1.3.0 (April 3, 2021)\n---------------------'],
    ['a.rdoc', '=== 1.2.0 / 2020-02-01', '=== 1.3.0 / 2021-04-03'],
    ['a.txt', '1.2.0 - 1 Feb 2020', '1.3.0 - 3 Apr 2021'],
    ['Changes', '1.2.0  Sat Feb 1 08:00:00 2020', '1.3.0  Sat Apr 3 10:20:30 2021'],
    [
      'NEWS',
      '* Noteworthy changes in release 1.2 (2020-02-01) [stable]',
      '* Noteworthy changes in release 1.3.0 (2021-04-03) [stable]',
    ],
  ])('%s: %j', (name, old, heading) => {
    const before = `${old}\n\n- Old, for Python 3.8.\n`;
    const entry = `${heading}\n\n- New.\n`;
    for (const save of Object.values(SAVED_AS)) {
      const { bytes, warnings, read } = release(save(before), { name });
      expect(bytes).toEqual(save(`${entry}\n${before}`));
      expect([warnings, read.body]).toEqual([[], '- New.\n']);
    }
  });

  test.each([
    ['1.3.0', ['### 1.2.1', '## 1.2.0', '### 1.1.1'], '## 1.3.0'],
    ['1.2.1', ['## 1.2.0', '### 1.1.1', '## 1.1.0'], '### 1.2.1'],
    ['1.2.1', ['## 1.2.0', '### 1.1.1', '### 1.1.0'], '## 1.2.1'],
    ['1.3.0', ['## [1.0.1]', '# 1.0.0'], '# [1.3.0]'],
    ['2.1.0', ['# 2.0.0', '## 1.1.0', '# 1.0.0'], '## 2.1.0'],
    ['1.2.1', ['## 1.2.0', '## <small>1.1.1</small>'], '## <small>1.2.1</small>'],
    ['1.3.0', ['## 1.2.0 [YANKED]', '## 1.1.0'], '## 1.3.0'],
    ['1.3.0', ['## 1.2.0. / 2020-02-01', '## 1.1.0 / 2020-01-01'], '## 1.3.0 / 2021-04-03'],
    ['1.3.0', ['## 1.2.0 by us', '## 1.1.0 by us'], '## 1.3.0 by us'],
    ['1.3.0', ['## 1.2.0 (02/01/2020)', '## 1.1.0 (01/21/2020)'], '## 1.3.0 (04/03/2021)'],
    ['2021.4.3', ['## 2020.2.1 (2020-02-01)'], '## 2021.4.3 (2021-04-03)'],
  ])('%s after %j', (version, older, heading) => {
    const { text, warnings } = release(older.map((each) => `${each}\n\n- Old.\n`).join('\n'), { version });
    expect([text.split('\n')[0], warnings]).toEqual([heading, []]);
  });
});

test.each([
  ['## 1.2.0 "Otter" (2020-02-01)\n', '## 1.3.0 (2021-04-03)', /words of its own/],
  ['## 1.2.0 (02/01/2020)\n', '## 1.3.0 (2021-04-03)', /the day or the month/],
  [`## [1.2.0](${HOME}/milestone/7)\n`, '## 1.3.0', /lacks that link/],
  ['## Spring\n\n- Old.\n', '## 1.3.0 (2021-04-03)', /known form/],
])('what %j leaves open is said', (before, heading, warning) => {
  const { text, warnings } = release(before);
  expect([text.split('\n')[0], warnings]).toEqual([heading, [expect.stringMatching(warning)]]);
});

describe('a section that waits', () => {
  const OLD = '\n\n- Ours.\n\n## v1.2.0 (2020-02-01)\n\n- Old.\n';
  const HEADING = '## v1.3.0 (2021-04-03)';

  test.each([
    ...['v1.3.0-dev', '1.2.1-SNAPSHOT', '1.3.0.dev0', '1.2.0.9000', '1.3.0 (pending)', '1.3.0 - TBD', '1.3.0 -'],
    ...['1.3.0 (2021-xx-xx)', '1.3.0 (xx Apr 2021)', 'HEAD (1.3.0)', '1.3.0\n\nNot yet released.'],
  ])('%j becomes the entry', (title) => expect(release(`## ${title}${OLD}`).text).toBe(HEADING + OLD));

  test.each(['main', 'Next release', 'master / unreleased', 'Vx.x.x (Pre-release)', 'widget (development version)'])(
    '%j gives its text, and stays',
    (title) => expect(release(`## ${title}${OLD}`).text).toBe(`## ${title}\n\n${HEADING}${OLD}`),
  );

  test.each([
    '## v1.4.0-dev\n\n- Later.',
    '## 2.0.0\n\nUnreleased\n\n- Later.',
    '## Unreleased\n\n* [FEATURE]\n* [BUGFIX]',
  ])('%j stays above', (kept) =>
    expect(release(`${kept}\n\n## v1.2.0\n`).text).toBe(`${kept}\n\n## v1.3.0\n\n- New.\n\n## v1.2.0\n`),
  );

  test('is not one whose version is out', () => {
    const before = '## 1.2.0 (pending)\n\n- Old.\n\n## 1.1.0\n';
    expect(release(before).text).toBe(`## 1.3.0\n\n- New.\n\n${before}`);
  });

  test('keeps its code name', () =>
    expect(release(`## v1.3.0 "Otter" (pending)${OLD}`).text).toBe(`## v1.3.0 "Otter" (2021-04-03)${OLD}`));
});

test.each([
  [`[v1.2.0]: ${HOME}/compare/v1.1.0...v1.2.0`, `[v1.3.0]: ${HOME}/compare/v1.2.0...v1.3.0`],
  [`[v1.2.0]: ${HOME}/tag/v1.2.0\n[v1.1.0]: ${HOME}/tag/v1.1.0`, `[v1.3.0]: ${HOME}/tag/v1.3.0`],
])('a link is defined like %j, with or without "Unreleased"', (old, added) => {
  const next = (tag) => `[Unreleased]: ${HOME}/compare/${tag}...HEAD\n`;
  const entry = '## [v1.3.0]\n\n- New.\n\n';
  expect(release(`## [v1.2.0]\n\n${old}\n`).text).toBe(`${entry}## [v1.2.0]\n\n${added}\n${old}\n`);
  expect(release(`## [v1.2.0]\n\n${next('v1.2.0')}${old}\n`).text).toBe(
    `${entry}## [v1.2.0]\n\n${next('v1.3.0')}${added}\n${old}\n`,
  );
});

test('a file with its oldest release first gets the entry last', () => {
  const before = '# Log\n\n## 1.1.0\n\n- First.\n\n## v1.2.0\n\n- Second.\n';
  expect(release(before).text).toBe(`${before}\n## v1.3.0\n\n- New.\n`);
  expect(release(`${before}\n## Unreleased\n\n- Ours.\n`).text).toBe(`${before}\n## v1.3.0\n\n- Ours.\n`);
});

test("an entry in Debian's format is signed like the last, and that is said", () => {
  const entry = (version, text, time) =>
    `widget (${version}) stable; urgency=low\n\n  * ${text}\n\n -- A <a@example.com>  ${time}\n`;
  const before = entry('1.2.0-3', 'Old.', 'Fri, 21 Feb 2020 08:00:00 -0500');
  const { text, warnings } = release(before, { name: 'changelog' });
  expect(text).toBe(`${entry('1.3.0-1', 'New.', 'Sat, 03 Apr 2021 10:20:30 +0000')}\n${before}`);
  expect(warnings).toEqual([expect.stringContaining('signed by A')]);
});

test.each([
  ['a.md', '### 1.2.0\n\n* Old.\n', '### 1.3.0\n\n#### Fixes\n\n* **cart:** New.\n'],
  ['a.md', '### 1.2.0\n\n### Bug Fixes\n\n* Old.\n', '### 1.3.0\n\n### Fixes\n\n* **cart:** New.\n'],
  ['a.rst', '1.2.0\n=====\n\nAdded\n^^^^^\n\n- Old.\n', '1.3.0\n=====\n\nFixes\n^^^^^\n\n- **cart:** New.\n'],
  ['a.txt', '1.2.0\n  * Old.\n', '1.3.0\n  Fixes:\n\n  * cart: New.\n'],
])('the groups in %s are like those of %j, and are read back', (name, before, entry) => {
  const { text, read } = release(before, { name, body: '### Fixes\n\n- **cart:** New.\n' });
  expect([text, read.whole]).toEqual([`${entry}\n${before}`, entry]);
});

test("a user's layout keeps its heading, or gets the file's", () => {
  expect(release('### v1.2.0\n', { layout: '# Widget 1.3.0\n' }).text).toBe('# Widget 1.3.0\n\n### v1.2.0\n');
  expect(release('### v1.2.0\n', { layout: '- a\n' }).text).toBe('### v1.3.0\n\n- a\n\n### v1.2.0\n');
});

test.each([
  ['use `a_b` for *args and name_', 'use ``a_b`` for \\*args and name\\_'],
  ['.. include:: |x| `', '\\.. include:: \\|x\\| \\`'],
  ['see https://example.com/a_b_/c::', 'see https://example.com/a_b_/c:\\:'],
])('%j stays text in reStructuredText', (text, rst) => expect(asRst(text)).toBe(rst));

test('a date that is spelled like another is found whole, and is a model for the first again', () => {
  const models = ['2020-02-01', 'February 1st, 2020', 'Sat, 01 Feb 2020', '2020-Feb-01', '2020年2月1日'];
  const dates = fc.date({ min: new Date('2001-01-01'), max: new Date('2090-01-01'), noInvalidDate: true });
  fc.assert(
    fc.property(fc.constantFrom(...models), dates, (model, date) => {
      const spelled = spellDate(date, findDate(model), []);
      expect(findDate(`(${spelled})`)[0]).toBe(spelled);
      expect(spellDate(new Date('2020-02-01'), findDate(spelled), [model])).toBe(model);
    }),
  );
});

test('cut dates a section in reStructuredText, and the tag and "semver changelog" give its text', async () => {
  const section = (version, state, text) => `Version ${version}\n-------------\n\n${state}\n\n- ${text}\n`;
  const older = section('1.2.3', 'Released 2018-01-01', 'Old.');
  const made = repository().write({ 'CHANGES.rst': `${section('1.3.0', 'Unreleased', 'Ours.')}\n${older}` });
  made.git('tag', 'v1.2.3');
  made.commit('feat: a');
  await made.output('semver -changelog CHANGES.rst cut', { env: { SOURCE_DATE_EPOCH: '1554337180' } });
  const entry = section('1.3.0', 'Released 2019-04-04', 'Ours.');
  expect(made.read('CHANGES.rst')).toBe(`${entry}\n${older}`);
  expect(await made.output('semver -changelog CHANGES.rst changelog')).toBe(entry.trim());
  expect(made.git('tag', '-l', '--format=%(contents)', 'v1.3.0')).toBe('Release 1.3.0\n\n- Ours.');
});

test('an empty section that waits keeps its markers, and gets one link target', () => {
  const older = '.. _v1.2.0:\n\n1.2.0\n-----\n';
  const before = `.. _v1.3.0:\n\n1.3.0 (pending)\n---------------\n\n.. towncrier release notes start\n\n${older}`;
  expect(release(before, { name: 'a.rst' }).text).toBe(
    `.. _v1.3.0:\n\n1.3.0\n-----\n\n- New.\n\n.. towncrier release notes start\n\n${older}`,
  );
});

test("a waiting version's link becomes the release's", () => {
  const file = (version, end) =>
    `## [${version}]\n\n- Ours.\n\n## [1.2.0]\n\n[${version}]: ${HOME}/compare/v1.2.0...${end}\n`;
  expect(release(file('1.3.0-dev', 'HEAD')).text).toBe(file('1.3.0', 'v1.3.0'));
});

test('reStructuredText with no release yet gets its own markup, and a new file says that it does not', () => {
  expect(release('Log\n===\n', { name: 'a.rst' }).text).toBe(
    'Log\n===\n\n1.3.0 (2021-04-03)\n------------------\n\n- New.\n',
  );
  expect(release('', { name: 'a.rst' }).warnings).toEqual([expect.stringContaining('Markdown')]);
});
