const fc = require('fast-check');
const { marked } = require('marked');
const { readEntry, withEntry } = require('../../lib/changelog/file');
const { linksOf } = require('../../lib/changelog/links');
const { asBlocks, asMarkdown } = require('../../lib/changelog/markdown');
const { parseRemoteUrl } = require('../../lib/git/remote');
const { SAVED_AS } = require('../support/encodings');
const { amount } = require('../support/sample');
const { repository, settings } = require('../support/sandbox');

/** The notes, without the links to commits and without dates. */
async function notesOf(made, flags = '') {
  const notes = await made.output(`semver ${flags}changelog`);
  return notes.replace(
    / \(\[\w{7}\]\(https:\/\/example\.com\/acme\/widget\/commit\/\w{40}\)\)| \(\d{4}-\d\d-\d\d\)/g,
    '',
  );
}

function withCommits(...messages) {
  const made = repository();
  made.git('tag', 'v1.2.3');
  for (const message of messages) made.commit(message);
  return made;
}

test('breaking changes come first, and what users do not feel is left out', async () => {
  const made = withCommits(
    'perf: cache prices',
    'fix(cart): round totals',
    'fix(cart): round totals (#12)',
    'chore: tidy',
    'Speak French',
    'feat: undone',
    'Revert "feat: undone"',
    'feat: add coupons',
    'refactor(api): rename\n\nBREAKING CHANGE:\nthe old\nroute is gone\n\nUse the new.\n\nSigned-off-by: A <a@example.com>',
  );
  expect(await notesOf(made)).toBe(`## Unreleased

### Breaking changes

- **api:** rename

  the old route is gone

  Use the new.

### Features

- add coupons

### Fixes

- **cart:** round totals ([#12](https://example.com/acme/widget/issues/12))

### Performance

- cache prices

### Other changes

- Speak French`);
});

test('without conventional commits, it is a plain list', async () => {
  expect(await notesOf(withCommits('Add coupons', 'parser: accept tabs'))).toBe(
    '## Unreleased\n\n- parser: accept tabs\n- Add coupons',
  );
});

test('each commit goes to the first release that has it, also one from an older branch', async () => {
  const made = withCommits();
  made.git('checkout', '-q', '-b', 'side');
  made.commit('fix: old, but merged late');
  made.git('checkout', '-q', 'main');
  made.commit('feat: a');
  made.git('tag', 'v1.3.0-rc.1');
  made.commit('Bump to 1.3.0');
  made.git('tag', 'v1.3.0');
  const release =
    '## 1.3.0\n\n### Features\n\n- a\n\nAll changes: [v1.2.3...v1.3.0](https://example.com/acme/widget/compare/v1.2.3...v1.3.0)';
  expect(await notesOf(made)).toBe(release);
  made.git('merge', '-q', '-m', 'Merge side', 'side');
  expect(await notesOf(made, '-all ')).toBe(
    `## Unreleased\n\n### Fixes\n\n- old, but merged late\n\n${release}\n\n## 1.2.3\n\n- first`,
  );
});

test('a template replaces the layout, and cut still gives its entry a heading', async () => {
  const made = withCommits('feat(a): b').write({ 't.hbs': '{{tag}}:{{#each groups}} {{title}}{{/each}}' });
  await made.output('semver -template t.hbs -changelog NEWS.md cut');
  expect(made.read('NEWS.md')).toBe('# Changelog\n\n## 1.3.0\n\nv1.3.0: Features\n');
  expect(await made.write({ 't.hbs': '\n{{#each}' }).error('semver -template t.hbs changelog')).toMatch(
    /t\.hbs: .*line 2/,
  );
});

test.each([
  ['<img src=x> & &amp;', '&lt;img src=x&gt; & &amp;amp;'],
  ['*a* _b_ snake_case `c` [d](e) \\', '\\*a\\* \\_b\\_ snake_case `c` \\[d\\](e) \\\\'],
  ['# a\u001b[0m', '\\# a \\[0m'],
  ['`#333` and `<b>_a_</b>`, but ` alone', '`#333` and `<b>_a_</b>`, but \\` alone'],
  ['``a`b`` <i>`c`</i>', '``a`b`` &lt;i&gt;`c`&lt;/i&gt;'],
  ['@Input, @acme/core and me@example.com', '`@Input`, `@acme/core` and me@example.com'],
  ['see https://example.com/_a_#1.', 'see <https://example.com/_a_#1>.'],
  ['1. a', '1\\. a'],
  ['- {{version}}', '\\- {{version}}'],
  ['see !#1, not a/b#2 or &#3;', 'see \\![#1](i/1), not a/b#2 or &amp;#3;'],
])('%j stays text', (subject, markdown) => expect(asMarkdown(subject, { numbered: { '#': 'i/' } })).toBe(markdown));

