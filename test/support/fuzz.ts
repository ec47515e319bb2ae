function setting(name, usual) {
  const text = process.env[name] || `${usual}`;
  if (!/^\d+$/.test(text)) throw new Error(`${name} must be a whole number, not "${text}".`);
  return Number(text);
}

const PERCENT = setting('LM3S_FUZZ_RUNS', 100);
const SEED_SHIFT = setting('LM3S_FUZZ_SEED', 0);

/**
 * The parameters of a seeded fast-check test. LM3S_FUZZ_RUNS is the number of runs for each 100 usual ones, and
 * LM3S_FUZZ_SEED is added to every seed.
 */
export const fuzz = (seed, usualRuns) => ({
  seed: seed + SEED_SHIFT,
  numRuns: Math.max(1, Math.round((usualRuns * PERCENT) / 100)),
});
