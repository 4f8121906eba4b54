const fc = require('fast-check');
const { readChanges } = require('../../lib/version/commit-message');
const { askedVersion, raiseFor } = require('../../lib/version/conventional');
const { withoutReverted } = require('../../lib/version/reverts');
const { formatVersion, parseVersion } = require('../../lib/version/version');

const idOf = (number) => String(number).repeat(40);

/** A line of commits from messages, oldest first. The first has the id 111…, the second 222…. */
const lineOf = (messages) => messages.map((message, i) => ({ id: idOf(i + 1), parents: [idOf(i)], message })).reverse();

const after = (from, commits) => formatVersion(raiseFor(parseVersion(from), withoutReverted(commits)));
const revertOf = (title, number) => `Revert "${title}"\n\nThis reverts commit ${idOf(number)}.\n`;

test.each([
  ['docs: a', '1.2.3'],
  ['update things', '1.2.3'],
  ['feature: a', '1.2.3'],
  ['perf(db): a', '1.2.4'],
  ['Feat: a', '1.3.0'],
  ['refactor!: a', '2.0.0'],
  ['api(v2)!: a', '2.0.0'],
  ['fix: a\n\nBREAKING CHANGE: b', '2.0.0'],
  ['fix: a\r\n\r\nBREAKING CHANGE:\r\nb', '2.0.0'],
  ['fix: a\n\nSome text.\nBREAKING-CHANGE:\n\n- b', '2.0.0'],
  ['fix: a\n\n```\nnever closed\n\nBREAKING CHANGE: b', '2.0.0'],
  ['fix: a\n\nBREAKING CHANGE:\nSee the guide.', '2.0.0'],
  ['fix: a\n\nBREAKING CHANGE:\nFixes the order of arguments.', '2.0.0'],
  ['fix: a\n\nBREAKING CHANGE:\n```\nold() -> new()\n```', '2.0.0'],
  ['fix: a\n\nIt needs -a\nBREAKING CHANGE: b', '2.0.0'],
  ['Merged PR 12: feat: a', '1.3.0'],
  ['Merged PR 12: Coupons\n\n- fix: a\n- feat: b', '1.3.0'],
  ['Merge pull request #3 from a/b\n\nfeat: a', '1.3.0'],
  ["Merge branch 'a' into 'main'\n\nfix: a\n\nSee merge request a/b!3", '1.2.4'],
  ['Merged in a (pull request #3)\n\nCoupons\n\n* feat: a\n\nApproved-by: A', '1.3.0'],
  ['Coupons (#12)\n\n* wip\n\n* feat: a\n\nWhy.\n\n* fix: b', '1.3.0'],
  ['fix: coupons (#12)\n\n* fix: a\n* feat!: b', '1.2.4'],
  ['fix: coupons (#12)\n\n* feat: a\n\nBREAKING CHANGE: b\n\n* undo that', '1.2.4'],
  ['fix: coupons (#12)\n\n* fix: a\n\n* feat!: b\n\nBREAKING CHANGE: c', '1.2.4'],
  ['fix: coupons (#12)\n\n* fix: a\n\n* wip\n\nBREAKING CHANGE: these go:\n\n* b\n* c', '2.0.0'],
  ['fix: a title that\nwraps (#12)\n\n* feat: a', '1.2.4'],
  ['Merged PR 12: fix: a\n\n- feat: b', '1.2.4'],
  ['✨ feat: a', '1.3.0'],
  ['🧑‍💻feat(a)!: b', '2.0.0'],
  ['⚡️ :zap: perf: a', '1.2.4'],
  ['\x1b[32mfeat\x1b[0m: a', '1.3.0'],
  ['Coupons (#12)\n\n* :sparkles: feat: a', '1.3.0'],
  ['Coupons (#12)\n\n* fix: a\n\nBREAKING CHANGE: b', '2.0.0'],
  [`Squashed commit of the following:\n\ncommit ${idOf(9)}\nAuthor: A\nDate: B\n\n    feat: a\n`, '1.3.0'],
])('%j after 1.2.3 is %s', (message, to) => expect(after('1.2.3', lineOf([message]))).toBe(to));

test.each([
  'docs: types\n\nfeat: is for features, and\nfix: for fixes.',
  'docs: types\n\n* feat: for features\n* fix: for fixes',
  'Update a (#5)\n\nIts notes:\n\n* feat: theirs',
  'chore: a\n\nThis is not a\nBREAKING CHANGE: nothing moves.',
  'chore: a\n\nIt avoids a BREAKING CHANGE: see above.',
  'chore: a\n\nBREAKING CHANGE: none',
  'chore: a\n\n```\nBREAKING CHANGE: an example\n```',
  'chore: bump a (#5)\n\n<details>\n\nBREAKING CHANGE: theirs\n</details>',
  'chore: a\n\n> BREAKING CHANGE: theirs',
  `chore: a\n\nThis reverts commit ${idOf(9)} in spirit.`,
])('the prose of %j raises nothing', (message) => expect(after('1.2.3', lineOf([message]))).toBe('1.2.3'));

test('before 1.0.0 a break raises the minor', () => expect(after('0.2.3', lineOf(['feat!: a']))).toBe('0.3.0'));

