import { describe, expect, onTestFinished, test, vi } from "vitest";
import Default, { DataLayer, defineManifest, TagManager } from "../../src/index.ts";
import { fakeTime, INSTANTLY, on, PAGE_VIEW, stage, state, tag } from "../support/stage.js";

const ids = (tags) => tags.map(({ id }) => id);
const TAGS = [
  tag("late", [INSTANTLY, on("e")]),
  tag("cart", [INSTANTLY, on("e")], { urls: [{ path: "/cart" }], priority: 2 }),
  tag("early", [INSTANTLY, on("e")], { priority: 1 }),
];

describe("in plain Node", () => {
  const inNode = (manifest, options) => {
    const manager = new Default(manifest, options);
    onTestFinished(() => {
      manager.dispose();
      delete globalThis._ddm;
      delete globalThis._dd;
    });
    return manager;
  };

  test("a D-CAT manifest with no tags runs, and sets _ddm and _dd alone", () => {
    const before = Object.keys(globalThis);
    const dataLayer = { events: ["_ddm.loaded"], listenKey: "_ddm.restored", version: "2.0.1", hooks: "4.0.0" };
    const manager = inNode({ dataLayer, date: new Date(), id: Math.random(), prefix: "shop", tags: [], version: "1" });
    expect([manager.render(), manager.tags]).toEqual([undefined, []]);
    expect(globalThis._ddm.isTriggered("_ddm.restored")).toBe(true);
    expect(
      Object.keys(globalThis)
        .filter((key) => !before.includes(key))
        .sort(),
    ).toEqual(["_dd", "_ddm"]);
  });

  test("the address is empty, what needs a browser is absent, and no timer keeps the process alive", () => {
    fakeTime();
    const fired = [];
    const tags = [
      tag("any", INSTANTLY, { urls: [{ url: ".*" }, { url: "x", reverse: true }] }),
      tag("empty", INSTANTLY, { urls: [{ url: "^$" }] }),
      tag("some", INSTANTLY, { urls: [{ url: "." }, { path: "/" }] }),
      tag("dom", { type: "domEvent", name: "load", element: "window" }),
      tag("click", { type: "click", selector: "a" }),
      tag("cookie", { type: "persisted", name: "a" }),
      tag("no cookie", [on("e"), { type: "persisted", name: "a", reverse: true }]),
      tag("idle", state("a"), { run: "idle", per: "session", dedupe: "{{data.a}}", priority: 1 }),
    ];
    inNode({ tags: tags.map((each) => ({ ...each, handler: () => fired.push(each.id) })) }).render();
    globalThis._ddm.set("a", 1, true);
    globalThis._ddm.trigger("e");
    expect(fired).toEqual(["any", "empty", "idle", "no cookie"]);
    expect([globalThis._ddm.isTriggered("tag-manager:error"), vi.getTimerCount()]).toEqual([false, 0]);
  });

  test("managers with hosts of their own set no global, and share nothing", () => {
    const handler = vi.fn();
    const manifest = defineManifest({ id: 1, tags: [tag("t", on("e"), { firingAmount: 1, handler })] });
    const managers = ["/a", "/b"].map((url) => inNode(manifest, { host: { url: () => url } }));
    for (const manager of managers) manager.render();
    managers[0].dataLayer.set("user", "Ann");
    for (const { dataLayer } of managers) dataLayer.trigger("e");
    expect(handler.mock.calls.map(([{ page, dataLayer }]) => [page.path, dataLayer.get("user")])).toEqual([
      ["/a", "Ann"],
      ["/b", undefined],
    ]);
    expect([globalThis._ddm, globalThis._dd]).toEqual([undefined, undefined]);
  });

  test("a DataLayer stands alone", () => {
    const [one, other] = [new DataLayer(), new DataLayer()];
    const listener = vi.fn();
    one.listen("e", listener);
    one.trigger("e", { dd: { a: 1 } });
    other.trigger("e");
    expect([one.get("a"), other.get("a"), listener.mock.calls.length]).toEqual([1, undefined, 1]);
    expect([one instanceof DataLayer, globalThis._ddm]).toEqual([true, undefined]);
  });

  test("a frozen manifest runs", () => {
    const freeze = (value) => {
      if (typeof value === "object") Object.values(value).forEach(freeze);
      return Object.freeze(value);
    };
    const handler = vi.fn();
    inNode(freeze({ tags: structuredClone(TAGS).map((each) => ({ ...each, handler })) })).render();
    expect(handler).toHaveBeenCalledTimes(2);
  });
});

