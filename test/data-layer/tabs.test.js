import { expect, test, vi } from "vitest";
import { fakeTime, memoryStorage, on, stage, tag } from "../support/stage.js";

function browser(manifest = []) {
  const storage = memoryStorage();
  return () => stage(manifest, { storage });
}

function twoTabs(value) {
  const open = browser();
  const older = open().ddm;
  older.set("user", value, true, 60);
  return [older, open().ddm, () => open().ddm.get("user")];
}

test("a tab's write keeps what another has written to the same branch", () => {
  const [older, newer, stored] = twoTabs({ plan: "free", seen: ["a"] });
  newer.set("user.plan", "pro");
  newer.push("user.seen", "b");
  older.set("user.theme", "dark", false);
  older.push("user.seen", "c");
  older.persist("user");
  expect(stored()).toEqual({ plan: "pro", theme: "dark", seen: ["a", "b", "c"] });
});

test.each([
  ["a key", (ddm) => ddm.erase("user.id")],
  ["the branch", (ddm) => ddm.erase("user")],
  ["the stored copy", (ddm) => ddm.unpersist("user")],
])("a tab does not bring back %s that another has erased", (_, erase) => {
  const [older, newer, stored] = twoTabs({ id: 7 });
  erase(newer);
  older.set("user.theme", "dark");
  expect(stored()).toEqual({ theme: "dark" });
});

test("a tab's write keeps the longer life that another has given a path", () => {
  fakeTime();
  const [older, newer, stored] = twoTabs({ id: 7 });
  newer.persist("user", 600);
  older.set("user.theme", "dark");
  vi.advanceTimersByTime(120 * 60_000);
  expect(stored()).toEqual({ id: 7, theme: "dark" });
});

test("tabs that were opened before consent end up in one bucket", () => {
  const variables = { group: { type: "bucket", buckets: Array.from({ length: 10_000 }, (_, index) => `b${index}`) } };
  const open = browser({ variables, tags: [tag("t", on("e"), { consent: ["a"], show: "{{var.group}}" })] });
  const tabs = [open(), open()];
  for (const { ddm } of tabs) ddm.trigger("e");
  for (const { ddm } of tabs) ddm.consent({ a: true });
  const groups = [...tabs, open()].map(({ ddm, fired }) => {
    ddm.consent({ a: true });
    ddm.trigger("e");
    return fired().at(-1);
  });
  expect(groups).toEqual(Array(3).fill(expect.stringMatching(/^t:b\d+$/)));
  expect(new Set(groups).size).toBe(1);
});
