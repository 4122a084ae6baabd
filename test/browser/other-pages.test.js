import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { INSTANTLY, on, PAGE_VIEW, tag } from "../support/stage.js";
import { frames, soon, visit } from "../support/visit.js";

const ZONE = join(dirname(createRequire(import.meta.url).resolve("zone.js/package.json")), "bundles/zone.umd.js");

test("an instance of a class is a push like any other", async () => {
  const { run, fires } = await visit([tag("t", on("add"), { show: "{{event.data.sku}} {{data.sku}}" })]);
  await run("class Added { event = 'add'; sku = 'A1' }; dataLayer.push(new Added())");
  await fires("t:A1 A1");
});

test.each([
  "new Proxy(dataLayer, {})",
  "new Proxy(dataLayer, { get: (array, key) => key === 'push' ? (...all) => array.push(...all) : array[key], set: () => true })",
  "[...dataLayer]",
])("each push is read once after the page has made its array %s", async (array) => {
  const { run, fires } = await visit([tag("t", on("e"))], { before: "dataLayer.push({ event: 'e' })" });
  await run(`window.dataLayer = ${array}; const again = { event: "e" }; dataLayer.push(again); dataLayer.push(again)`);
  await fires("t", "t", "t");
});

test("a frozen array is read, and stops nothing", async () => {
  const before = "dataLayer.push({ event: 'e' }); Object.freeze(dataLayer)";
  await (await visit([tag("start", INSTANTLY), tag("e", on("e"))], { before })).fires("start", "e");
});

test("gtag's set replaces the value that it names", async () => {
  const { run, fires } = await visit([tag("t", on("e"), { show: "{{data.user}}." })]);
  await run(`gtag("set", "user", { a: 1 }); gtag("set", "user", { b: 2 }); gtag("event", "e");
    gtag("set", { user: { c: 3 } }); gtag("event", "e")`);
  await fires('t:{"b":2}.', 't:{"c":3}.');
});

test("what a page has added to prototypes changes nothing that is sent or stored", async () => {
  const before = `Array.prototype.toJSON = function () { return "[" + this.map((item) => JSON.stringify(item)) + "]" };
    Array.from = (list) => [].slice.call(list);
    Object.prototype.extend = function () {};`;
  const { run, hits, page, faults } = await visit(
    [
      tag("t", on("e"), { dedupe: "{{data.n}}", template: "request", params: { url: "/hit", body: "{{data}}" } }),
      tag("c", on("e"), { template: "cookie", params: { name: "seen", value: "yes" } }),
    ],
    { before },
  );
  await run(`_ddm.set("list", [1], true); dataLayer.push({ event: "e", n: 1 }); void 0`);
  await soon(() => hits.length).toBe(1);
  await page.reload();
  await run(`dataLayer.push({ event: "e", n: 1 }, { event: "e", n: 2 }); void 0`);
  await soon(() => hits.map(({ body }) => JSON.parse(body))).toEqual([1, 2].map((n) => ({ list: [1], event: "e", n })));
  expect([await run("document.cookie"), await faults()]).toEqual(["seen=yes", []]);
});

test("a cookie that is not UTF-8 is read as it is written, and of two of one name the nearer one counts", async () => {
  const before = `document.cookie = "city=K%F6ln"; document.cookie = "a=far; path=/"; document.cookie = "a=near; path=/shop"`;
  const tags = [tag("t", INSTANTLY, { show: "{{cookie.city}} {{cookie.a}}" })];
  await (await visit(tags, { before, path: "/shop/a" })).fires("t:K%F6ln near");
});

