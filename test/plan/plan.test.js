// The release plan, from plain facts: no file, no git and no process.
const { inReleaseOrder, plan, printedLetter } = require('../../lib/plan/plan');
const { describeNothing } = require('../../lib/plan/reasons');
const { parseStep } = require('../../lib/plan/standing');
const { satisfies } = require('../../lib/version/range');
const { TagSeries } = require('../../lib/version/series');
const { readTag } = require('../../lib/version/tags');
const { formatVersion, parseVersion } = require('../../lib/version/version');

const STAMP = 'main-aaaagjecpnf';

/** A unit at v1.2.3, unless the facts say otherwise. `null` means that it has no such thing. */
function standing({ file = '1.2.3', last = 'v1.2.3', candidate, onBranch, commits = [], shape, ...facts }) {
  return {
    name: 'widget',
    series: TagSeries.ofShape(shape),
    rules: {},
    goesByTags: false,
    inFile: file ? parseVersion(file) : undefined,
    lastRelease: last ? readTag(last) : undefined,
    lastCandidate: candidate && readTag(candidate),
    branchRelease: onBranch && readTag(onBranch),
    commits: commits.map((message, index) => ({ id: String(index).repeat(40), parents: ['p'], message })),
    ...facts,
  };
}

/** `others` are tags outside the unit's history. */
function planOne({ step = 'next', request, others = [], ...facts }) {
  const unit = standing(facts);
  const own = [unit.lastRelease, unit.lastCandidate].filter(Boolean).map((tag) => unit.series.nameOf(tag));
  const { units, warnings } = plan([unit], { step: parseStep(step), ...request }, [...own, ...others]);
  return { ...units[0], warnings };
}

const FEAT = ['feat: a'];
const FIX = ['fix: a'];
const BY_TAGS = { goesByTags: true, file: null };
const SNAPSHOT = { file: '1.2.4-SNAPSHOT', development: 'SNAPSHOT' };
const NEWEST = '0'.repeat(40);

