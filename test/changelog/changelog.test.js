const { hasEntry, withEntry } = require('../../lib/changelog/file');
const { linksOf } = require('../../lib/changelog/links');
const { asMarkdown } = require('../../lib/changelog/markdown');
const { parseRemoteUrl } = require('../../lib/git/remote');
const { SAVED_AS } = require('../support/encodings');
const { repository } = require('../support/sandbox');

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
  const release = '## 1.3.0\n\n### Features\n\n- a';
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
  ['*a* _b_ snake_case `c` [d](e) \\', '\\*a\\* \\_b\\_ snake_case \\`c\\` \\[d\\](e) \\\\'],
  ['# a\u001b[0m', '\\# a \\[0m'],
  ['1. a', '1\\. a'],
  ['- {{version}}', '\\- {{version}}'],
  ['see !#1, not a/b#2 or &#3;', 'see \\![#1](i/1), not a/b#2 or &amp;#3;'],
])('%j stays text', (subject, markdown) => expect(asMarkdown(subject, { numbered: { '#': 'i/' } })).toBe(markdown));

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

  /** @ stands where the entry goes. */
  const LAYOUTS = [
    '# Changelog\n\nCafé, by SemVer 2.0.0.\n\n@## 1.0.0\n\n- a\n',
    '# Changelog\n\n## [Unreleased](x/v1.0.0...HEAD)\n\n### Added\n\n@## [1.0.0] - 2019-04-04\n',
    '## Unreleased\n\n### Moving to Node 20.1\n\n@<a name="1.0.0"></a>\n## Widget 1.0.0\n',
    '@# [1.1.0](x)\n\n## [1.0.1](x)\n',
    'Changelog\n=========\n\n```\n## 0.0.0\n```\n\n@v1.0.0\n------\n',
  ];

  describe.each(Object.entries(SAVED_AS))('saved as %s', (_, save) => {
    test.each(LAYOUTS)('%j', (layout) => {
      expect(withEntry(save(layout.replace('@', '')), ENTRY)).toEqual(save(layout.replace('@', `${ENTRY}\n`)));
    });
  });

  test('in a legacy code page keeps its bytes, and gets entities', () => {
    const old = Buffer.from('# Caf\xe9', 'latin1');
    expect(withEntry(old, ENTRY).toString('latin1')).toBe('# Caf\xe9\n\n## 2.0.0\n\n- n&#233;\n');
  });

  test("a release's entry is told from its candidate's", () => {
    expect(hasEntry(Buffer.from('## v2.0.0-rc.1\n'), '2.0.0')).toBe(false);
    expect(hasEntry(Buffer.from('### Upgrade to libfoo 2.0.0\n'), '2.0.0')).toBe(false);
    expect(hasEntry(Buffer.from('## [2.0.0] - 2019-04-04\n'), '2.0.0')).toBe(true);
  });
});