test('no text becomes HTML, a link or a mention, and code is never cut', () => {
  const pieces = [
    '`',
    '``',
    '```',
    '<b>',
    '@a',
    '[',
    '](x)',
    '\\',
    '*',
    '!',
    '#1',
    ' ',
    '\n',
    '\n\n',
    '- ',
    '> ',
    '    ',
    'a',
  ];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(texts, (text) => {
      for (const markdown of [asMarkdown(text), asBlocks(text).join('\n\n')]) {
        const outsideCode = marked.parse(markdown).replace(/<code[^>]*>[^]*?<\/code>/g, '');
        expect(outsideCode).not.toMatch(/<(?:b|a|em|img|h\d)\b|(?<!\w)@a/);
      }
    }),
    { numRuns: amount(300, 3000) },
  );
});

test("a breaking change keeps its list and its code, and the tag's message is plain", async () => {
  const note = 'Use `List<T>`:\n\n- a & b\n  - inner\n- c\n\n```ts\nold<T>(\n  #1,\n)\n```';
  const made = withCommits(
    `feat!: take \x1b[1mList<T>\x1b[0m from\n@acme/core\n\nBREAKING CHANGE: ${note}\n\nCloses #7, acme/b#8`,
  );
  const indented = note.replace(/^(?=.)/gm, '  ');
  const closes = '[#7](https://example.com/acme/widget/issues/7), [acme/b#8](https://example.com/acme/b/issues/8)';
  expect(await notesOf(made)).toContain(`- take List&lt;T&gt; from \`@acme/core\`, closes ${closes}\n\n${indented}`);
  await made.output('semver cut');
  const short = made.git('rev-parse', '--short=7', 'HEAD~');
  expect(made.git('tag', '-l', '--format=%(contents)', 'v2.0.0')).toBe(
    `Release 2.0.0\n\n### Breaking changes\n\n- take List<T> from @acme/core (${short}), closes #7, acme/b#8\n\n${indented}`,
  );
});

