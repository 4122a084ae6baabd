import { describe, expect, test, vi } from "vitest";
import { fakeTime, INSTANTLY, memoryStorage, on, PAGE_VIEW, stage, tag } from "../../support/stage.js";

const MINUTE = 60_000;

/** Loads a page, raises `e` five times, and gives the number of firings. */
function visit(manifest, options) {
  const { ddm, manager, fired } = stage(manifest, options);
  for (let n = 0; n < 5; n++) ddm.trigger("e");
  manager.dispose();
  return fired().length;
}
const refuse = () => {
  throw Error("refused");
};

describe("firingAmount", () => {
  test.each([
    [undefined, 5],
    [Infinity, 5],
    ["Infinity", 5],
    [2, 2],
    [0, 0],
  ])("of %s allows %i of five firings, whatever the period", (firingAmount, expected) => {
    for (const per of [undefined, "load", "pageView", "session", "visitor"]) {
      expect(visit([tag("t", on("e"), { firingAmount, per })]), per).toBe(expected);
    }
  });

  test("of 0 stops instantly too", () => {
    expect(stage([tag("t", INSTANTLY, { firingAmount: 0 })]).fired()).toEqual([]);
  });

  test("lasts for the load by default, and stores nothing", () => {
    const storage = memoryStorage();
    const tags = [tag("t", on("e"), { firingAmount: 1 })];
    expect([visit(tags, { storage }), visit(tags, { storage }), storage.length]).toEqual([1, 1, 0]);
  });
});

describe("per pageView", () => {
  const once = { per: "pageView", firingAmount: 1 };

  test("counts afresh on each page view, and not on other changes of address", () => {
    const { ddm, navigate, fired } = stage([tag("t", on("e"), { ...once, show: "{{page.path}}" })]);
    for (const [url, kind] of [["/"], ["/b"], ["#top"], ["?sort=1", "replace"], ["/"], ["/", "restore"]]) {
      navigate(url, kind);
      ddm.trigger("e");
      ddm.trigger("e");
    }
    expect(fired()).toEqual(["t:/", "t:/b", "t:/", "t:/"]);
  });

  test("ends the round with the page view", () => {
    const { ddm, navigate, fired } = stage([tag("t", [on("a"), on("b")], once), tag("u", [PAGE_VIEW, on("b")], once)]);
    ddm.trigger("a");
    navigate("/b");
    ddm.trigger("b");
    expect(fired()).toEqual(["u"]);
  });

  test("a held firing counts for its own page view", () => {
    const { ddm, navigate, fired } = stage([tag("t", on("e"), { ...once, consent: ["ads"], show: "{{page.path}}" })]);
    ddm.trigger("e");
    ddm.trigger("e");
    navigate("/b");
    ddm.consent({ ads: true });
    ddm.trigger("e");
    expect(fired()).toEqual(["t:/", "t:/b"]);
  });
});

describe("per session and per visitor", () => {
  const oncePer = (per, keys) => [tag("t", on("e"), { per, firingAmount: 1, ...keys })];

  test("a session's count lasts across loads, until 30 idle minutes", () => {
    fakeTime();
    const storage = memoryStorage();
    const counts = [0, 29, 29, 29, 31].map((minutes) => {
      vi.advanceTimersByTime(minutes * MINUTE);
      return visit(oncePer("session"), { storage });
    });
    expect(counts).toEqual([1, 0, 0, 0, 1]);
  });

  test("any event keeps a session alive, and it can end within one load", () => {
    fakeTime();
    const { ddm, fired } = stage(oncePer("session"));
    for (const name of ["e", "other", "other", "e"]) {
      ddm.trigger(name);
      vi.advanceTimersByTime(20 * MINUTE);
    }
    expect(fired()).toEqual(["t"]);
    vi.advanceTimersByTime(11 * MINUTE);
    ddm.trigger("e");
    expect(fired()).toEqual(["t"]);
  });

  test("so does a page on which the tag is not active", () => {
    fakeTime();
    const storage = memoryStorage();
    const counts = ["/cart", "/", "/", "/cart"].map((url) => {
      vi.advanceTimersByTime(20 * MINUTE);
      return visit(oncePer("session", { urls: [{ path: "/cart" }] }), { storage, url });
    });
    expect(counts).toEqual([1, 0, 0, 0]);
  });

  test("a visitor's count lasts across releases, and belongs to one container and tag", () => {
    fakeTime();
    const storage = memoryStorage();
    const tags = oncePer("visitor");
    expect(visit({ releaseId: 1, tags }, { storage })).toBe(1);
    vi.advanceTimersByTime(300 * 24 * 60 * MINUTE);
    expect(visit({ releaseId: 2, tags }, { storage })).toBe(0);
    const others = [{ id: 2, tags }, { prefix: "other", tags }, oncePer("visitor", { id: "u" })];
    expect(others.map((manifest) => visit(manifest, { storage }))).toEqual([1, 1, 1]);
  });

  test("what is stored has a key and a format that later releases can read", () => {
    fakeTime();
    const storage = memoryStorage();
    visit({ prefix: "shop", id: 7, tags: oncePer("visitor", { dedupe: "{{event.name}}" }) }, { storage });
    expect(JSON.parse(storage.getItem("tagwright:shop:7:t"))).toEqual({
      v: 1,
      count: 1,
      active: Date.now(),
      keys: ["e"],
    });
  });

  test("two open tabs share a count, and the handler is told it", () => {
    const storage = memoryStorage();
    const counts = [];
    const tags = oncePer("visitor", { firingAmount: 3, handler: ({ count }) => counts.push(count) });
    const tabs = [stage(tags, { storage }), stage(tags, { storage })];
    for (const { ddm } of [...tabs, ...tabs]) ddm.trigger("e");
    expect(counts).toEqual([1, 2, 3]);
  });
});

