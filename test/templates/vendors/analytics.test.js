import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { TEMPLATES } from "../../../src/definitions/index.ts";
import { ROOT } from "../../support/project.js";
import { GRANT_ALL, ORDER, vendorSite, vendorTag } from "../../support/vendors.js";

const before = GRANT_ALL;
const PIANO = { url: "/hit/event", site: 123 };
const eventsOf = (hits) => hits.flatMap(({ body }) => JSON.parse(body).events);

test("Piano gets the envelope and the visitor that its own package sends", async () => {
  const sdk = readFileSync(`${ROOT}/node_modules/piano-analytics-js/dist/browser/piano-analytics.umd.js`, "utf8");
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

test("Matomo gets page views with their own address, events, goals and orders, and follows consent", async () => {
  const matomo = { url: "https://stats.example.com/matomo.php", site: 1 };
  const { expectCalls, push, consent, page, origin, requests } = await vendorSite(
    [
      vendorTag("matomo", matomo),
      vendorTag("matomo", { ...matomo, category: "video", name: "intro", value: 3 }, "play"),
      vendorTag("matomo", { ...matomo, goal: "2", commands: [["setUserId", "u"]] }, "join"),
      vendorTag("matomo", matomo, "purchase"),
    ],
    { before },
  );
  const pageView = [["trackPageView", "Test"], ["enableLinkTracking"]];
  await page.evaluate(() => history.pushState({}, "", "/next"));
  for (const event of ["play", "join"]) await push({ event });
  await push({ event: "purchase", ecommerce: ORDER });
  await consent({ analytics_storage: false });
  await expectCalls("_paq", [
    ["setTrackerUrl", matomo.url],
    ["setSiteId", "1"],
    ["requireConsent"],
    ["setConsentGiven"],
    ["setCustomUrl", `${origin}/`],
    ...pageView,
    ["setReferrerUrl", `${origin}/`],
    ["setCustomUrl", `${origin}/next`],
    ...pageView,
    ["trackEvent", "video", "play", "intro", 3],
    ["setUserId", "u"],
    ["trackGoal", "2", undefined],
    ["addEcommerceItem", "A", "Apple", undefined, 12.5, 2],
    ["trackEcommerceOrder", "T1", 25],
    ["forgetConsentGiven"],
  ]);
  expect(requests).toEqual(["https://stats.example.com/matomo.js"]);
});

test("Hotjar loads once, and hears of the visitor and of events", async () => {
  const tags = [vendorTag("hotjar", { id: 77 }), vendorTag("hotjar", { id: 77, event: "joined", userId: "u" }, "join")];
  const { expectCalls, push, requests } = await vendorSite(tags, { before });
  await push({ event: "join" });
  await expectCalls("hj", [
    ["load", { hjid: 77, hjsv: 6 }],
    ["identify", "u", {}],
    ["event", "joined"],
  ]);
  expect(requests).toEqual(["https://static.hotjar.com/c/hotjar-77.js?sv=6"]);
});

const SENTRY = { dsn: "https://k@o1.ingest.sentry.io/1", options: { environment: "test" } };
const raise = (page, message) => page.evaluate((text) => reportError(Error(text)), message);

test("Sentry gets the errors from before its consent and its arrival, and is switched off by a denial", async () => {
  const { expectCalls, consent, page, requests } = await vendorSite([vendorTag("sentry", SENTRY)]);
  await raise(page, "early");
  expect(requests).toEqual([]);
  await consent({ analytics_storage: true });
  await expectCalls("Sentry", [
    ["init", { dsn: SENTRY.dsn, environment: "test" }],
    ["capture", "early"],
  ]);
  await consent({ analytics_storage: false });
  expect(await page.evaluate(() => Sentry.getClient().getOptions().enabled)).toBe(false);
});

test("errors from before or during a denial never reach Sentry", async () => {
  const { expectCalls, consent, page } = await vendorSite([vendorTag("sentry", SENTRY, "go")]);
  await raise(page, "before");
  await consent({ analytics_storage: false });
  await raise(page, "during");
  await consent({ analytics_storage: true });
  await raise(page, "after");
  await page.evaluate(() => dataLayer.push({ event: "go" }));
  await expectCalls("Sentry", [
    ["init", expect.anything()],
    ["capture", "after"],
  ]);
});
