/** A seeded source of choices, so that a failing case can be made again. */
exports.seeded = (seed) => {
  let state = seed >>> 0;
  const next = () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
  const int = (least, most) => least + Math.floor(next() * (most - least + 1));
  const pick = (choices) => choices[int(0, choices.length - 1)];
  const some = (least, most, make) => Array.from({ length: int(least, most) }, (_, i) => make(i));
  return {
    int,
    pick,
    some,
    chance: (share) => next() < share,
    /** Calls one of the makers. */
    either: (...makers) => pick(makers)(),
    /** Joins pieces picked at random. */
    text: (least, most, pieces) => some(least, most, () => pick(pieces)).join(''),
  };
};
