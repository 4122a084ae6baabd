/** `RUNS=100 npx vitest run` makes each seeded test go on a hundred times as long, and `SEED` moves its first seed. */
const { RUNS = "1", SEED = "1" } = process.env;

/** A source of random values that repeats for the same seed. */
export function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return ((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32;
  };
  const int = (least, most) => least + Math.floor(next() * (most - least + 1));
  return {
    int,
    chance: (probability = 0.5) => next() < probability,
    pick: (items) => items[int(0, items.length - 1)],
    list: (least, most, make) => Array.from({ length: int(least, most) }, (_, index) => make(index)),
  };
}

/** Runs a check for each of `count` seeds. A failure names its seed. */
export async function forSeeds(count, check) {
  for (let seed = Number(SEED); seed < Number(SEED) + count * Number(RUNS); seed++) {
    try {
      await check(randomOf(seed));
    } catch (error) {
      error.message = `With SEED=${seed}: ${error.message}`;
      throw error;
    }
  }
}
