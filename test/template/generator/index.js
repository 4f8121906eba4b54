const { seeded } = require('../../support/random');

const KINDS = { ...require('./language'), ...require('./functions'), ...require('./formats') };

/** Functions are many, so they get several turns. */
const TURNS = [...Object.keys(KINDS), 'functions', 'functions', 'functions'];

/** `count` cases of `{ kind, template, values?, zone? }`, the same for the same seed. */
exports.generate = (seed, count, only) => {
  const random = seeded(seed);
  return Array.from({ length: count }, (_, i) => {
    const kind = only ?? TURNS[i % TURNS.length];
    return { kind, ...KINDS[kind](random) };
  });
};
