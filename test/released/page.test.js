import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { containerOf, newPage } from "../support/browser.js";
import { frames, soon } from "../support/visit.js";
import { FIRST_VISIT, openShop } from "./shop.js";
import { SITE, written } from "./written.js";

const site = parse(readFileSync(SITE, "utf8"));
const LOADER = '<script src="/container.js"></script>';

/** A page on the day of the released files. `sent` waits for exactly these requests since its last call. */
async function open({ soonAfter }, html, scripts) {
  const page = await newPage();
  await page.clock.setFixedTime(soonAfter);
  const faults = [];
  page.on("console", (message) => message.type() === "warning" && faults.push(message.text()));
  const { hits, posts } = await openShop(page, html, scripts);
  const sent = async (...urls) => {
    await soon(() => hits.length).toBeGreaterThanOrEqual(urls.length);
    await frames(page);
    expect(hits.splice(0).sort()).toEqual(urls.sort());
    expect([...faults, ...page.uncaught]).toEqual([]);
  };
  return { page, posts, sent };
}

test("a new container reads the counts, dedupe values, bucket and persisted state that the release stored", async () => {
  const folder = written();
  const { localStorage, hits } = folder.json("visit.json");
  const html = `<script>Object.assign(localStorage, ${JSON.stringify(localStorage)})</script>${LOADER}`;
  const { page, sent } = await open(folder, html, { "/container.js": await containerOf(site) });
  await page.evaluate(`_ddm.trigger("hello");
    for (const order of ["T1", "T2"]) _ddm.trigger("purchase", { data: { order } });`);
  await sent(
    hits.find((url) => url.includes("group=")),
    "/hit/order?id=T2",
  );
});

test("a new container sends a relay all that the release sent, in the same format", async () => {
  const folder = written();
  const { type, body } = folder.json("visit.json").post;
  const { page, posts } = await open(folder, LOADER, { "/container.js": await containerOf(site) });
  await page.evaluate(FIRST_VISIT);
  const events = [{ ...body.events[0], id: expect.any(String), time: folder.soonAfter }];
  await soon(() => posts).toMatchObject([{ type, body: { ...body, sent: folder.soonAfter, events } }]);
});

test("a new container plays all that was queued on the released snippet's stub", async () => {
  const folder = written();
  let arrive;
  const container = new Promise((resolve) => {
    arrive = resolve;
  });
  const { page, sent } = await open(folder, `${folder.read("release/snippet.html")}<body>`, {
    "/container.js": container,
  });
  await page.evaluate(`window.heard = []; window._dd = { user: { tier: "gold" } };
    _ddm.listen("view_item", ({ data }) => void heard.push(data.sku));
    _ddm.consent({ ad_storage: "granted" });
    _ddm.trigger("view_item", { data: { sku: "A1" } });
    dataLayer.push({ event: "view_item", sku: "B2", user: { tier: "silver" } });`);
  arrive(await containerOf(site));
  const product = "/hit/product?v=2&sku=";
  await sent(`${product}A1&tier=gold`, `${product}B2&tier=silver`, "/hit/ad?sku=A1", "/hit/ad?sku=B2");
  expect(await page.evaluate("heard")).toEqual(["A1", "B2"]);
});

test("a new container takes over a cached page that the released server rendered, and repeats no firing", async () => {
  const folder = written();
  const html = `<script>dataLayer = [["consent", "update", { ad_storage: "granted" }]]</script>${folder.read("rendered.html")}`;
  const { sent } = await open(folder, html, { "/container.js": await containerOf(site) });
  await sent("/hit/product?v=2&sku=A1&tier=gold", "/hit/ad?sku=A1");
});

test.each([
  ["released", "new"],
  ["new", "released"],
])("a %s container and a later %s one share events, state, consent and scripts", async (first, second) => {
  const folder = written();
  const tags = site.tags.filter(({ id }) => ["product", "ad", "chat"].includes(id));
  const other = JSON.parse(JSON.stringify({ id: 2, consent: site.consent, tags }).replaceAll("/hit/", "/hit/new/"));
  const scripts = { "/released.js": folder.read("release/container.js"), "/new.js": await containerOf(other) };
  const html = `<script src="/${first}.js"></script>
    <script>dataLayer.push({ event: "view_item", sku: "A1", user: { tier: "gold" } }); _ddm.set("user.tier", "silver");</script>
    <script src="/${second}.js"></script><body>`;
  const { page, sent } = await open(folder, html, scripts);
  const both = (...paths) => paths.flatMap((path) => [`/hit/${path}`, `/hit/new/${path}`]);
  await sent(...both("product?v=2&sku=A1&tier=gold"));

  await page.evaluate("_ddm.consent({ ad_storage: true })");
  await sent(...both("ad?sku=A1"));
  await page.evaluate("_ddm.trigger('view_item', { data: { sku: 'B2' } })");
  await sent(...both("product?v=2&sku=B2&tier=silver", "ad?sku=B2"));
  await page.evaluate(
    `dataLayer.push(["consent", "update", { ad_storage: "denied" }], { event: "view_item", sku: "C3" })`,
  );
  await sent(...both("product?v=2&sku=C3&tier=silver"));
  await page.evaluate("_ddm.trigger('chat')");
  await sent("/chat.js");
});
