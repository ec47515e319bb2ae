const EDGE_WORDS = [
  0, 1, 2, 31, 32, 33, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff,
];

/** A small seeded generator, so that a failure can be had again from its seed. */
export function seededRandom(seed) {
  let state = seed | 0;
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  };
  const below = (limit) => word() % limit;
  const pick = (choices) => choices[below(choices.length)];
  return {
    word,
    below,
    pick,
    chance: (probability) => word() / 2 ** 32 < probability,
    /** Often a value at which arithmetic changes its ways. */
    edgyWord: () => (below(3) === 0 ? pick(EDGE_WORDS) : word() >>> (below(2) * below(32))),
  };
}