test.each([
  [{ raise: { deps: 'patch' } }, '1.2.3', 'deps: a', '1.2.4'],
  [{ raise: { feature: 'minor' } }, '1.2.3', 'Feature(a): b', '1.3.0'],
  [{ raise: { perf: 'none' } }, '1.2.3', 'perf: a', '1.2.3'],
  [{ raise: { breaking: 'none' } }, '1.2.3', 'feat!: a', '1.3.0'],
  [{ raise: { chore: 'patch' } }, '1.2.3', 'chore(release): v1.2.4-rc.1', '1.2.3'],
  [{ raise: { deps: 'patch' } }, '1.2.3', 'constructor!: a', '2.0.0'],
  [{ raise: { feat: 'major' } }, '0.2.3', 'feat: a', '0.3.0'],
  [{ raiseBelowOne: { feat: 'patch' } }, '0.2.3', 'feat: a', '0.2.4'],
  [{ raiseBelowOne: { feat: 'patch' } }, '0.2.3', 'feat!: a', '0.3.0'],
  [{ raiseBelowOne: { feat: 'patch' } }, '1.2.3', 'feat: a', '1.3.0'],
  [{ raiseBelowOne: { breaking: 'major' } }, '0.2.3', 'fix!: a', '1.0.0'],
])('with %j, %s and %j give %s', (rules, from, message, to) =>
  expect(formatVersion(raiseFor(parseVersion(from), lineOf([message]), rules))).toBe(to),
);

test('a draft gets a warning only if it would have raised more than all else', () => {
  const warningsFor = (...messages) => {
    const warnings = [];
    raiseFor(parseVersion('1.2.3'), lineOf(messages), {}, (text) => warnings.push(text));
    return warnings;
  };
  const squash = 'fix: a (#1)\n\n* feat: try b';
  expect(warningsFor(squash)).toEqual([expect.stringContaining('its draft "try b" would raise the minor')]);
  expect(warningsFor(squash, 'feat: c')).toEqual([]);
});

test.each([
  ['fix: a long\n  subject\n\nWhy.', { subject: 'a long subject' }],
  ['fix: a\nCloses #7', { subject: 'a', closes: ['#7'] }],
  ['fix: a\n- b\n- c', { subject: 'a' }],
  [
    'fix: a\n\nIt fixes #1, #2 and a/b#3. See #4.\n\n`closes #5`\n```\nfixes #6\n```',
    { closes: ['#1', '#2', 'a/b#3'] },
  ],
  ['fix: a (#9)\n\n* wip\n\nResolves: #1\n\n* more', { closes: ['#1'] }],
])('%j is read as %j', (message, change) => expect(readChanges(message)).toMatchObject([change]));

test.each([
  ['cancels its commit', ['feat!: a', revertOf('feat!: a', 1)], '1.2.3'],
  ['of a released commit is a patch', [revertOf('feat!: a', 9)], '1.2.4'],
  ['that is reverted restores it', ['feat: a', revertOf('feat: a', 1), revertOf('Revert "feat: a"', 2)], '1.3.0'],
  [
    'that is reapplied restores it',
    ['feat: a', revertOf('feat: a', 1), `Reapply "feat: a"\n\nThis reverts commit ${idOf(2)}.`],
    '1.3.0',
  ],
  ['finds its commit after a rebase', ['feat: a', revertOf('feat: a', 9)], '1.2.3'],
  ['by GitHub names no id', ['feat: a (#1)', 'Revert "feat: a (#1)" (#2)\n\nReverts acme/widget#1'], '1.2.3'],
  ['leaves a namesake with another number', ['feat: a (#3)', 'Revert "feat: a (#1)" (#4)'], '1.3.0'],
  ['does not cancel a later second try', [revertOf('feat: a', 9), 'feat: a'], '1.3.0'],
  ['may be conventional', ['feat: a', 'revert: coupons\n\nRefs: 1111111'], '1.2.3'],
  ['of two commits, one released, is a patch', ['feat: a', 'revert: b\n\nRefs: 1111111, 9999999'], '1.2.4'],
])('a revert %s', (_, messages, to) => expect(after('1.2.3', lineOf(messages))).toBe(to));

test('the revert of a merge cancels what it brought in, and nothing else', () => {
  const commits = [
    { id: idOf(4), parents: [idOf(3)], message: revertOf('Merge side', 3) },
    { id: idOf(3), parents: [idOf(1), idOf(2)], message: 'Merge side' },
    { id: idOf(2), parents: [idOf(1)], message: 'feat: a' },
    { id: idOf(1), parents: [idOf(0)], message: 'fix: b' },
  ];
  expect(after('1.2.3', commits)).toBe('1.2.4');
});

test('the newest Release-As counts, and must be a version above the last release', () => {
  const asked = (...values) =>
    askedVersion(parseVersion('1.2.3'), lineOf(values.map((each) => `a\n\nRelease-As: ${each}`)));
  expect(formatVersion(asked('3.0.0', 'v2.0.0'))).toBe('2.0.0');
  expect(() => asked('1.2.3')).toThrow(/11111111 has "Release-As: 1\.2\.3", which is not above/);
  expect(() => asked('soon')).toThrow(/not a version/);
});

test('any message gives at least one change', () => {
  const parts = [
    'feat',
    '!',
    ': ',
    '\n',
    '\n\n',
    '* ',
    '(',
    ')',
    '```',
    'BREAKING CHANGE:',
    'Merged PR 1: ',
    '(#1)',
    ' ',
  ];
  const messages = fc.array(fc.constantFrom(...parts), { maxLength: 20 }).map((chosen) => chosen.join(''));
  fc.assert(
    fc.property(messages, (message) => void expect(readChanges(message)[0].subject).toEqual(expect.any(String))),
  );
});
