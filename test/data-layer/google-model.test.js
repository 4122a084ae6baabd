import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { forSeeds } from "../support/random.js";
import { stage } from "../support/stage.js";

const source = readFileSync(
  createRequire(import.meta.url).resolve("data-layer-helper/dist/data-layer-helper.js"),
  "utf8",
);
const google = {};
Function("window", source)(google);

const KEYS = ["a", "b", "c", "0"];
const path = (random) => random.list(1, 3, () => random.pick(KEYS)).join(".");
const object = (random, key, depth) =>
  Object.fromEntries(random.list(0, 3, () => [key(), random.chance(0.1) ? undefined : value(random, depth)]));

function value(random, depth) {
  const kind = depth ? random.int(0, 2) : 0;
  if (kind === 1) return random.list(0, 3, () => value(random, depth - 1));
  if (kind === 2) return object(random, () => random.pick([...KEYS, "a.b"]), depth - 1);
  return random.pick([0, 1, "", "x", true, false, null, new Date(5)]);
}

/** A function that makes one message, so that each side gets objects of its own. */
function randomMessage(random) {
  const [at, other, given] = [path(random), path(random), value(random, 2)];
  const kind = random.int(0, 9);
  if (kind === 0) {
    const method = random.pick(["push", "pop", "shift", "unshift", "reverse"]);
    // A top-level key, because the helper throws on a path through null.
    return () => [`${at[0]}.${method}`, structuredClone(given)];
  }
  if (kind === 1) {
    return () =>
      function () {
        this.set(at, given);
        this.set(other, typeof this.get(at));
      };
  }
  const message = object(random, () => (random.chance() ? random.pick(KEYS) : path(random)), 3);
  return () => structuredClone(message);
}

test("random pushes, queued or live, leave the state that Google's data-layer-helper does", async () => {
  await forSeeds(250, (random) => {
    const [queued, live] = [0, 10].map((least) => random.list(least, 15, () => randomMessage(random)));
    const theirs = queued.map((make) => make());
    const helper = new google.DataLayerHelper(theirs);
    const { ddm, push } = stage([], { globals: { dataLayer: queued.map((make) => make()) } });
    for (const make of live) {
      theirs.push(make());
      push(make());
      for (const key of KEYS) expect(ddm.get(key), `${key} after ${JSON.stringify(make())}`).toEqual(helper.get(key));
    }
  });
});
