import { describe, expect, test, vi } from "vitest";
import { fakeTime, INSTANTLY, on, PAGE_VIEW, stage, state, tag } from "../support/stage.js";

const SHOP = { urls: [{ path: "/shop" }] };

describe("URL rules", () => {
  test.each([
    [[], true],
    [[{ url: ".*", reverse: false }], true],
    [[{ url: ".*", reverse: true }], false],
    [[{ url: "^https://shop\\.test/" }], true],
    [[{ url: "#top$" }], true],
    [[{ url: /SHOES/i }], true],
    [[{ url: "SHOES" }], false],
    [[{ url: "/blog" }, { url: "/shoes" }], true],
    [[{ url: "/blog" }, { path: "/cart" }], false],
    [[{ url: "/blog", reverse: true }], true],
    [[{ url: "/blog", reverse: true }, { url: "/cart" }], false],
    [[{ url: "[?&]preview=", reverse: true }, { url: "/shoes" }], false],
    [
      [
        { url: "/blog", reverse: true },
        { path: "/sale/:name", reverse: true },
      ],
      false,
    ],
    [[{ path: "/sale/:name" }], true],
    [[{ path: "/sale" }], false],
  ])("%j on /sale/shoes?preview=1#top: active is %s", (urls, active) => {
    const { manager, fired } = stage([tag("t", INSTANTLY, { urls })], { url: "/sale/shoes?preview=1#top" });
    expect([fired().length, manager.tags.length]).toEqual([+active, +active]);
  });

  test("a global pattern matches every time", () => {
    const { ddm, navigate, fired } = stage([tag("t", on("e"), { urls: [{ url: /sale/g }] })]);
    for (const n of [1, 2, 3]) {
      navigate(`/sale/${n}`);
      ddm.trigger("e");
    }
    expect(fired()).toEqual(["t", "t", "t"]);
  });

  test("are applied at once on every change of address, the query and the hash too", () => {
    const { ddm, navigate, fired } = stage([
      tag("product", on("e"), { urls: [{ path: "/p/:sku" }], show: "{{page.params.sku}}" }),
      tag("query", on("e"), { urls: [{ url: "sort=" }] }),
      tag("hash", on("e"), { urls: [{ url: "#top" }] }),
    ]);
    for (const [url, kind] of [["/p/a1"], ["/p/b2"], ["/cart"], ["?sort=1", "replace"], ["/cart#top"]]) {
      navigate(url, kind);
      ddm.trigger("e");
    }
    expect(fired()).toEqual(["product:a1", "product:b2", "query", "hash"]);
  });

  test("a tag that goes inactive forgets its round and keeps its count", () => {
    const { ddm, navigate, fired } = stage([tag("t", [on("a"), on("b")], { ...SHOP, firingAmount: 2 })], {
      url: "/shop",
    });
    for (const name of "aba") ddm.trigger(name);
    navigate("/");
    navigate("/shop");
    ddm.trigger("b");
    expect(fired()).toEqual(["t"]);
    for (const name of "aab") ddm.trigger(name);
    expect(fired()).toEqual(["t"]);
  });

  test("a tag that stays active keeps its round, and does not start again", () => {
    const urls = [{ path: "/p/:sku" }];
    const tags = [tag("t", [on("a"), on("b")], { urls }), tag("start", INSTANTLY, { urls }), tag("c", state("c"))];
    const { ddm, navigate, fired } = stage(tags, { url: "/p/1" });
    ddm.trigger("a", { dd: { c: 1 } });
    navigate("/p/2");
    ddm.trigger("b");
    expect(fired()).toEqual(["start", "c", "t"]);
  });

  test("a tag that a navigation activates sees no earlier event, but does see the state", () => {
    const { ddm, navigate, fired } = stage([
      tag("event", on("e"), SHOP),
      tag("start", on("tag-manager:start"), SHOP),
      tag("state", state("a"), SHOP),
      tag("instantly", INSTANTLY, { ...SHOP, priority: 1 }),
    ]);
    ddm.trigger("e", { dd: { a: 1 } });
    for (const url of ["/shop", "/", "/shop"]) navigate(url);
    expect(fired()).toEqual(["instantly", "state", "instantly", "state"]);
  });

  test("a tag that is activated late keeps its place in the order", () => {
    const { ddm, navigate, fired } = stage([tag("a", on("e")), tag("b", on("e"), SHOP), tag("c", on("e"))]);
    navigate("/shop");
    ddm.trigger("e");
    expect(fired()).toEqual(["a", "b", "c"]);
  });

  test("a handler that navigates takes nothing from the other tags of its event", () => {
    const keys = { urls: [{ path: "/p/:sku" }], show: "{{page.path}} {{page.params.sku}}" };
    const page = stage([tag("leaves", on("e"), { handler: () => page.navigate("/") }), tag("t", on("e"), keys)], {
      url: "/p/1",
    });
    page.ddm.trigger("e");
    expect(page.fired()).toEqual(["leaves", "t:/p/1 1"]);
  });

  test("a navigation before render counts", () => {
    const { manager, navigate, fired } = stage([tag("t", INSTANTLY, SHOP)], { render: false });
    navigate("/shop");
    manager.render();
    expect(fired()).toEqual(["t"]);
  });
});

