module.exports = {
  rootDir: '..',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  // The packaged executables, and the slow trials against other people's programs, run only with DUAT_TEST_BIN.
  testPathIgnorePatterns: process.env.DUAT_TEST_BIN ? [] : ['/test/packaging/', '/test/interop/'],
  transform: { '\\.ts$|node_modules/.+\\.m?js$': '<rootDir>/test/support/transform.js' },
  // These packages come only as ES modules.
  transformIgnorePatterns: [
    '/node_modules/(?!marked|@peculiar|asn1js|@octokit|content-type|json-with-bigint|universal-user-agent|before-after-hook)',
  ],
  globals: { BUILD: { version: '0.0.0', commit: 'test', assets: '../../dist/assets' } },
  globalSetup: '<rootDir>/test/support/build-first.js',
  setupFiles: ['<rootDir>/test/support/isolate.js'],
  // In Jest's sandbox each use of a global is a slow call, which makes the licence tests several times slower.
  sandboxInjectedGlobals: ['Math', 'Number', 'Object', 'Array', 'String', 'Map', 'Set', 'Infinity'],
  // Many tests wait for a child process or a timer, so two more workers than there are cores keep them busy.
  maxWorkers: require('node:os').availableParallelism() + 2,
  testTimeout: 120_000,
};
