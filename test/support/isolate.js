// Runs before each test file. The AWS SDK must never ask the instance metadata address, and properties must repeat.
process.env.AWS_EC2_METADATA_DISABLED = 'true';

// This way only the files that use fast-check load it.
jest.mock('fast-check', () => {
  const fc = jest.requireActual('fast-check');
  fc.configureGlobal({ seed: Number(process.env.DUAT_TEST_SEED ?? 20_190_404), numRuns: 300 });
  return fc;
});
