import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { TEMPLATES } from "../../../src/definitions/index.ts";
import { ROOT } from "../../support/project.js";
import { ALL, GRANT_ALL, ORDER, vendorPage, vendorSite, vendorTag } from "../../support/vendors.js";

const before = GRANT_ALL;
const PIANO = { url: "/hit/event", site: 123 };
const sdk = readFileSync(`${ROOT}/node_modules/piano-analytics-js/dist/browser/piano-analytics.umd.js`, "utf8");
const eventsOf = (hits) => hits.flatMap(({ body }) => JSON.parse(body).events);

test("Piano gets the envelope and the visitor that its own package sends", async () => {
  const tags = [vendorTag("piano", { ...PIANO, event: "click.action", data: { click: "buy" } }, "buy")];
  const { page, hits, push, origin } = await vendorSite(tags, { before });
  await page.addScriptTag({ content: sdk });
  await page.evaluate((collectDomain) => {
    pa.setConfigurations({ site: 123, collectDomain, path: "hit/event" });
    pa.sendEvent("click.action", { click: "buy" });
  }, origin);
  await expect.poll(() => hits).toHaveLength(1);
  await push({ event: "buy" });
  await expect.poll(() => hits).toHaveLength(2);

  const [theirs, ours] = hits;
  const envelope = ({ url, method, headers }) => [url, method, headers["content-type"]];
  expect(envelope(ours)).toEqual(envelope(theirs));
  const [theirEvent, ourEvent] = eventsOf(hits);
  const { event_collection_platform, event_collection_version, device_timestamp_utc, ...same } = ourEvent.data;
  expect(theirEvent).toMatchObject({ name: ourEvent.name, data: { ...same, click: "buy" } });
  expect([event_collection_platform, event_collection_version]).toEqual(["api", "2"]);
  expect(device_timestamp_utc).toBeCloseTo(theirEvent.data.device_timestamp_utc, -3);
});

test("a Piano property is persistent or for the next event only, and a visitor keeps one id", async () => {
  const { page, hits, push, errors } = await vendorSite(
    [
      vendorTag("piano", { ...PIANO, persistent: { "n:level": "3", plan: "free" } }),
      vendorTag("piano", { ...PIANO, event: false, data: { via: "menu" } }, "menu"),
      vendorTag("piano", { ...PIANO, data: "{{event.data}}" }, "go"),
    ],
    { before },
  );
  await push({ event: "menu" });
  await push({ event: "go", n: 1, "s:level": 4 });
  await push({ event: "go", n: 2, m_bad: 1 });
  await expect.poll(() => hits).toHaveLength(3);
  const own = ({ name, data }) => [
    name,
    Object.fromEntries(Object.entries(data).filter(([key]) => !key.includes("_"))),
  ];
  expect(
    eventsOf(hits)
      .map(own)
      .sort((a, b) => (a[1].n ?? 0) - (b[1].n ?? 0)),
  ).toEqual([
    ["page.display", { "n:level": 3, plan: "free" }],
    ["go", { "s:level": "4", plan: "free", via: "menu", n: 1 }],
    ["go", { "n:level": 3, plan: "free", n: 2 }],
  ]);
  expect(await errors()).toEqual(['Piano takes no property named "m_bad"']);
  await page.reload();
  await expect.poll(() => hits).toHaveLength(4);
  expect([...new Set(hits.map(({ url }) => url))]).toEqual([
    expect.stringMatching(/^\/hit\/event\?s=123&idclient=\w{16}$/),
  ]);
});

test("check refuses a Piano property that could never be sent", () => {
  const problems = [];
  const { check } = TEMPLATES.filter(({ group }) => group === "Vendors").find(({ name }) => name === "piano");
  check({ params: { data: { visit_id: "{{data.id}}", "n:age": "{{data.age}}" } } }, (...problem) =>
    problems.push(problem),
  );
  expect(problems).toEqual([["error", ["params", "data"], expect.stringContaining('no property named "visit_id"')]]);
});

const UUID = "0a1b2c3d-1111-4222-8333-444455556666";

test.each([
  ["pa_vid", JSON.stringify(UUID)],
  ["atuserid", JSON.stringify({ name: "atuserid", val: UUID })],
])("a visitor keeps the id that Piano's own package takes from %s=%s", async (name, value) => {
  const cookie = `document.cookie = "${name}=${encodeURIComponent(value)}";`;
  const { page, hits, origin } = await vendorSite([vendorTag("piano", PIANO)], { before: before + cookie });
  await page.addScriptTag({ content: sdk });
  await page.evaluate((collectDomain) => {
    pa.setConfigurations({ site: 123, collectDomain, path: "hit/event" });
    pa.sendEvent("page.display", {});
  }, origin);
  await expect.poll(() => hits.map(({ url }) => url)).toEqual(Array(2).fill(`/hit/event?s=123&idclient=${UUID}`));
});

test("Piano is told each page's title and the page before it, and reads amounts as shops write them", async () => {
  const data = { "f:value": "12,50", cart_turnovertaxincluded: "€1,045.42" };
  const options = { before, path: "/offer?secret=1", referer: "http://search.example/" };
  const { go, received, origin } = await vendorPage([vendorTag("piano", { ...PIANO, data })], options);
  await go("/shop");
  expect((await received()).map((hit) => hit.data)).toMatchObject([
    { previous_url: options.referer, page_title_html: "Test", "f:value": 12.5, cart_turnovertaxincluded: 1045.42 },
    { previous_url: `${origin}/offer`, page_title_html: "/shop" },
  ]);
});

