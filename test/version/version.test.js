const fc = require('fast-check');
const semver = require('semver');
const { encodeStamp, MAX_STAMP_SECONDS, readStamp, withStamp } = require('../../lib/version/stamp');
const { bump, compareVersions, formatVersion, parseVersion } = require('../../lib/version/version');

const identifiers = fc
  .array(fc.oneof(fc.nat(20).map(String), fc.stringMatching(/^[a-c-][a-c0-9]?$/)), { maxLength: 3 })
  .map((parts) => parts.join('.'));
const versions = fc.record({
  major: fc.nat(2),
  minor: fc.nat(1),
  patch: fc.nat(1),
  prerelease: identifiers,
  build: identifiers,
});
const seconds = fc.integer({ min: 0, max: MAX_STAMP_SECONDS });

test('a version reads back as it was written', () => {
  fc.assert(fc.property(versions, (version) => expect(parseVersion(formatVersion(version))).toEqual({ ...version })));
});

test("versions are ordered as npm's semver orders them", () => {
  fc.assert(
    fc.property(versions, versions, (a, b) =>
      expect(Math.sign(compareVersions(a, b))).toBe(semver.compare(formatVersion(a), formatVersion(b))),
    ),
  );
});

test.each(['', '1.2.3.4', '1.2.x', '1.2.3-', '1.2.3-a..b', '1.2.3 ', '1.2.3-é', '9'.repeat(16)])(
  '%j is no version',
  (text) => {
    expect(parseVersion(text)).toBeUndefined();
  },
);

test.each([
  ['1.2.3', 'patch', '1.2.4'],
  ['1.2.3-rc.1', 'patch', '1.2.3'],
  ['1.3.0-rc.1', 'minor', '1.4.0'],
  ['2.0.0-rc.1', 'major', '3.0.0'],
  ['v1.2', 'patch', '1.2.1'],
  ['1.2.3+5', 'patch', '1.2.4'],
])('%s after %s is %s', (from, part, to) => expect(formatVersion(bump(parseVersion(from), part))).toBe(to));

test('a stamp is the time in 25 letters', () => expect(encodeStamp(1554337180)).toBe('aaaagjecpnf'));

test('stamps sort as their times do, and read back from any branch', () => {
  fc.assert(
    fc.property(seconds, seconds, fc.string({ unit: 'grapheme' }), (a, b, branch) => {
      expect(encodeStamp(a) < encodeStamp(b)).toBe(a < b);
      const stamped = formatVersion(withStamp(parseVersion('1.0.0'), branch, a));
      expect(readStamp(parseVersion(stamped)).seconds).toBe(a);
    }),
  );
});

test('a word of eleven letters is no stamp', () =>
  expect(readStamp(parseVersion('1.0.0-main-improvement'))).toBeUndefined());