describe("page views", () => {
  const views = [tag("view", PAGE_VIEW, { show: "{{page.path}}" })];

  test.each([
    ["/b", "push", {}, 1],
    ["/b", "replace", {}, 1],
    ["/a?page=2", "push", {}, 1],
    ["/a?page=2", "replace", {}, 0],
    ["/a", "push", {}, 0],
    ["/a", "restore", {}, 1],
    ["/a#/b", "push", {}, 0],
    ["/a#/b", "push", { hashRouting: true }, 1],
    ["/a#/b", "replace", { hashRouting: true }, 1],
    ["/a?page=2", "replace", { hashRouting: true }, 0],
  ])("from /a to %s by %s, with %j, there are %i", (url, kind, keys, count) => {
    fakeTime();
    const { navigate, fired } = stage({ ...keys, tags: views }, { url: "/a" });
    expect(fired()).toEqual(["view:/a"]);
    navigate(url, kind);
    expect(fired()).toEqual([]);
    vi.runAllTimers();
    expect(fired()).toHaveLength(count);
  });

  test("a router's redirect and title are part of one page view", () => {
    fakeTime();
    const { window, navigate, fired } = stage([tag("view", PAGE_VIEW, { show: "{{page.path}} {{page.title}}" })]);
    fired();
    navigate("/account");
    navigate("/login", "replace");
    window.document.title = "Log in";
    vi.runAllTimers();
    expect(fired()).toEqual(["view:/login Log in"]);
  });

  test("one that is due comes just before the next event, once, and not before a mere write", () => {
    fakeTime();
    const { ddm, push, navigate, fired } = stage([...views, tag("e", on("e"), { priority: 1 })]);
    fired();
    navigate("/b");
    ddm.set("a", 1);
    push({ a: 2 });
    expect(fired()).toEqual([]);
    push({ event: "e" });
    navigate("/c");
    ddm.trigger("e");
    vi.runAllTimers();
    expect(fired()).toEqual(["view:/b", "e", "view:/c", "e"]);
  });

  test("a tag sees the page view that activates it, and not the one that ends it", () => {
    fakeTime();
    const { navigate, fired } = stage([tag("t", PAGE_VIEW, { ...SHOP, show: "{{page.path}}" })]);
    for (const url of ["/shop", "/"]) {
      navigate(url);
      vi.runAllTimers();
    }
    expect(fired()).toEqual(["t:/shop"]);
  });

  test("a round outlives a page view", () => {
    const { ddm, navigate, fired } = stage([tag("t", [on("a"), on("b")]), ...views]);
    ddm.trigger("a");
    navigate("/b");
    ddm.trigger("b");
    expect(fired()).toEqual(["view:/", "view:/b", "t"]);
  });
});

describe("clearOnNavigation", () => {
  const _dd = { user: { id: 1, seen: true }, product: { sku: "a" } };
  const stateAfter = (clearOnNavigation, url, kind) => {
    const { ddm, navigate } = stage({ clearOnNavigation, tags: [] }, { globals: { _dd } });
    navigate(url, kind);
    return ddm.get();
  };

  test("erases the state at a new page view, apart from the kept paths", () => {
    expect(stateAfter(true, "/b")).toEqual({});
    expect(stateAfter({ keep: ["user.id", "missing.path"] }, "/b")).toEqual({ user: { id: 1 } });
  });

  test("a kept path may end in a wildcard", () => {
    expect(stateAfter({ keep: ["user.*"] }, "/b")).toEqual({ user: _dd.user });
  });

  test("keeps what is persisted", () => {
    const { ddm, storage, navigate } = stage({ clearOnNavigation: true, tags: [] });
    ddm.set("campaign", "spring", true);
    navigate("/b");
    expect([ddm.get("campaign"), storage.getItem("dd_p_campaign")]).toEqual(["spring", '"spring"']);
  });

  test.each([
    [undefined, "/b", "push"],
    [true, "?sort=1", "replace"],
    [true, "#top", "push"],
    [true, "/", "restore"],
  ])("as %s it leaves the state at %s by %s", (setting, url, kind) => {
    expect(stateAfter(setting, url, kind)).toEqual(_dd);
  });

  test("the new page's tags see its own data, and a kept value is no change", () => {
    const { ddm, push, navigate, fired } = stage({
      clearOnNavigation: { keep: ["user"] },
      tags: [
        tag("user", state("user.id")),
        tag("sku", state("sku")),
        tag("view", PAGE_VIEW, { show: "{{data.old}}/{{data.sku}}" }),
      ],
    });
    push({ user: { id: 1 }, sku: "a", old: 1 });
    fired();
    navigate("/b");
    push({ sku: "a" });
    ddm.trigger("e");
    expect(fired()).toEqual(["sku", "view:/a"]);
  });

  test("two containers keep what either keeps, and the second goes on when the first is gone", () => {
    const keeping = (id, path) => ({ id, clearOnNavigation: { keep: [path] }, tags: [] });
    const { ddm, manager, load, navigate } = stage(keeping(1, "a"), { globals: { _dd: { a: 1, b: 2, c: 3 } } });
    load(keeping(2, "b")).render();
    navigate("/b");
    expect(ddm.get()).toEqual({ a: 1, b: 2 });
    ddm.trigger("e");
    manager.dispose();
    navigate("/c");
    expect(ddm.get()).toEqual({ b: 2 });
  });

  test("a second container does not erase what the first has written for the new page", () => {
    const writes = tag("t", INSTANTLY, { ...SHOP, handler: ({ dataLayer }) => dataLayer.set("section", "shop") });
    const { ddm, load, navigate } = stage({ clearOnNavigation: true, tags: [writes] });
    load({ id: 2, clearOnNavigation: true, tags: [] }).render();
    navigate("/shop");
    expect(ddm.get()).toEqual({ section: "shop" });
  });
});