test.each([
  [{ commits: FIX }, 'v1.2.4'],
  [{ commits: [...FIX, ...FEAT] }, 'v1.3.0'],
  [{ commits: ['feat!: a'] }, 'v2.0.0'],
  [{ commits: ['docs: a'] }, undefined],
  [{ commits: ['docs: a'], rules: { raise: { docs: 'minor' } } }, 'v1.3.0'],
  [{ commits: ['chore: a\n\nRelease-As: 3.0.0'] }, 'v3.0.0'],
  [{ commits: ['chore: a\n\nRelease-As: 2.0.0-rc.1'] }, 'v2.0.0-rc.1'],
  [{ commits: ['chore: a\n\nRelease-As: 2.0.0-rc.1'], candidate: 'v2.0.0-rc.1', file: '2.0.0-rc.1' }, 'v2.0.0'],
  // The floor
  [{ commits: FEAT, file: '2.0.0' }, 'v2.0.0'],
  [{ file: '2.0.0' }, 'v2.0.0'],
  [{ commits: FIX, file: '2.0.0-rc.1', candidate: 'v2.0.0-rc.1' }, 'v2.0.0'],
  [{ commits: FEAT, candidate: 'v1.3.0-rc.1' }, 'v1.3.0'],
  [{ commits: FIX, candidate: 'v2.0.0-rc.1', ...BY_TAGS }, 'v2.0.0'],
  [{ commits: FIX, goesByTags: true, file: '3.0.0' }, 'v3.0.0'],
  [{ commits: FEAT, file: `1.2.3-${STAMP}` }, 'v1.3.0'],
  [{ file: `1.2.3-${STAMP}` }, undefined],
  [{ commits: FEAT, last: null, file: '0.0.0' }, '0.1.0'],
  [{ commits: FEAT, last: null, ...BY_TAGS }, '0.1.0'],
  [{ commits: ['docs: a'], last: null, isOptional: true }, undefined],
  [{ commits: FIX, last: null, isOptional: true }, '1.2.3'],
  // Development versions
  [{ ...SNAPSHOT, commits: ['Begin development of 1.2.4-SNAPSHOT'] }, undefined],
  [
    {
      ...SNAPSHOT,
      commits: ['chore(release): begin development of 1.2.4-SNAPSHOT'],
      rules: { raise: { chore: 'patch' } },
    },
    undefined,
  ],
  [{ ...SNAPSHOT, commits: ['docs: a'] }, undefined],
  [{ ...SNAPSHOT, commits: ['Add export'] }, 'v1.2.4'],
  [{ ...SNAPSHOT, commits: FIX }, 'v1.2.4'],
  [{ ...SNAPSHOT, commits: FEAT }, 'v1.3.0'],
  [{ ...SNAPSHOT, file: '2.0.0-SNAPSHOT', commits: ['docs: a'] }, 'v2.0.0'],
  [{ ...SNAPSHOT, step: 'release' }, 'v1.2.4'],
  [{ ...SNAPSHOT, step: 'minor' }, 'v1.3.0'],
  [{ ...SNAPSHOT, step: 'rc' }, undefined],
  [{ ...SNAPSHOT, candidate: 'v1.2.4-rc.1' }, 'v1.2.4'],
  [{ file: '1.2.4-SNAPSHOT', commits: ['docs: a'] }, 'v1.2.4'],
  [{ file: '1.2.4-SNAPSHOT', commits: ['[maven-release-plugin] prepare for next development iteration'] }, undefined],
  [{ file: '1.3.0-dev.0', commits: ['Open the next cycle'], opening: NEWEST }, undefined],
  [{ file: '1.3.0-dev', commits: FIX, opening: NEWEST }, 'v1.3.0'],
  [{ file: '1.3.0-dev', commits: FIX, step: 'rc', request: { channel: 'beta' } }, 'v1.3.0-beta.1'],
  [{ file: '1.3.0-dev', step: 'major' }, 'v2.0.0'],
  // Releases on other branches, and other projects' tags
  [{ commits: FEAT, onBranch: 'v1.2.4' }, 'v1.3.0'],
  [{ commits: FEAT, last: null, file: '1.3.0-dev', onBranch: 'v1.2.4' }, '1.3.0'],
  [{ file: '1.3.0-dev', step: 'minor', others: ['v1.3.0'] }, 'v1.4.0'],
  [{ commits: FIX, others: ['api/v2.0.0', 'widget-1.0.0', 'widget-2.0.0-rc.1'] }, 'v1.2.4'],
  [{ commits: FIX, shape: 'v{version}', others: ['widget-2.0.0'] }, 'v1.2.4'],
  [{ step: '2031.10.11', last: '2031.03.04' }, '2031.10.11'],
  // Steps
  [{ step: 'major' }, 'v2.0.0'],
  [{ step: 'v4.5.6' }, 'v4.5.6'],
  [{ step: 'patch', file: `1.2.3-${STAMP}` }, 'v1.2.4'],
  [{ step: 'patch', file: `1.2.4-${STAMP}` }, 'v1.2.4'],
  [{ step: 'minor', ...BY_TAGS }, 'v1.3.0'],
  [{ step: 'release', file: '2.0.0-rc.3' }, 'v2.0.0'],
  [{ step: 'rc' }, undefined],
  [{ step: 'rc', commits: FEAT }, 'v1.3.0-rc.1'],
  [{ step: 'rc', commits: FEAT, others: ['1.3.0-rc.9', 'v1.3.0-beta.12', 'api/v1.3.0-rc.20'] }, 'v1.3.0-rc.10'],
  [{ step: 'rc', commits: FEAT, others: ['v1.3.0-rc.4'], request: { channel: 'beta' } }, 'v1.3.0-beta.1'],
  [{ step: 'rc', commits: ['feat!: a'], file: '1.3.0-rc.1', candidate: 'v1.3.0-rc.1' }, 'v2.0.0-rc.1'],
  [{ step: 'rc', last: null, file: '2.0.0' }, '2.0.0-rc.1'],
  // The tag's spelling
  [{ commits: FIX, last: '1.2.3' }, '1.2.4'],
  [{ commits: FIX, last: '1.2.3', request: { letter: 'v' } }, 'v1.2.4'],
  [{ commits: FIX, last: 'v1.4', shape: 'api/v{version}' }, 'api/v1.4.1'],
  [{ commits: FIX, shape: 'web@{version}' }, 'web@1.2.4'],
  [{ last: null, candidate: 'v1.2.3-rc.1' }, 'v1.2.3'],
  [{ last: null, step: 'v1.0.0' }, 'v1.0.0'],
  [{ step: '2.0.0-b.1', asStored: (version) => ({ ...version, prerelease: 'beta.1' }) }, 'v2.0.0-beta.1'],
])('%j gives %s', (facts, tag) => {
  const { next, warnings } = planOne(facts);
  expect([next?.tag, next?.problem, warnings]).toEqual([tag, undefined, []]);
});

