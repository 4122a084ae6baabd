import { describe, expect, test, vi } from "vitest";
import { emptyPage, INSTANTLY, on, PAGE_VIEW, stage, state, stub, tag } from "../support/stage.js";

describe("what the page left", () => {
  test("an existing _dd is merged, and _dd is the state from then on", () => {
    const { ddm, window } = stage([], { globals: { _dd: { page: { type: "home" } } } });
    ddm.set("page.lang", "nl");
    expect(window._dd).toEqual({ page: { type: "home", lang: "nl" } });
  });

  test("the stub's listeners hear its events once each, and later ones", () => {
    const _ddm = stub();
    const [before, after] = [vi.fn(), vi.fn()];
    _ddm.listen("e", before);
    _ddm.trigger("e", { data: 1 });
    _ddm.listen("e", true, after);
    _ddm.trigger("e", { data: 2 });
    stage([], { globals: { _ddm } }).ddm.trigger("e", { data: 3 });
    for (const { mock } of [before, after]) expect(mock.calls.map(([{ data }]) => data)).toEqual([1, 2, 3]);
  });

  test("code that kept hold of the stub reaches the data layer", () => {
    const _ddm = stub();
    const { fired } = stage([tag("t", on("e"))], { globals: { _ddm } });
    _ddm.trigger("e");
    expect(fired()).toEqual(["t"]);
  });

  test("a damaged stub entry loses no other", () => {
    const _ddm = { e: [null, [], ["e"]], l: [null, ["e"]] };
    expect(stage([tag("t", on("e"))], { globals: { _ddm } }).fired()).toEqual(["t"]);
  });
});

describe("start-up order", () => {
  test("the start events are the manifest's events, its listenKey and tag-manager:start", () => {
    const dataLayer = { events: ["one", "two"], listenKey: "key" };
    const { ddm, fired } = stage({ dataLayer, tags: [tag("t", on("**"), { show: "{{event.name}}" })] });
    const names = ["one", "two", "key", "tag-manager:start"];
    expect(ddm.events.map(({ name }) => name)).toEqual(names);
    expect(fired()).toEqual(names.map((name) => `t:${name}`));
  });

  test("earlier data, then instantly and the start events, then the page view, then the queue", () => {
    const show = "{{data.a}}{{data.b}}";
    const tags = [
      tag("queued", on("e"), { show, priority: 1 }),
      tag("view", PAGE_VIEW, { show, priority: 2 }),
      tag("start", on("tag-manager:start"), { show, priority: 3 }),
      tag("instantly", INSTANTLY, { show, priority: 3 }),
    ];
    const dataLayer = [{ b: 1 }, { event: "e" }, { b: 2 }, { event: "e", a: "y" }, { b: 3 }];
    const { ddm, fired } = stage(tags, { globals: { _dd: { a: "x" }, dataLayer } });
    expect(fired()).toEqual(["instantly:x1", "start:x1", "view:x1", "queued:x1", "queued:y2"]);
    expect(ddm.get("b")).toBe(3);
  });

  test("each queued event is judged against the state of its own time", () => {
    const _ddm = stub();
    for (const plan of ["free", "pro", "free"]) _ddm.trigger("e", { dd: { user: { plan } } });
    const { fired } = stage(
      [
        tag("where", on("e", { where: [{ variable: "{{data.user.plan}}", equals: "pro" }] })),
        tag("condition", state("user.plan"), { show: "{{data.user.plan}}" }),
      ],
      { globals: { _ddm } },
    );
    expect(fired()).toEqual(["condition:free", "where", "condition:pro", "condition:free"]);
  });

  test("a queued list has the length of its own time", () => {
    const dataLayer = [{ event: "e", list: [1] }, { event: "e", list: [1, 2] }, ["list.push", 3], { event: "e" }];
    const { fired } = stage([tag("t", on("e"), { show: "={{data.list}}" })], { globals: { dataLayer } });
    expect(fired()).toEqual(["t:=[1]", "t:=[1,2]", "t:=[1,2,3]"]);
  });

  test("a queued event comes before a reversed event that was queued after it", () => {
    const dataLayer = [{ event: "view" }, { event: "login" }, { event: "view" }];
    const { fired } = stage([tag("t", [on("view"), on("login", { reverse: true })])], { globals: { dataLayer } });
    expect(fired()).toEqual(["t"]);
  });

  test("a handler reads the state of its queued event's time", () => {
    const read = [];
    const dataLayer = [1, 2, 3].map((n) => ({ event: "e", n }));
    stage([tag("t", on("e"), { handler: (given) => read.push(given.dataLayer.get("n")) })], { globals: { dataLayer } });
    expect(read).toEqual([1, 2, 3]);
  });

  test("queued events see what tags have written before them", () => {
    const tags = [
      tag("writes", INSTANTLY, { handler: ({ dataLayer }) => dataLayer.set("tier", "gold") }),
      tag("t", on("e"), { show: "{{data.tier}}" }),
    ];
    const dataLayer = [1, 2].map((n) => ({ event: "e", n }));
    expect(stage(tags, { globals: { dataLayer } }).fired()).toEqual(["writes", "t:gold", "t:gold"]);
  });

  test("an event that a handler raises comes before the next queued one, as in a container", () => {
    const tags = [
      tag("a", on("a"), { handler: ({ dataLayer }) => dataLayer.trigger("raised") }),
      tag("b", on("b")),
      tag("raised", on("raised")),
    ];
    const dataLayer = [{ event: "a" }, { event: "b" }];
    expect(stage(tags, { globals: { dataLayer } }).fired()).toEqual(["a", "raised", "b"]);
  });
});

