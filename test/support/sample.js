// `npm test` runs a sample of the long tests. With DUAT_TEST_ALL=true, as in .ci/run, it runs them whole.
const RUNS_ALL = process.env.DUAT_TEST_ALL === 'true';

/** How many rounds or items a test takes. */
const amount = (sampled, whole) => (RUNS_ALL ? whole : sampled);

/** Every `step`th case. DUAT_TEST_SEED moves the choice. */
function sample(cases, step) {
  const first = Number(process.env.DUAT_TEST_SEED ?? 0) % Math.min(step, cases.length);
  return RUNS_ALL ? cases : cases.filter((_, i) => i % step === first);
}

/** For a test that takes seconds and has no smaller form. It skips visibly, and in .ci/run a skip fails. */
const longTest = RUNS_ALL ? test : test.skip;

module.exports = { amount, longTest, RUNS_ALL, sample };