test("a type that raises is listed, and a squash's drafts are not", async () => {
  const made = withCommits('docs: a', 'ui: b', 'ci: c', 'fix: d (#1)\n\n* feat: e');
  made.write({ 'duat.json': settings({ raise: { docs: 'patch', ui: 'minor', ci: 'none' } }) });
  expect((await notesOf(made)).match(/^(?:### .*|- \w)/gm)).toEqual([
    '### Fixes',
    '- d',
    '### Documentation',
    '- a',
    '### Ui',
    '- b',
  ]);
});

test('the file, the tag and "semver changelog" give what was written by hand', async () => {
  const made = withCommits();
  made.write({
    'CHANGELOG.md': '# Log\n\n## Unreleased\n\n- Ours, by [a].\n\n## 1.2.3\n\n[a]: https://example.com/a\n',
  });
  made.commit('feat: a');
  await made.output('semver cut', { env: { SOURCE_DATE_EPOCH: '1554337180' } });
  const text = '- Ours, by [a].\n\n[a]: https://example.com/a';
  expect(await made.output('semver changelog')).toBe(`## 1.3.0\n\n${text}`);
  expect(made.git('tag', '-l', '--format=%(contents)', 'v1.3.0')).toBe(`Release 1.3.0\n\n${text}`);
});

test.each([
  ['https://example.com/a/b.git', 'https://example.com/a/b/compare/%40a/b%401...v2'],
  ['git@gitlab.com:a/b.git', 'https://gitlab.com/a/b/-/compare/%40a/b%401...v2'],
  [
    'https://example.com/git/scm/ab/c.git',
    expect.stringContaining('https://example.com/git/projects/AB/repos/c/compare/'),
  ],
  ['ssh://git@example.com:7999/~me/c.git', expect.stringContaining('https://example.com/users/me/repos/c/compare/')],
])('the comparison for %s', (url, address) =>
  expect(linksOf(parseRemoteUrl(url)).compare('@a/b@1', 'v2')).toEqual(address),
);

test.each([
  ['git@github.com-work:a/b.git', 'https://github.com/a/b/commit/', 'https://github.com/a/b/issues/'],
  [
    'https://me:secret@git.example.com:8443/a/b(1)',
    'https://git.example.com:8443/a/b%281%29/commit/',
    expect.any(String),
  ],
  [
    'ssh://git@gitlab.example.com:2222/a/b/c.git',
    'https://gitlab.example.com/a/b/c/-/commit/',
    expect.stringMatching('/-/issues/$'),
  ],
  ['git@bitbucket.org:a/b.git', 'https://bitbucket.org/a/b/commits/', 'https://bitbucket.org/a/b/issues/'],
  [
    'git@ssh.dev.azure.com:v3/o/p/r',
    'https://dev.azure.com/o/p/_git/r/commit/',
    'https://dev.azure.com/o/p/_workitems/edit/',
  ],
  [
    'https://o@dev.azure.com/o/p/_git/r',
    'https://dev.azure.com/o/p/_git/r/commit/',
    'https://dev.azure.com/o/p/_workitems/edit/',
  ],
])('links for %s', (url, commit, issue) => {
  expect(linksOf(parseRemoteUrl(url))).toMatchObject({ commit, numbered: { '#': issue } });
});

describe('a changelog file', () => {
  const ENTRY = '## 2.0.0\n\n- né\n';
  const added = (bytes, version = '2.0.0') =>
    withEntry(bytes, {
      version,
      tag: `v${version}`,
      date: new Date('2019-04-04'),
      notes: () => ENTRY,
      hasOwnLayout: true,
      warn() {},
    }).bytes;
  const hasEntry = (bytes, version) => readEntry(bytes, version) !== undefined;

  /** @ stands where the entry goes. */
  const LAYOUTS = [
    '# Changelog\n\nCafé, by SemVer 2.0.0.\n\n@## 1.0.0\n\n- a\n',
    '# Changelog\n\n## [Unreleased](x/v1.0.0...HEAD)\n\n### Added\n\n@## [1.0.0] - 2019-04-04\n',
    '# Changelog\n\n@## [1.1.0](x/history/compare)\n\n## [1.0.0](x/changelog)\n',
    '<!--\n## 0.0.0\n-->\n## Unreleased\n\n_Nothing yet._\n\n@## 1.0.0\n',
    '## Unreleased\n\n### Moving to Node 20.1\n\n@<a name="1.0.0"></a>\n## Widget 1.0.0\n',
    '@# [1.1.0](x)\n\n## [1.0.1](x)\n',
    'Changelog\n=========\n\n```\n## 0.0.0\n```\n\n@v1.0.0\n------\n',
  ];

  describe.each(Object.entries(SAVED_AS))('saved as %s', (_, save) => {
    test.each(LAYOUTS)('%j', (layout) => {
      expect(added(save(layout.replace('@', '')))).toEqual(save(layout.replace('@', `${ENTRY}\n`)));
    });
  });

  const COMPARE = 'https://example.com/compare';

  test.each([
    [
      `## [Unreleased]\n\n- é\n\n## [1.0.0] - 2018-01-01\n\n[unreleased]: ${COMPARE}/v1.0.0...HEAD\n[1.0.0]: x\n`,
      `## [Unreleased]\n\n## [2.0.0] - 2019-04-04\n\n- é\n\n## [1.0.0] - 2018-01-01\n\n[unreleased]: ${COMPARE}/v2.0.0...HEAD\n[2.0.0]: ${COMPARE}/v1.0.0...v2.0.0\n[1.0.0]: x\n`,
    ],
    [
      `## [Unreleased](${COMPARE}/v1.0.0...main)\n- a\n`,
      `## [Unreleased](${COMPARE}/v2.0.0...main)\n\n## [2.0.0](${COMPARE}/v1.0.0...v2.0.0) - 2019-04-04\n- a\n`,
    ],
    ['## 2.0.0 (Unreleased)\n\n- a\n', '## 2.0.0 (2019-04-04)\n\n- a\n'],
    ['v1.3.0 - unreleased\n---\n\n- a\n', 'v2.0.0 - 2019-04-04\n-------------------\n\n- a\n'],
    ['# Log\n\n## 2.0.0 (Unreleased)\n\n## 1.0.0\n', `# Log\n\n${ENTRY}\n## 1.0.0\n`],
    ['## 3.0.0 (Unreleased)\n\n- a\n\n## 1.0.0\n', `## 3.0.0 (Unreleased)\n\n- a\n\n${ENTRY}\n## 1.0.0\n`],
  ])('%j is released', (before, after) => {
    for (const save of Object.values(SAVED_AS)) expect(added(save(before))).toEqual(save(after));
  });

  test('a candidate leaves what is unreleased to its release', () =>
    expect(added(Buffer.from('## Unreleased\n\n- a\n'), '2.0.0-rc.1').toString()).toBe(
      `## Unreleased\n\n- a\n\n${ENTRY}`,
    ));

  test('in a legacy code page keeps its bytes, and gets entities', () => {
    const old = Buffer.from('# Caf\xe9', 'latin1');
    expect(added(old).toString('latin1')).toBe('# Caf\xe9\n\n## 2.0.0\n\n- n&#233;\n');
  });

  test("a release's entry is told from its candidate's", () => {
    expect(hasEntry(Buffer.from('## v2.0.0-rc.1\n'), '2.0.0')).toBe(false);
    expect(hasEntry(Buffer.from('### Upgrade to libfoo 2.0.0\n'), '2.0.0')).toBe(false);
    expect(hasEntry(Buffer.from('## [2.0.0] - 2019-04-04\n'), '2.0.0')).toBe(true);
  });
});
