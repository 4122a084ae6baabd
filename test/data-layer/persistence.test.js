import { beforeEach, expect, test, vi } from "vitest";
import { fakeTime, INSTANTLY, memoryStorage, stage, state, tag } from "../support/stage.js";

const MINUTE = 60_000;
const reload = ({ storage }, tags = [], options = {}) => stage(tags, { storage, ...options });

beforeEach(() => fakeTime());

test("a persisted path is stored as JSON with its expiry, by default for 30 minutes", () => {
  const { ddm, storage } = stage();
  ddm.set("user.name", "Ann", true);
  ddm.set("cart", { items: [1] }, true, 5);
  ddm.set("plain", 1);
  expect(storage.entries()).toEqual({
    "dd_p_user.name": '"Ann"',
    "dd_p_exp_user.name": `${Date.now() + 30 * MINUTE}`,
    dd_p_cart: '{"items":[1]}',
    dd_p_exp_cart: `${Date.now() + 5 * MINUTE}`,
  });
});

test("the stored copy follows later writes at, below and above its path", () => {
  const { ddm, storage, push } = stage();
  const stored = () => JSON.parse(storage.getItem("dd_p_shop.cart"));
  ddm.persist("shop.cart");
  ddm.set("shop.cart", { a: 1 });
  expect(stored()).toEqual({ a: 1 });
  ddm.set("shop.cart.b", 2);
  push({ shop: { cart: { c: 3 } } });
  expect(stored()).toEqual({ a: 1, b: 2, c: 3 });
  ddm.erase("shop");
  expect(storage.entries()).toEqual({});
});

test.each([0, false, "", null, "50%", [1, { a: 2 }]].map((value) => [value]))("%j survives a reload", (value) => {
  const first = stage();
  first.ddm.set("a.b", value, true);
  expect(reload(first).ddm.get()).toEqual({ a: { b: value } });
});

test("stored state is there for the first tags", () => {
  const first = stage();
  first.ddm.set("tier", "gold", true);
  const tags = [tag("start", INSTANTLY, { show: "{{data.tier}}" }), tag("gold", state("tier", { value: "gold" }))];
  expect(reload(first, tags).fired()).toEqual(["start:gold", "gold"]);
});

test("a restored path stays mirrored, and a reload does not lengthen its life", () => {
  const first = stage();
  first.ddm.set("n", 1, true, 10);
  vi.advanceTimersByTime(9 * MINUTE);
  reload(first).ddm.set("n", 2);
  expect(reload(first).ddm.get("n")).toBe(2);
  vi.advanceTimersByTime(MINUTE + 1);
  expect(reload(first).ddm.has("n")).toBe(false);
  expect(first.storage.entries()).toEqual({});
});

test("persisting again sets a new expiry", () => {
  const { ddm, storage } = stage();
  ddm.set("n", 1, true, 1);
  ddm.persist("n", 60);
  ddm.set("n", 2);
  expect(storage.entries()).toEqual({ dd_p_n: "2", dd_p_exp_n: `${Date.now() + 60 * MINUTE}` });
});

test("unpersist removes the copy, keeps the state and stops mirroring", () => {
  const first = stage();
  first.ddm.set("n", 1, true);
  const { ddm, storage } = reload(first);
  ddm.unpersist("n");
  expect(ddm.get("n")).toBe(1);
  ddm.set("n", 2);
  expect(storage.entries()).toEqual({});
});

test("the page's own _dd is newer than what was stored", () => {
  const first = stage();
  first.ddm.set("user", { id: 1, tier: "gold" }, true);
  const { ddm } = reload(first, [], { globals: { _dd: { user: { id: 2 } } } });
  expect(ddm.get("user")).toEqual({ id: 2, tier: "gold" });
});

test("damaged entries are skipped, and the site's own are left alone", () => {
  const later = `${Date.now() + MINUTE}`;
  const storage = memoryStorage({
    ...{ dd_p_broken: "{", dd_p_exp_broken: later },
    ...{ dd_p_undated: "1", dd_p_exp_undated: "soon" },
    ...{ "dd_p___proto__.polluted": "1", "dd_p_exp___proto__.polluted": later },
    ...{ dd_p_good: "1", dd_p_exp_good: later },
    dd_p_exp_lonely: later,
    theme: "dark",
  });
  expect(stage([], { storage }).ddm.get()).toEqual({ good: 1 });
  expect([storage.getItem("theme"), {}.polluted]).toEqual(["dark", undefined]);
});

const refuse = () => {
  throw Error("refused");
};

test.each([
  ["is missing", { host: { storage: undefined } }],
  ["throws when touched", { host: { storage: refuse } }],
  ["throws on reading", { storage: { ...memoryStorage({ dd_p_exp_a: "1" }), getItem: refuse } }],
  ["throws on writing", { storage: { ...memoryStorage(), setItem: refuse } }],
])("the state works where storage %s", (_, options) => {
  const { ddm, fired } = stage([tag("t", state("a"))], options);
  ddm.set("a", 1, true);
  ddm.unpersist("a");
  expect([ddm.get("a"), fired()]).toEqual([1, ["t"]]);
});

test("a value that no longer fits leaves no stale copy", () => {
  const first = stage();
  first.ddm.set("a", "old", true);
  vi.spyOn(first.storage, "setItem").mockImplementation(refuse);
  first.ddm.set("a", "new");
  expect(reload(first).ddm.has("a")).toBe(false);
});
