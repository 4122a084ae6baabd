import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadSuite } from "../../src/testing/index.ts";
import { debugContainer, inspected, saveVisit } from "../support/inspector.js";
import { on, sharedManifest } from "../support/scenarios.js";

const show = (value) => ({ params: { value } });
const manifest = sharedManifest(
  {
    consent: { sources: ["gtag", { type: "cookie", name: "choice", purposes: { analytics_storage: "yes" } }] },
    variables: {
      side: { type: "bucket", buckets: ["a", "b", "c", "d"] },
      random: { type: "module", module: "./random.js" },
      price: { type: "dom", selector: "#price" },
      cart: { type: "global", path: "shop.cart" },
    },
    tags: [
      {
        id: "view",
        triggers: [{ type: "pageView" }],
        ...show("{{page.url}} {{page.title}} {{data.type}} {{var.side}}"),
      },
      {
        id: "route",
        urls: [{ path: "/b" }],
        triggers: [{ type: "instantly" }],
        ...show("{{page.title}} {{data.type}}"),
      },
      { id: "loaded", triggers: [{ type: "domEvent", name: "load" }], ...show("{{data.type}}") },
      {
        id: "echo",
        triggers: on("echo.*"),
        params: { data: "{{event.data}}", list: "{{data.list}}", user: "{{data.user}}", id: "id={{event.id}}" },
      },
      {
        id: "outside",
        triggers: on("outside", { where: [{ variable: "{{var.cart}}", gt: 1 }] }),
        ...show("{{var.price}} {{cookie.c}} {{storage.s}}"),
      },
      ...["dice", "again"].map((id) => ({ id, triggers: on("roll"), ...show("{{var.random}}") })),
      { id: "watched", triggers: [{ type: "persisted", name: "flag", value: "on" }] },
      { id: "ad", consent: ["ad_storage"], triggers: on("ad"), ...show("{{data.n}}") },
      { id: "stats", consent: ["analytics_storage"], triggers: on("ad") },
      { id: "order", dedupe: "{{event.data.id}}", triggers: on("order"), ...show("{{event.data.id}}") },
      { id: "chain", triggers: on("chain"), template: "push", params: { event: "echo.chained" } },
      { id: "writer", triggers: on("chain"), handler: "./writer.js" },
      { id: "reader", triggers: on("chain"), ...show("{{data.user.name}}") },
      { id: "setter", triggers: on("vendor"), template: "set", params: { values: { mode: "set" } } },
      { id: "follower", triggers: [{ type: "datalayer", name: "mode" }] },
      { id: "blocked", triggers: on("vendor"), template: "script", params: { url: "/blocked.js" } },
      { id: "dependent", after: ["blocked"], triggers: on("vendor") },
      { id: "idle", run: "idle", triggers: on("vendor") },
      {
        id: "click",
        triggers: [{ type: "click", selector: "main li > a.buy" }],
        ...show("{{element.text}} {{element.href}} {{element.data.sku}}"),
      },
      { id: "item", triggers: [{ type: "click", selector: "li" }], ...show("{{element.text}}") },
      { id: "dom-click", triggers: [{ type: "domEvent", name: "click", element: "list" }] },
      { id: "submit", triggers: [{ type: "submit" }], ...show("{{element.id}} {{event.data.cancelled}}") },
      { id: "toast", triggers: [{ type: "element", selector: ".toast" }], ...show("{{element.text}}") },
      { id: "seen", triggers: [{ type: "visible", selector: ".toast" }], ...show("{{element.text}}") },
      { id: "scroll", urls: [{ path: "/page" }], triggers: [{ type: "scroll", depth: 80 }] },
      { id: "timer", urls: [{ path: "/page" }], triggers: [{ type: "timer", delay: "200ms" }] },
      { id: "error", triggers: [{ type: "error" }], ...show("{{event.data.message}}") },
    ],
  },
  {
    "random.js": "export default () => Math.random();",
    "writer.js": `export default ({ dataLayer }) => {
      dataLayer.set("user.name", siteOnly.name);
      setTimeout(() => dataLayer.trigger("echo.late"));
    };`,
  },
);
const code = debugContainer(manifest);

const hasFired = (page, id) => page.getByRole("button", { name: RegExp(`^${id} Fired`) }).waitFor();

/** Saves the visit, runs it, and gives the scenario with the ids of the tags that fired in the replay. */
async function replay(page) {
  const { name, yaml } = await saveVisit(page);
  const file = join(dirname(manifest), name);
  writeFileSync(file, yaml);
  const { scenarios } = await loadSuite(manifest, { files: [file] });
  const { fired } = await scenarios[0].run().catch((error) => expect.fail(`${error.message}\n\n${yaml}`));
  expect([name, page.warnings]).toEqual([expect.stringMatching(/^manifest\.visit-\d{8}-\d{6}\.scenarios\.yaml$/), []]);
  return { yaml, scenario: parse(yaml).scenarios[0], fired: fired.map(({ tag }) => tag) };
}