describe("D-CAT's four methods", () => {
  test("tags holds the active tags in order, before render and after each navigation", () => {
    const { manager, navigate } = stage(TAGS, { render: false });
    expect(ids(manager.tags)).toEqual(["early", "late"]);
    manager.render();
    navigate("/cart");
    expect(ids(manager.tags)).toEqual(["early", "cart", "late"]);
  });

  test("each is safe to call twice", () => {
    const { ddm, manager, fired } = stage(TAGS);
    ddm.set("a", 1);
    for (let time = 0; time < 2; time++) {
      manager.initializeDataLayer();
      manager.filterTagsOnUrl();
      manager.sortTagsOnPriority(manager.tags);
      manager.render();
    }
    ddm.trigger("e");
    expect(fired()).toEqual(["early", "late", "early", "late"]);
    expect([ids(manager.tags), ddm.get("a"), ddm.events.length]).toEqual([["early", "late"], 1, 2]);
  });

  test("overrides that call super and return nothing work, and a navigation calls two of them again", () => {
    const calls = [];
    class Manager extends TagManager {}
    for (const name of ["initializeDataLayer", "filterTagsOnUrl", "sortTagsOnPriority", "render"]) {
      Manager.prototype[name] = function (...args) {
        calls.push(name);
        TagManager.prototype[name].apply(this, args);
      };
    }
    const { navigate, fired } = stage(TAGS, { Manager });
    expect(calls.splice(0)).toEqual(["initializeDataLayer", "filterTagsOnUrl", "sortTagsOnPriority", "render"]);
    navigate("/cart");
    expect(calls).toEqual(["filterTagsOnUrl", "sortTagsOnPriority"]);
    expect(fired()).toEqual(["early", "late", "cart"]);
  });

  const notLate = ({ id }) => id !== "late";

  // biome-ignore format: one override a line.
  test.each([
    ["passes fewer tags on", class extends TagManager { filterTagsOnUrl(tags) { super.filterTagsOnUrl(tags.filter(notLate)); } }, "early cart"],
    ["passes none on", class extends TagManager { filterTagsOnUrl() { super.filterTagsOnUrl(); } }, "early cart late"],
    ["returns fewer", class extends TagManager { filterTagsOnUrl(tags) { return super.filterTagsOnUrl(tags).filter(notLate); } }, "early cart"],
    ["assigns tags", class extends TagManager { filterTagsOnUrl() { super.filterTagsOnUrl(); this.tags = this.tags.filter(notLate); } }, "early cart"],
    ["does not sort", class extends TagManager { sortTagsOnPriority() {} }, "late cart early"],
    ["sorts in place", class extends TagManager { sortTagsOnPriority(tags) { tags.reverse(); } }, "early cart late"],
    ["returns another order", class extends TagManager { sortTagsOnPriority(tags) { return super.sortTagsOnPriority(tags).reverse(); } }, "late cart early"],
    ["skips the data layer", class extends TagManager { initializeDataLayer() {} }, "early cart late"],
  ])("an override that %s holds after a navigation too", (_, Manager, expected) => {
    const { ddm, manager, navigate, fired } = stage(TAGS, { Manager });
    expect(fired().join(" ")).toBe(expected.replace(" cart", ""));
    navigate("/cart");
    fired();
    ddm.trigger("e");
    expect([fired().join(" "), ids(manager.tags).join(" ")]).toEqual([expected, expected]);
  });

  test("tags that an override copies or adds run, and keep their counts", () => {
    const handler = vi.fn();
    class Manager extends TagManager {
      filterTagsOnUrl(tags) {
        const added = tag("added", PAGE_VIEW, { firingAmount: 2, handler });
        return super.filterTagsOnUrl([...tags.map((each) => ({ ...each, firingAmount: 1 })), added]);
      }
    }
    const { ddm, navigate, fired } = stage([tag("t", on("e"))], { Manager });
    for (const url of ["/", "/a", "/b"]) {
      navigate(url);
      ddm.trigger("e");
    }
    expect([fired(), handler.mock.calls.length]).toEqual([["t"], 2]);
  });

  test("a tag that an override changes in place runs as changed", () => {
    const handler = vi.fn();
    class Manager extends TagManager {
      render() {
        for (const each of this.tags) each.handler = handler;
        super.render();
      }
    }
    expect(stage(TAGS, { Manager }).fired()).toEqual([]);
    expect(handler).toHaveBeenCalledTimes(2);
  });

  test("render refuses a faulty tag that was added since, and the state stays whole", () => {
    const { ddm, manager } = stage([], { render: false });
    ddm.trigger("e", { dd: { a: 1 } });
    manager.tags.push(tag("added", { type: "evnt" }, { handler() {} }));
    expect(() => manager.render()).toThrow('unknown trigger "evnt"');
    expect(ddm.get()).toEqual({ a: 1 });
  });

  test("an override that throws at a navigation leaves the page unharmed, and the tags as they were", () => {
    class Manager extends TagManager {
      filterTagsOnUrl(tags) {
        if (this.isBroken) throw Error("override");
        return super.filterTagsOnUrl(tags);
      }
    }
    const { ddm, manager, navigate, fired, faults } = stage(TAGS, { Manager });
    manager.isBroken = true;
    navigate("/other");
    ddm.trigger("e");
    expect([fired(), faults]).toEqual([["early", "late", "early", "late"], ["override"]]);
  });
});

