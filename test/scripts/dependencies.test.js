// What a newcomer's `npm ci` would warn of.
const semver = require('semver');
const manifest = require('../../package.json');
const { packages } = require('../../package-lock.json');

const namesWhere = (applies) => Object.keys(packages).filter((name) => applies(packages[name], name));

test('every dependency supports the oldest Node that the project does', () => {
  const oldest = semver.minVersion(manifest.engines.node);
  // npm leaves out an optional package that does not fit, without a warning.
  const needsNewerNode = ({ engines, optional }) => !optional && !semver.satisfies(oldest, engines?.node ?? '*');
  expect(namesWhere(needsNewerNode)).toEqual([]);
});

test('no dependency is deprecated, or has an install script that package.json does not rule on', () => {
  const isRuledOn = (name) => name === '' || name.replace(/.*node_modules\//, '') in manifest.allowScripts;
  expect(namesWhere(({ hasInstallScript }, name) => hasInstallScript && !isRuledOn(name))).toEqual([]);
  expect(namesWhere(({ deprecated }) => deprecated)).toEqual([]);
});
