// What only a browser can show: a built container on a real page.
import { describe, expect, test } from "vitest";
import { site } from "../support/browser.js";
import { INSTANTLY, on, PAGE_VIEW, state, tag } from "../support/stage.js";

const dom = (name, element) => ({ type: "domEvent", name, element });
const persisted = (name, keys) => ({ type: "persisted", name, ...keys });
const shown = async (fired) => (await fired()).map(([id, { show }]) => (show === undefined ? id : `${id}:${show}`));
const numbered = tag("t", on("e"), { show: "{{data.n}}" });

test("a container that is included twice runs once, and plays the queue against the state of its time", async () => {
  const { page, fired } = await site({
    manifest: { tags: [numbered, tag("view", PAGE_VIEW), tag("start", INSTANTLY, { show: "{{data.n}}" })] },
    before: "dataLayer.push({ n: 0 }, { event: 'e', n: 1 }, { event: 'e', n: 2 }, { n: 3 })",
  });
  await page.addScriptTag({ url: "/container.js" });
  await page.evaluate(() => dataLayer.push({ event: "e" }));
  expect(await shown(fired)).toEqual(["start:0", "view", "t:1", "t:2", "t:3"]);
});

test("domEvent hears the window, the document and an element that appears later, also once loading is past", async () => {
  const tags = [
    tag("ready", dom("DOMContentLoaded", "document")),
    tag("load", dom("load", "window")),
    tag("ping", dom("ping", "document")),
    tag("buy", dom("click", "buy")),
    tag("focus", dom("focus", "field")),
    ...["DOMContentLoaded", "load"].map((name) => tag(`past ${name}`, dom(name, "window"), { urls: [{ path: "/b" }] })),
  ];
  const { page, firedIds } = await site({ manifest: { tags }, html: '<input id="field"><p id="other">Other</p>' });
  expect(await firedIds()).toEqual(["ready", "load"]);
  await page.evaluate(() => {
    document.body.insertAdjacentHTML("beforeend", '<p id="buy"><b onclick="event.stopPropagation()">Buy</b></p>');
    document.dispatchEvent(new Event("ping"));
    history.pushState(null, "", "/b");
  });
  for (const selector of ["#other", "#buy b", "#field"]) await page.click(selector);
  expect(await firedIds()).toEqual(["ping", "past DOMContentLoaded", "past load", "buy", "focus"]);
});

describe("storage", () => {
  const tags = [
    tag("stored", persisted("plan")),
    tag("other", on("e"), { show: "<{{cookie.plan}}{{storage.plan}}>", per: "session", dedupe: "{{event.name}}" }),
  ];
  const REFUSE = "const refuse = () => { throw new DOMException('denied', 'SecurityError') };";

  test.each([
    [
      "reading",
      `Object.defineProperty(window, "localStorage", { get: refuse });
       Object.defineProperty(document, "cookie", { get: refuse, set: refuse });`,
    ],
    ["writing", "Storage.prototype.setItem = refuse;"],
  ])("that throws on %s reads as absent, and harms no tag", async (_, script) => {
    const { page, fired } = await site({ manifest: { tags }, before: REFUSE + script });
    await page.evaluate(() => {
      _ddm.set("a", 1, true);
      _ddm.trigger("e");
      _ddm.trigger("e");
    });
    expect([await shown(fired), page.uncaught]).toEqual([["other:<>"], []]);
  });

  test("a stray % spoils no other value, and nothing is decoded twice", async () => {
    const { fired } = await site({
      manifest: { tags: [tag("t", persisted("plan", { equals: "a%20b" }), { show: "{{cookie.plan}} {{query.q}}" })] },
      before: "document.cookie = 'bad=50%'; document.cookie = 'b%ad=1'; document.cookie = 'plan=a%2520b'",
      path: "/?bad=50%&q=c%2520d",
    });
    expect(await shown(fired)).toEqual(["t:a%20b c%20d"]);
  });

  test("a reload keeps persisted state, and repeats no purchase", async () => {
    const { page, fired } = await site({
      manifest: { tags: [tag("buy", on("buy"), { dedupe: "{{event.data.order}}" }), tag("back", state("seen"))] },
      before: "dataLayer.push({ event: 'buy', order: 'A1' })",
    });
    await page.evaluate(() => _ddm.set("seen", true, true));
    expect(await shown(fired)).toEqual(["buy", "back"]);
    await page.reload();
    expect(await shown(fired)).toEqual(["back"]);
  });
});