test("replays every way of writing to the data layer, and any text", async () => {
  const page = await inspected(code, {
    before: "dataLayer.push({ type: 'home' }, { event: 'echo.queued', list: [1, 2, 3] }, { type: 'later' })",
  });
  await page.evaluate(() => {
    const texts = [
      "007",
      "no",
      "1.50",
      "a: b",
      "#x",
      " x ",
      'say "hi"',
      "it's",
      "two\nlines",
      "{{data.x}}",
      "é😀\u2028",
      "",
      "</script>",
      "null",
    ];
    dataLayer.push({ event: "echo.texts", texts, "a key": 1e21, node: document.body });
    dataLayer.push({ event: "echo.merged", list: [9] });
    dataLayer.push({ event: "echo.cleared", list: [8], _clear: true });
    dataLayer.push(["list.push", 7]);
    gtag("event", "echo.gtag", { only: "here" });
    _ddm.set("user", { name: "a", plan: "b" });
    _ddm.erase("user.plan");
    _ddm.trigger("echo.ddm", { data: { n: 1 }, dd: { user: { id: 0 } } });
    dataLayer.push({ user: { other: true }, _clear: true });
    _ddm.trigger("echo.replaced");
    dataLayer.push(function () {
      this.reset();
    });
    _ddm.trigger("echo.reset");
  });
  const { fired, scenario } = await replay(page);
  expect(fired.filter((id) => id === "echo")).toHaveLength(8);
  expect(scenario.steps).toContainEqual({
    push: { event: "echo.cleared", list: [8], _clear: true },
    expect: [{ tag: "echo", params: { data: { list: [8] }, list: [8], id: "id={{any}}" } }],
    only: true,
  });
});

test("replays routes, page loads and consent", async () => {
  const page = await inspected(code, { before: "gtag('consent', 'default', { ad_storage: 'denied' })" });
  await page.evaluate(() => {
    dataLayer.push({ event: "ad", n: 1 }, { event: "order", id: "A" });
    gtag("consent", "update", { ad_storage: "granted" });
    history.pushState({}, "", "/b");
    document.title = "B";
    dataLayer.push({ type: "b" });
  });
  await page.getByRole("button", { name: /^view Fired 2/ }).waitFor();
  await page.evaluate(() => {
    history.pushState({}, "", "/c?x=1");
    dataLayer.push({ event: "echo.routed", type: "c" });
    Reflect.set(document, "cookie", "choice=yes");
  });
  await hasFired(page, "stats");
  await page.reload();
  await page.evaluate(() => dataLayer.push({ event: "order", id: "A" }, { event: "order", id: "B" }, { event: "ad" }));
  expect((await replay(page)).fired.join(" ")).toBe(
    "view loaded order ad route view view echo stats view loaded order stats",
  );
});

test("replays what tags read from the browser, and saves no other cookie", async () => {
  const before =
    "document.cookie = 'c=50%25'; document.cookie = 'login=secret'; localStorage.s = 'kept'; window.shop = { cart: 1 }";
  const page = await inspected(code, { html: "<p id='price'>9.50</p>", before });
  await page.evaluate(() => {
    _ddm.trigger("outside");
    shop.cart = 2;
    _ddm.trigger("outside");
    _ddm.trigger("roll");
    localStorage.flag = "on";
  });
  await hasFired(page, "watched");
  const { fired, yaml } = await replay(page);
  expect(fired).toEqual(["view", "loaded", "outside", "dice", "again", "watched"]);
  expect(yaml).toContain("9.50 50% kept");
  expect(yaml).not.toContain("secret");
});

test("replays tags that feed each other, need the site's code, or are blocked", async () => {
  const page = await inspected(code, { before: "window.siteOnly = { name: 'x' }" });
  await page.evaluate(() => dataLayer.push({ event: "chain" }, { event: "vendor" }));
  await page.getByRole("button", { name: /^dependent Failed/ }).waitFor();
  await page.getByRole("button", { name: /^echo Fired 2/ }).waitFor();
  await hasFired(page, "idle");
  const { fired, scenario } = await replay(page);
  expect(fired.sort().join(" ")).toBe("blocked chain echo echo follower idle loaded reader setter view writer");
  expect(scenario.stubs).toMatchObject({ blocked: "fails", writer: "finishes" });
});

test("replays clicks, forms, elements, scrolling, time and errors", async () => {
  const html = `<ul id="list"><li>New: <a class="buy" href="#buy" data-sku="A&quot;1"><b>Buy</b> now</a></li></ul>
    <form id="signup"><input value="typed"><button>Send</button></form>${"<br>".repeat(200)}`;
  const page = await inspected(code, {
    html,
    path: "/page",
    before:
      "for (const type of ['submit', 'click']) addEventListener(type, (e) => e.target.matches('form, b') && e.preventDefault())",
  });
  await page.click("main b");
  await page.click("#signup button");
  await page.evaluate(() =>
    document.body.prepend(Object.assign(document.createElement("p"), { className: "toast", textContent: "Saved" })),
  );
  await hasFired(page, "seen");
  await page.evaluate(() => {
    reportError(Error("boom"));
    scrollTo(0, 1e5);
  });
  await hasFired(page, "scroll");
  await hasFired(page, "timer");
  const { fired, yaml } = await replay(page);
  expect(fired.sort().join(" ")).toBe("click dom-click error item loaded scroll seen submit timer toast view");
  expect(yaml).not.toContain("typed");
});

test("saves the beginning of a very long visit", async () => {
  const page = await inspected(code);
  await page.evaluate(() => {
    for (let n = 0; n < 1500; n++) dataLayer.push({ event: "order", id: n });
  });
  const { yaml, fired } = await replay(page);
  expect(yaml).toMatch(/only its first \d+ steps/);
  expect(fired.length).toBeGreaterThan(500);
});
