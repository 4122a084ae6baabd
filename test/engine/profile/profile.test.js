import { expect, test, vi } from "vitest";
import { fakeTime, memoryStorage, on, PAGE_VIEW, stage, tag } from "../../support/stage.js";

const KEY = "tagwright::1#profile";
const DAY = 86_400_000;
const buy = on("buy");
const view = on("view");
const FIELDS = {
  orders: { when: buy, count: true, dedupe: "{{event.data.id}}" },
  spent: { when: buy, sum: "{{event.data.value}}" },
  source: { when: PAGE_VIEW, first: "{{query.utm_source}}" },
  latest: { when: view, last: "{{event.data.sku}}" },
  seen: { when: view, recent: "{{event.data.sku}}", keep: 3 },
  likes: { when: view, top: "{{event.data.category}}" },
};

/** A page load. `consent` is the visitor's choice as it starts. */
function visit({ fields = FIELDS, tags = [], consent = "granted", profile, ...options } = {}) {
  const dataLayer = consent ? [["consent", "update", { personalization_storage: consent }]] : [];
  const page = stage({ profile: { fields, ...profile }, tags }, { globals: { dataLayer }, ...options });
  const choose = (choice) => page.ddm.consent({ personalization_storage: choice });
  return { ...page, choose, values: () => page.ddm.getProfile().profile, visit: () => page.ddm.getProfile().visit };
}
const views = (page, key, ...values) => values.forEach((value) => void page.push({ event: "view", [key]: value }));

test("each kind of field keeps its values across page loads, and a missing value changes nothing", () => {
  const first = visit({ url: "/?utm_source=mail" });
  first.push(
    { event: "buy", id: 1, value: "0.1" },
    { event: "buy", id: 2, value: 0.2 },
    { event: "buy", value: "n/a" },
  );
  views(first, "sku", "a", "b", "c", "d", "c", "", null);
  views(first, "category", "boots", "hats", "boots");
  const second = visit({ storage: first.storage, url: "/?utm_source=ads" });
  second.push({ event: "buy", id: "1" });
  expect(second.values()).toEqual({
    orders: 3,
    spent: 0.3,
    source: "mail",
    latest: "c",
    seen: ["c", "d", "b"],
    likes: "boots",
  });
});

test("a field is up to date before any tag hears the same occurrence", () => {
  const fields = {
    all: { when: on("**"), count: true },
    orders: { when: { type: "anyOf", triggers: [buy, buy] }, count: true },
  };
  const where = [
    { variable: "{{profile.all}}", equals: 2 },
    { variable: "{{profile.orders}}", equals: 1 },
  ];
  const page = visit({
    fields,
    tags: [tag("t", on("buy", { where })), tag("c", { type: "variable", name: "profile.orders", gte: 2 })],
  });
  page.push({ event: "buy" });
  expect(page.fired()).toEqual(["t"]);
  page.push({ event: "buy" });
  expect(page.fired()).toEqual(["c"]);
});

test("within forgets what is older, top lets it fade, and the lifetime ends it all", () => {
  fakeTime();
  const fields = { ...FIELDS, lately: { when: buy, count: true, within: "30d" } };
  const page = visit({ fields });
  views(page, "category", "boots", "boots", "boots");
  for (let day = 0; day < 100; day++) {
    page.push({ event: "buy" });
    vi.advanceTimersByTime(DAY / 4);
  }
  expect(page.values().lately).toBe(100);
  vi.advanceTimersByTime(40 * DAY);
  page.push({ event: "buy" }, { event: "view", category: "hats" });
  expect(page.values()).toMatchObject({ lately: 1, orders: 101, likes: "hats" });
  vi.advanceTimersByTime(181 * DAY);
  expect([visit({ fields, storage: page.storage }).values().orders, page.storage.entries()]).toEqual([0, {}]);
});

test("while consent is undecided the storage is neither read nor written, a grant joins both, and a denial erases", () => {
  const first = visit();
  first.push({ event: "buy" });
  const stored = first.storage.entries();
  const page = visit({ storage: first.storage, consent: null });
  page.push({ event: "buy" });
  expect([page.values().orders, page.storage.entries()]).toEqual([1, stored]);
  page.choose("granted");
  expect(visit({ storage: page.storage }).values().orders).toBe(2);
  page.choose("denied");
  page.push({ event: "buy" });
  page.choose("granted");
  expect([page.values().orders, page.storage.entries()]).toEqual([0, {}]);
});

test("a tab whose save was overwritten makes its change again, once", () => {
  const storage = memoryStorage();
  const [a, b] = [visit({ storage }), visit({ storage })];
  a.push({ event: "buy" });
  const before = storage.getItem(KEY);
  a.push({ event: "buy" });
  // The other tab has not seen that yet.
  storage.setItem(KEY, before);
  b.push({ event: "buy" });
  for (const { window } of [a, b, a])
    window.dispatchEvent(Object.assign(new Event("storage"), { key: KEY, newValue: "…" }));
  expect(visit({ storage }).values().orders).toBe(3);
  b.ddm.eraseProfile();
  expect([a.values().orders, storage.entries()]).toEqual([0, {}]);
});