describe("before render", () => {
  test("nothing fires, and the data layer already works", () => {
    const _ddm = stub();
    _ddm.trigger("e", { dd: { a: 1 } });
    const { ddm, fired } = stage([tag("t", INSTANTLY), tag("u", on("e"))], { globals: { _ddm }, render: false });
    expect([fired(), ddm.get("a"), ddm.isTriggered("e")]).toEqual([[], 1, true]);
  });

  test("events count, each with the state of its time, beyond the length of the log", () => {
    const { ddm, manager, fired } = stage([tag("t", on("e"), { show: "{{data.n}}" })], { render: false });
    const numbers = Array.from({ length: 5000 }, (_, n) => n);
    for (const n of numbers) {
      ddm.set("n", n);
      ddm.trigger("e");
    }
    manager.render();
    expect(fired()).toEqual(numbers.map((n) => `t:${n}`));
  });

  test("a host that is not yet activated holds everything back", () => {
    let activate;
    const host = { whenActivated: (start) => (activate = start) };
    const { ddm, fired } = stage([tag("e", on("e")), tag("view", PAGE_VIEW), tag("start", INSTANTLY)], { host });
    ddm.trigger("e");
    expect(fired()).toEqual([]);
    activate();
    expect(fired()).toEqual(["start", "view", "e"]);
  });
});

describe("several containers", () => {
  const tags = [tag("start", [INSTANTLY]), tag("view", PAGE_VIEW), tag("e", on("e"))];

  test("the same container twice does nothing, whatever its release", () => {
    const page = emptyPage({ globals: { dataLayer: [{ event: "e" }] } });
    page.load({ prefix: "shop", releaseId: 1, tags }).render();
    const second = page.load({ prefix: "shop", releaseId: 2, tags });
    second.render();
    page.push({ event: "e" });
    second.dispose();
    page.window._ddm.trigger("e");
    expect(page.fired()).toEqual(["start", "view", "e", "e", "e"]);
  });

  test.each([{ id: 2 }, { prefix: "other" }])(
    "one with %j shares the data layer and keeps its own counts",
    (identity) => {
      const once = [tag("t", on("e"), { firingAmount: 1, show: "{{data.a}}" })];
      const { ddm, window, load, fired } = stage(once);
      ddm.set("a", 1);
      load({ ...identity, tags: once }).render();
      ddm.trigger("e");
      ddm.trigger("e");
      expect(fired()).toEqual(["t:1", "t:1"]);
      expect(window._ddm).toBe(ddm);
    },
  );

  test("one that loads late sees the earlier events, and the first sees no second start", () => {
    const { ddm, load, fired } = stage([tag("first", on("tag-manager:start"))]);
    ddm.trigger("e", { dd: { n: 1 } });
    ddm.trigger("e", { dd: { n: 2 } });
    load({ id: 2, tags: [tag("e", on("e"), { show: "{{data.n}}" }), tag("second", on("tag-manager:start"))] }).render();
    expect(fired()).toEqual(["first", "second", "e:1", "e:2"]);
  });

  test("one that a tag loads sees the event that loaded it once", () => {
    const page = stage([tag("loader", on("e"), { handler: () => page.load({ id: 2, tags: [tags[2]] }).render() })]);
    page.ddm.trigger("e");
    expect(page.fired()).toEqual(["loader", "e"]);
  });

  test("one that is mounted again after dispose repeats no event, and misses none", () => {
    const { ddm, manager, load, fired } = stage([tag("e", on("e"), { show: "{{event.data.n}}" })]);
    ddm.trigger("e", { data: { n: 1 } });
    manager.dispose();
    ddm.trigger("e", { data: { n: 2 } });
    load([tag("e", on("e"), { show: "{{event.data.n}}" })]).render();
    expect(fired()).toEqual(["e:1", "e:2"]);
  });
});