describe("dispose", () => {
  test("removes every listener and timer, and nothing fires after it", async () => {
    fakeTime();
    const host = { whenIdle: (task) => clearTimeout.bind(null, setTimeout(task, 16)) };
    const { ddm, manager, cookies, routers, navigate, fired, faults } = stage(
      [
        tag("library", INSTANTLY, { handler: () => new Promise(() => {}) }),
        tag("after", on("e"), { after: ["library"] }),
        tag("idle", on("e"), { run: "idle" }),
        tag("held", on("e"), { consent: ["ads"] }),
        tag("cookie", { type: "persisted", name: "a" }),
        tag("timer", { type: "timer", interval: 100 }),
        tag("view", PAGE_VIEW),
        tag("later", on("later")),
      ],
      { host },
    );
    ddm.trigger("e");
    navigate("/b");
    fired();
    manager.dispose();
    manager.dispose();
    expect([vi.getTimerCount(), routers.size]).toEqual([0, 0]);
    cookies.a = "1";
    manager.render();
    ddm.consent({ ads: true });
    ddm.trigger("later");
    await vi.advanceTimersByTimeAsync(60_000);
    expect([fired(), faults]).toEqual([[], []]);
  });

  test("from a handler stops the rest of the step", () => {
    const page = stage([tag("a", on("e"), { handler: () => page.manager.dispose() }), tag("b", on("e"))]);
    page.ddm.trigger("e");
    expect([page.fired(), page.faults]).toEqual([["a"], []]);
  });

  test("before render means that nothing ever fires", () => {
    const { manager, fired } = stage(TAGS, { render: false });
    manager.dispose();
    manager.render();
    expect(fired()).toEqual([]);
  });

  test("leaves the data layer to the page and to other containers", () => {
    const { ddm, manager, load, push, fired } = stage([tag("first", on("e"))]);
    const listener = vi.fn();
    ddm.listen("e", listener);
    load({ id: 2, tags: [tag("second", on("e"))] }).render();
    manager.dispose();
    push({ event: "e" });
    expect([fired(), listener.mock.calls.length]).toEqual([["second"], 1]);
  });
});