test.each([
  [{ step: '1.2.3' }, /1\.2\.3 is released: the tag v1\.2\.3 exists already/],
  [{ step: '1.0.0' }, /not above this branch's last release, v1\.2\.3/],
  [{ commits: FEAT, others: ['1.3'] }, /1\.3\.0 is taken: the tag 1\.3 exists/],
  [{ commits: FIX, onBranch: 'v1.2.4', others: ['v1.2.4'] }, /1\.2\.4 is taken/],
  [{ step: '2024.1.15', others: ['2024.01.15'] }, /is taken/],
  [{ commits: FEAT, request: { range: '~1.2' } }, /1\.3\.0 is outside the range/],
  [{ step: `2.0.0-${STAMP}` }, /never tagged/],
  [{ commits: FIX, shape: 'a b/{version}' }, /git takes no tag named "a b\/1\.2\.4"/],
])('%j must not be released', (facts, words) => {
  expect(planOne(facts).next.problem.message).toMatch(words);
});

test.each([
  [{ last: null }, /no release tag leads to HEAD.*holds 1\.2\.3.*fetch --tags/],
  [{ commits: FIX, last: '2024.1.15', others: ['1.2.3'], shape: 'v{version}', ...BY_TAGS }, /2024\.1\.15 counts/],
  [{ last: null, others: ['web@0.4.0'] }, /give -tag-prefix web@/],
  [{ commits: FIX, candidate: 'v2.0.0-rc.1' }, /1\.2\.4 is below v2\.0\.0-rc\.1.*"semver cut 2\.0\.0"/],
  [{ step: 'release', file: '1.3.0-rc.1', commits: ['feat!: a'] }, /call for 2\.0\.0, not 1\.3\.0/],
  [{ step: 'rc', commits: FEAT, file: '1.3.0-rc.5' }, /1\.3\.0-rc\.1 is below the version file's 1\.3\.0-rc\.5/],
  [{ step: 'rc', commits: FEAT, file: '1.3.0-rc.1', request: { channel: 'beta' } }, /sort by their word/],
  [{ step: 'rc', commits: FEAT, others: ['v1.3.0'] }, /v1\.3\.0 is already released/],
  [{ commits: FIX, last: '2024.11.15', others: ['v1.2.3'], ...BY_TAGS }, /2024\.11\.15 counts .* v1\.2\.3 too/],
  [{ step: 'minor', file: '1.3.0-SNAPSHOT' }, /to 1\.4\.0, and so skips 1\.3\.0; "semver cut release"/],
  [{ step: 'major', file: '2.0.0-rc.1' }, /to 3\.0\.0, and so skips 2\.0\.0/],
  [{ commits: FIX, onBranch: 'v1.3.0' }, /1\.2\.4 is below v1\.3\.0, which another branch/],
  [{ step: '2031.04.09' }, /spelled 2031\.4\.9, not 2031\.04\.09/],
  [{ step: 'patch', file: '2031.03.04', last: '2031.03.04' }, /spelled 2031\.3\.5, not 2031\.03\.05/],
  [{ commits: FIX, last: '0.1.0', others: ['other-1.2.3'] }, /other-1\.2\.3 does not count.*"other-\{version\}"/],
  [{ step: '3.0.0', others: ['widget-v2.0.0'] }, /widget-v2\.0\.0 does not count.*"widget-v\{version\}"/],
  [{ commits: FIX, last: null, others: ['release/1.2.0'] }, /-tag-prefix release\//],
  [{ step: 'release', file: '2.5.1-SNAPSHOT', others: ['top-pom-2.4.0', 'top-pom-2.5.0'] }, /top-pom-2\.5\.0/],
])('%j warns', (facts, words) => {
  expect(planOne(facts).warnings).toEqual([expect.stringMatching(words)]);
});

test.each([
  [{ last: null, others: ['web@0.4.0'], ...BY_TAGS }, /no version tag leads to HEAD.*-tag-prefix web@/],
  [{ commits: ['chore: a\n\nRelease-As: 1.0.0'] }, /is not above 1\.2\.3/],
  [{ step: 'minr' }, /did you mean minor/],
])('%j has no plan', (facts, words) => {
  expect(() => planOne(facts)).toThrow(words);
});

test.each([
  [{ commits: ['feat!: a', 'fix: b', 'fix: c'] }, '1 breaking, 2 fix since v1.2.3'],
  [{ commits: ['docs: a', 'Tidy'] }, '1 docs, 1 without a type since v1.2.3, which raises nothing'],
  [{}, 'no change since v1.2.3'],
  [{ file: '2.0.0' }, 'its version is above the last release, v1.2.3'],
  [{ last: null, shape: 'api/v{version}' }, 'there is no release tag like api/vX.Y.Z, so this is its first'],
  [{ last: null, isOptional: true }, 'there is no release tag like X.Y.Z, and no commit raises it'],
])('%j has the reason "%s"', (facts, reason) => {
  expect(planOne(facts).reason()).toBe(reason);
});

test('with nothing to release, the types that were seen are named', () => {
  const unit = standing({ commits: ['Tidy', 'feature: b', 'deps: a'] });
  expect(describeNothing(unit, 'v')).toBe('the commits since v1.2.3 raise nothing (no type, feature, deps)');
});

test.each([
  [{}, undefined, ''],
  [{}, 'V', 'V'],
  [{ keepsTagLetter: true }, undefined, 'v'],
  [{ keepsTagLetter: true, candidate: '2.0.0-rc.1' }, undefined, 'v'],
])('%j with -p %s prints the letter "%s"', (facts, letter, printed) => {
  expect(printedLetter(standing(facts), { step: 'next', letter })).toBe(printed);
});

describe('among several units', () => {
  const needing = (name, range) => () => [{ name, admits: (version) => satisfies(version, range) }];

  test('a dependent is not released below its development version', () => {
    const core = standing({ name: 'core', commits: FEAT, dependents: needing('ui', '1.2.3') });
    const { units } = plan([core, standing({ name: 'ui', file: '2.0.0-dev' })], { step: 'next' }, []);
    expect(units.map(({ next }) => next.tag)).toEqual(['v1.3.0', 'v2.0.0']);
  });

  test.each([
    ['^1.2.4-dev', [expect.stringContaining('ui asks for core 1.2.4-dev, which is not released')]],
    ['*', []],
  ])('a release that asks for %s of a unit in development warns %j', (range, expected) => {
    const core = standing({ name: 'core', file: '1.2.4-dev', dependents: needing('ui', range) });
    expect(plan([core, standing({ name: 'ui', commits: FIX })], { step: 'next' }, []).warnings).toEqual(expected);
  });

  /** `ranges` says what each unit asks of the others. Only `core` has a commit, which is a feature. */
  function tagsOf(ranges) {
    const names = Object.keys(ranges);
    const dependentsOf = (name) =>
      names
        .filter((other) => ranges[other][name])
        .map((other) => ({ name: other, admits: (version) => satisfies(version, ranges[other][name]) }));
    const standings = names.map((name) => {
      const commits = name === 'core' ? FEAT : [];
      return standing({ name, shape: `${name}@{version}`, commits, dependents: () => dependentsOf(name) });
    });
    const order = inReleaseOrder(plan(standings, { step: 'next' }, []).units);
    const updated = ({ updates }) => [...updates.values()].map((version) => ` (${formatVersion(version)})`).join('');
    return order.map((unit) => unit.next.tag + updated(unit)).join(', ');
  }

  test.each([
    [{ ui: { core: '^1.0.0' }, core: {} }, 'core@1.3.0'],
    [{ ui: { core: '~1.2.0' }, core: {} }, 'core@1.3.0, ui@1.2.4 (1.3.0)'],
    [{ app: { ui: '1.2.3' }, ui: { core: '1.2.3' }, core: {} }, 'core@1.3.0, ui@1.2.4 (1.3.0), app@1.2.4 (1.2.4)'],
    [{ app: { ui: '^1.0.0' }, ui: { core: '1.2.3' }, core: {} }, 'core@1.3.0, ui@1.2.4 (1.3.0)'],
    [{ ui: { core: '1.2.3' }, core: { ui: '1.2.3' } }, 'core@1.3.0 (1.2.4), ui@1.2.4 (1.3.0)'],
  ])('%j releases %s', (ranges, tags) => {
    expect(tagsOf(ranges)).toBe(tags);
  });
});