const MATOMO = { url: "https://stats.example.com/matomo.php", site: 1 };
const sitesAndNames = (hits) => hits.map(({ to, name }) => `${to} ${name}`);

test("Matomo gets page views, events, goals and whole orders", async () => {
  const { received, push, go, origin, requests } = await vendorSite(
    [
      vendorTag("matomo", MATOMO),
      vendorTag("matomo", { ...MATOMO, category: "video", name: "intro", value: 3 }, "play"),
      vendorTag("matomo", { ...MATOMO, goal: "2" }, "join"),
      vendorTag("matomo", MATOMO, "purchase"),
    ],
    { before },
  );
  const items = [{ ...ORDER.items[0], item_category: "Fruit" }];
  await go("/next");
  for (const event of ["play", "join"]) await push({ event });
  await push({ event: "purchase", ecommerce: { ...ORDER, items, tax: "4,20", shipping: 3 } });
  expect(await received()).toMatchObject([
    { to: "1", name: "view", title: "Test" },
    { name: "view", title: "/next", url: `${origin}/next`, referrer: `${origin}/` },
    { name: "play", category: "video", label: "intro", value: 3 },
    { goal: "2" },
    { name: "order", id: "T1", value: 25, tax: 4.2, shipping: 3, items: [["A", "Apple", "Fruit", 12.5, 2]] },
  ]);
  expect(requests).toEqual(["https://stats.example.com/matomo.js"]);
});

test.each([true, false])("each Matomo site gets its own tags' hits only (library late: %s)", async (isLate) => {
  const tags = [
    vendorTag("matomo", MATOMO),
    vendorTag("matomo", { ...MATOMO, site: 2 }, "", { id: "second" }),
    vendorTag("matomo", MATOMO, "play"),
    vendorTag("matomo", { ...MATOMO, site: 3 }, "join"),
  ];
  const { received, push, rest, arrive } = await vendorPage(tags, { before, isLate });
  await rest();
  for (const event of ["play", "join"]) await push({ event });
  await arrive();
  expect(sitesAndNames(await received())).toEqual(["1 view", "2 view", "1 play", "3 join"]);
});

test("the site's own Matomo tracker keeps its id, and gets none of our hits", async () => {
  const own = `window._paq = [["setTrackerUrl", "/own.php"], ["setSiteId", 7], ["trackPageView"]];`;
  const { received } = await vendorPage([vendorTag("matomo", { ...MATOMO, action: "ours" })], { before: before + own });
  const hits = sitesAndNames(await received());
  expect(hits.filter((hit) => /^7|ours/.test(hit))).toEqual(["7 view", "1 ours"]);
});

test("an opt-out from Matomo's own form outlives every grant", async () => {
  const optOut = `document.cookie = "mtm_consent_removed=1";`;
  const { received, consent, go, page, rest } = await vendorPage([vendorTag("matomo", MATOMO)], {
    before: before + optOut,
  });
  await rest();
  for (const granted of [false, true]) await consent(ALL(granted));
  await go("/next");
  expect([await received(), await page.evaluate(() => document.cookie)]).toEqual([[], "mtm_consent_removed=1"]);
});

test("a withdrawal is not stored as an opt-out from Matomo, and one that is undone early loses nothing", async () => {
  const { received, consent, arrive, page } = await vendorPage([vendorTag("matomo", MATOMO)], { before, isLate: true });
  for (const granted of [false, true]) await consent(ALL(granted));
  await arrive();
  expect(await received()).toHaveLength(1);
  await consent(ALL(false));
  await page.reload();
  expect(await received()).toHaveLength(1);
});

const SENTRY = { dsn: "https://k@o1.ingest.sentry.io/1", options: { environment: "test" } };
const raise = (page, message) => page.evaluate((text) => reportError(Error(text)), message);

test("Sentry gets the errors from before its consent as uncaught, each with its own page", async () => {
  const tags = [vendorTag("sentry", SENTRY, "", { urls: [{ path: "/account", reverse: true }] })];
  const { received, consent, go, page, origin, requests } = await vendorSite(tags);
  await raise(page, "early");
  await go("/account");
  await raise(page, "outside");
  await go("/next");
  expect(requests).toEqual([]);
  await consent({ analytics_storage: true });
  expect(await received()).toMatchObject([
    {
      name: "early",
      url: `${origin}/`,
      mechanism: { type: "onerror", handled: false },
      event: { environment: "test" },
    },
  ]);
});

test("errors from before or during a denial never reach Sentry", async () => {
  const { received, consent, page, push } = await vendorPage([vendorTag("sentry", SENTRY, "go")]);
  await raise(page, "before");
  await consent({ analytics_storage: false });
  await raise(page, "during");
  await consent({ analytics_storage: true });
  await raise(page, "after");
  await push({ event: "go" });
  expect(await received()).toMatchObject([{ name: "after" }]);
});

test("no breadcrumb from before or during a withdrawal reaches Sentry", async () => {
  const { received, consent, page, go, rest } = await vendorPage([vendorTag("sentry", SENTRY)], { before });
  await rest();
  await go("/earlier");
  await consent(ALL(false));
  await go("/private");
  await go("/public");
  await consent(ALL(true));
  await go("/later");
  await raise(page, "now");
  const [{ event }] = await received();
  expect(event.breadcrumbs.map(({ data }) => data)).toEqual([{ from: "/public", to: "/later" }]);
});