test("nodes, windows and cycles in a push are harmless", async () => {
  const { page, fired } = await site({
    manifest: { tags: [tag("t", [on("e"), state("node.id", { value: "form" })], { show: "={{data.loop}}" })] },
    html: '<form id="form"></form><iframe sandbox srcdoc="foreign"></iframe>',
  });
  const isSameNode = await page.evaluate(() => {
    const loop = { a: 1, node: form };
    loop.self = loop;
    form.__reactFiber = loop;
    for (const _ of [1, 2]) dataLayer.push({ event: "e", node: form, loop, top: window, foreign: frames[0] });
    return _ddm.get("node") === form;
  });
  expect([await shown(fired), isSameNode, page.uncaught]).toEqual([['t:={"a":1}', 't:={"a":1}'], true, []]);
});

test("a router's pushState, replaceState and title are one page view, and so is going back", async () => {
  const { page, fired } = await site({
    manifest: { tags: [tag("view", PAGE_VIEW, { show: "{{page.path}} {{page.title}}" })] },
  });
  await fired();
  await page.evaluate(async () => {
    history.pushState(null, "", "/b");
    await Promise.resolve();
    history.replaceState(null, "", "/b");
    document.title = "B";
  });
  await expect.poll(() => shown(fired)).toEqual(["view:/b B"]);
  await page.goBack();
  await expect.poll(() => shown(fired)).toEqual(["view:/ B"]);
});

test.each([
  ["a property", "", ""],
  ["a var, at the next click", "<script>var dataLayer = [];</script>", "document.body.click()"],
])("a new array is followed where dataLayer is %s", async (_, html, moment) => {
  const { page, fired } = await site({ manifest: { tags: [numbered] }, html });
  await page.evaluate(`dataLayer = [{ event: "e", n: 1 }]; dataLayer.push({ event: "e", n: 2 }); ${moment}`);
  await page.evaluate(() => dataLayer.push({ event: "e", n: 3 }));
  expect(await shown(fired)).toEqual(["t:1", "t:2", "t:3"]);
});

test("a script that is blocked or never answers stops no other tag, and eventCallback runs once", async () => {
  const script = (id) => tag(id, on("e"), { template: "script", params: { url: `/${id}.js` } });
  const { page, firedIds } = await site({
    manifest: { tags: [script("blocked"), script("silent"), tag("other", on("e"))] },
    routes: { "/blocked.js": (request) => request.destroy(), "/silent.js": () => {} },
  });
  await page.evaluate(() => {
    window.calls = 0;
    dataLayer.push({ event: "e", eventCallback: () => window.calls++, eventTimeout: 100 });
  });
  await expect.poll(() => page.evaluate(() => [calls, _ddm.isTriggered("tag-manager:error")])).toEqual([1, true]);
  expect([await firedIds(), page.uncaught]).toEqual([["other"], []]);
});

test("a script is requested only after the grant, and once however often consent is given", async () => {
  const params = { url: "/hit.js" };
  const { page, hits } = await site({
    manifest: { tags: [tag("loader", [INSTANTLY, on("e")], { template: "script", consent: ["ad_storage"], params })] },
  });
  const inserted = (choice) =>
    page.evaluate((ad_storage) => {
      dataLayer.push(["consent", "update", { ad_storage }], { event: "e" });
      return document.querySelectorAll("script[src$='/hit.js']").length;
    }, choice);
  expect([await inserted("denied"), hits]).toEqual([0, []]);
  for (const choice of ["granted", "denied", "granted"]) await inserted(choice);
  await expect.poll(() => hits).toHaveLength(1);
  expect(await inserted("granted")).toBe(1);
});