test("a changed field starts afresh, and the others stay", () => {
  const first = visit();
  first.push({ event: "buy", value: 5 }, { event: "view", sku: "a" });
  const fields = {
    ...FIELDS,
    spent: { when: buy, sum: "{{event.data.net}}" },
    seen: { ...FIELDS.seen, keep: 5, notes: "More" },
  };
  expect(visit({ fields, storage: first.storage }).values()).toMatchObject({ orders: 1, spent: 0, seen: ["a"] });
});

test.each(["{", "null", "[]", '{"v":2}', '{"v":1,"time":9e15,"fields":{"orders":{"entries":[1]}},"writers":{}}'])(
  "the damaged record %s counts as none",
  (text) => {
    const page = visit({
      storage: memoryStorage({ [KEY]: text }),
      tags: [tag("t", buy, { show: "{{profile.orders}}" })],
    });
    page.push({ event: "buy" });
    expect([page.fired(), page.faults]).toEqual([["t:1"], []]);
  },
);

test("with storage that is blocked or full, it lasts for the page load", () => {
  const refuse = () => {
    throw Error("No");
  };
  for (const storage of [
    { getItem: refuse, setItem: refuse, removeItem: refuse },
    { ...memoryStorage(), setItem: refuse },
  ]) {
    const page = visit({ storage });
    page.push({ event: "buy" }, { event: "buy" });
    expect([page.values().orders, page.faults]).toEqual([2, []]);
  }
});

test("it stays under 16 kB whatever is pushed, and the counts stay right", () => {
  const page = visit({ fields: { ...FIELDS, seen: { ...FIELDS.seen, keep: 100 } } });
  for (let n = 0; n < 150; n++) {
    const long = `${n}`.padEnd(5000, "語");
    page.push({ event: "view", sku: long, category: long }, { event: "buy", id: long });
  }
  expect(Buffer.byteLength(page.storage.getItem(KEY))).toBeLessThan(16_000);
  expect(page.values().orders).toBe(150);
});

test("a visit ends after 30 idle minutes", () => {
  fakeTime();
  const tags = [tag("t", PAGE_VIEW, { show: "{{visit.number}}/{{visit.pages}}" })];
  const host = { referrer: () => "https://search.example/?q=a" };
  const first = visit({ fields: {}, tags, url: "/a?x=1", host });
  first.navigate("/b");
  vi.advanceTimersByTime(20 * 60_000);
  first.push({ event: "anything" });
  vi.advanceTimersByTime(20 * 60_000);
  const second = visit({ fields: {}, tags, storage: first.storage });
  expect([...first.fired(), ...second.fired()]).toEqual(["t:1/1", "t:1/2", "t:1/3"]);
  expect(second.visit()).toEqual({ number: 1, pages: 3, landing: "/a", source: "search.example" });
  vi.advanceTimersByTime(2.5 * DAY);
  const third = visit({ fields: {}, tags, storage: first.storage, url: "/c?utm_source=mail" });
  expect(third.visit()).toEqual({ number: 2, pages: 1, landing: "/c", source: "mail", daysSinceLast: 2 });
});

test("a cooldown lasts across visits, and only a firing starts it", () => {
  fakeTime();
  const storage = memoryStorage();
  const tags = [tag("t", buy, { cooldown: "7d", consent: ["ad_storage"] })];
  const firings = (choice) => {
    const { ddm, push, fired } = stage(tags, { storage });
    ddm.consent({ ad_storage: choice });
    push({ event: "buy" }, { event: "buy" });
    return fired().length;
  };
  expect([firings("denied"), storage.length, firings("granted"), firings("granted")]).toEqual([0, 0, 1, 0]);
  vi.advanceTimersByTime(7 * DAY);
  expect(firings("granted")).toBe(1);
});

test("a route that brings a visitor into an audience fires its tag once", () => {
  fakeTime();
  const triggers = [PAGE_VIEW, { type: "variable", name: "{{visit.pages}}", gte: 2 }];
  const page = visit({ tags: [{ ...tag("deep", PAGE_VIEW), triggers }] });
  page.navigate("/second");
  vi.advanceTimersByTime(1);
  expect([page.fired(), page.visit().pages]).toEqual([["deep"], 2]);
});

test("what has waited for consent does not overwrite another tab's later value", () => {
  fakeTime();
  const waiting = visit({ consent: null });
  views(waiting, "sku", "early");
  vi.advanceTimersByTime(1000);
  views(visit({ storage: waiting.storage }), "sku", "late");
  waiting.choose("granted");
  expect(waiting.values()).toMatchObject({ latest: "late", seen: ["late", "early"] });
});

test("an amount that is no number does not use up its dedupe value", () => {
  const page = visit({ fields: { spent: { ...FIELDS.spent, dedupe: "{{event.data.id}}" } } });
  page.push(...["n/a", 5, 5].map((value) => ({ event: "buy", id: 1, value })));
  expect(page.values().spent).toBe(5);
});