describe("dedupe", () => {
  const buy = (keys) => [tag("buy", on("buy"), { dedupe: "{{event.data.id}}", show: "{{event.data.id}}", ...keys })];
  const order = ({ push, fired }, ...ids) => {
    for (const id of ids) push({ event: "buy", id });
    return fired();
  };

  test("fires once per value, across reloads", () => {
    const storage = memoryStorage();
    expect(order(stage(buy(), { storage }), 1, 1, "1", 0, 0, "constructor")).toEqual([
      "buy:1",
      "buy:0",
      "buy:constructor",
    ]);
    expect(order(stage(buy(), { storage }), 1, 2, 0)).toEqual(["buy:2"]);
  });

  test.each(["{{event.data.id}}", "order-{{event.data.id}}"])("a missing value in %s does not dedupe", (dedupe) => {
    expect(order(stage(buy({ dedupe })), undefined, undefined, null, null, "", "")).toHaveLength(6);
  });

  test("tells objects apart, and tags", () => {
    expect(order(stage(buy()), { a: 1 }, { a: 2 }, { a: 1 })).toHaveLength(2);
    expect(order(stage([...buy(), ...buy({ id: "also" })]), 1, 1)).toEqual(["buy:1", "also:1"]);
  });

  test("a duplicate does not use up the count", () => {
    expect(order(stage(buy({ firingAmount: 2 })), 1, 1, 2, 3)).toEqual(["buy:1", "buy:2"]);
  });

  test("a value whose firing was dropped is still new", () => {
    const storage = memoryStorage();
    order(stage(buy({ consent: ["ads"] }), { storage }), 1);
    order(stage(buy({ per: "pageView", firingAmount: 1 }), { storage }), 2, 3);
    expect(order(stage(buy(), { storage }), 1, 2, 3)).toEqual(["buy:1", "buy:3"]);
  });

  test("held firings are deduped by the value of their own moment", () => {
    const page = stage(buy({ consent: ["ads"], dedupe: "{{data.id}}" }));
    order(page, 1, 1, 2);
    page.ddm.consent({ ads: true });
    expect(page.fired()).toEqual(["buy:1", "buy:2"]);
  });

  test("remembers the latest 1,000 values", () => {
    const page = stage(buy());
    order(page, ...Array(1001).keys());
    expect(order(page, 1, 1000, 0)).toEqual(["buy:0"]);
  });
});

describe.each([{ per: "session", firingAmount: 1 }, { per: "visitor", firingAmount: 1 }, { dedupe: "{{event.name}}" }])(
  "with %j",
  (keys) => {
    const tags = [tag("t", on("e"), keys)];

    test.each([
      ["is missing", { host: { storage: undefined } }],
      ["is forbidden", { host: { storage: refuse } }],
      ["is full", { storage: { ...memoryStorage(), setItem: refuse } }],
    ])("a tag fires once in a load where storage %s", (_, options) => {
      expect(visit(tags, options)).toBe(1);
    });

    test.each(["{", "null", "5", '"text"', "[]", '{"v":2,"count":9,"keys":["e"]}'])(
      "a stored entry of %s counts as none",
      (damaged) => {
        const storage = memoryStorage();
        visit(tags, { storage });
        for (const key in storage.entries()) storage.setItem(key, damaged);
        expect(visit(tags, { storage })).toBe(1);
      },
    );
  },
);