describe("through promises", () => {
  test("an endless chain is cut and reported, and the next event is heard", async () => {
    const { run, fires, faults } = await visit([tag("t", on("later"))]);
    await run(`_ddm.listen("ping", async () => { await 0; await 0; _ddm.trigger("ping") }); _ddm.trigger("ping")`);
    await soon(faults).toEqual([": Cut an endless chain of events"]);
    await run(`_ddm.trigger("later")`);
    await fires("t");
  });

  test("a long loop of the site's own loses nothing", async () => {
    const { run, faults } = await visit([tag("t", on("e"), { show: "{{event.data.n}}" })]);
    await run(`(async () => { for (let n = 0; n < 4000; n++) await dataLayer.push({ event: "e", n }) })()`);
    await soon(() => run("fired.length")).toBe(4000);
    expect([await run("fired.every(([, { show }], n) => show === n)"), await faults()]).toEqual([true, []]);
  });
});

test("under zone.js, no timer or listener of a tag belongs to the app's zone, and the site's own listener does", async () => {
  const before = `${readFileSync(ZONE, "utf8")}
    window.tasks = [];
    window.app = Zone.current.fork({ name: "angular", onScheduleTask(parent, _, zone, task) {
      tasks.push(task.source);
      return parent.scheduleTask(zone, task);
    } });`;
  const urls = [{ path: "/next" }];
  const { run } = await visit(
    [
      tag("beat", { type: "timer", interval: "50ms" }),
      tag("stored", { type: "persisted", name: "never" }, { urls }),
      tag("click", { type: "click" }, { urls }),
      tag("idle", on("routed"), { run: "idle" }),
      tag("html", on("routed"), { template: "html", params: { html: "<script>setInterval(() => {}, 50)</script>" } }),
    ],
    { before },
  );
  await run(`_ddm.listen("routed", () => { window.heardIn = Zone.current.name });
    app.run(() => { history.pushState({}, "", "/next"); fired.length = 0; dataLayer.push({ event: "routed" }) })`);
  await soon(() => run("[...new Set(fired.map(([id]) => id))].sort()")).toEqual(["beat", "idle"]);
  expect(await run("[tasks, heardIn]")).toEqual([[], "angular"]);
});

test.each([
  ["sandboxed", (origin) => `<iframe sandbox="allow-scripts" src="${origin}/"></iframe>`],
  ["cross-site", (origin) => `<iframe src="${origin.replace("127.0.0.1", "localhost")}/"></iframe>`],
])("in a %s frame, tags that use cookies and storage still send, under one id", async (_, frame) => {
  const piano = { template: "piano", consent: [], params: { url: "/hit", site: "1" } };
  const routes = { "/host": (_, response) => response.setHeader("content-type", "text/html").end(frame(origin)) };
  const tags = [tag("view", PAGE_VIEW, { ...piano, dedupe: "{{page.path}}" }), tag("start", INSTANTLY, piano)];
  const { page, origin, urls } = await visit(tags, { routes, path: "" });
  await page.goto(`${origin}/host`);
  await soon(() => urls().length).toBe(2);
  expect([new Set(urls()).size, page.uncaught]).toEqual([1, []]);
});

describe("with waitForTitle", () => {
  const open = async (waitForTitle = "1h") => {
    const tags = [tag("view", PAGE_VIEW, { show: "{{page.path}} {{page.title}}" }), tag("e", on("e"))];
    const opened = await visit({ waitForTitle, tags });
    await opened.fires("view:/ Test");
    await opened.run(`history.pushState({}, "", "/b")`);
    await frames(opened.page);
    return opened;
  };

  test.each([
    ["the title changes", `document.title = ""; setTimeout(() => { document.title = "B" })`, "view:/b B"],
    ["an event comes", `dataLayer.push({ event: "e" })`, "view:/b Test", "e"],
    ["the next route comes", `history.pushState({}, "", "/c"); document.title = "C"`, "view:/b Test", "view:/c C"],
    ["the visitor leaves", `dispatchEvent(new Event("pagehide"))`, "view:/b Test"],
  ])("a page view waits until %s", async (_, code, ...firings) => {
    const { run, fires } = await open();
    await fires();
    await run(code);
    await fires(...firings);
  });

  test("a page view waits no longer than it says", async () => {
    await (await open("50ms")).fires("view:/b Test");
  });
});
