import { expect, test } from "vitest";
import { containerOf } from "../../support/browser.js";
import { GRANT_ALL, ORDER, vendorSite, vendorTag } from "../../support/vendors.js";

const ID = "G-ABC123";
const JS = ["js", expect.any(Date)];
const OTHERS_DENIED = {
  ad_user_data: "denied",
  functionality_storage: "denied",
  personalization_storage: "denied",
  security_storage: "denied",
};
const NO_CONSENT = { consent: [] };

test("Google hears defaults, js, config and events in that order, from one script, and then each change", async () => {
  const { expectCalls, requests, push, consent, fired, page } = await vendorSite([
    vendorTag("googleTag", { id: ID, config: [{ send_page_view: "false", a: 1 }, { a: "{{data.missing}}" }] }),
    vendorTag("ga4Event", { id: ID, data: { coupon: "C" } }, "purchase"),
    { id: "witness", triggers: [{ type: "event", name: "purchase" }] },
  ]);
  await push({ event: "purchase", ecommerce: ORDER });
  expect(requests).toEqual([]);
  await consent({ analytics_storage: true });
  await expectCalls("gtag", [
    [
      "consent",
      "default",
      { ...OTHERS_DENIED, analytics_storage: "granted", ad_storage: "denied", ad_personalization: "denied" },
    ],
    JS,
    ["config", ID, { send_page_view: false, a: 1 }],
    ["event", "purchase", { ...ORDER, coupon: "C", send_to: ID }],
  ]);
  await consent({ analytics_storage: false, ad_storage: true });
  await expectCalls("gtag", [["consent", "update", { analytics_storage: "denied", ad_storage: "granted" }]]);
  expect(requests).toEqual([`https://www.googletagmanager.com/gtag/js?id=${ID}`]);
  expect(await fired()).toHaveLength(1);
  expect(page.uncaught).toEqual([]);
});

test("an event carries its own ecommerce fields only", async () => {
  const { expectCalls, push, page } = await vendorSite(
    [vendorTag("ga4Event", { id: ID }, "*", NO_CONSENT)].map((tag) => ({
      ...tag,
      triggers: [{ type: "event", name: "*", where: [{ variable: "{{event.name}}", contains: ":", reverse: true }] }],
    })),
  );
  await push({ event: "view_cart", ecommerce: { items: [{ item_id: "A" }, { item_id: "B" }] } });
  await push({ event: "view_item", ecommerce: { items: [{ item_id: "C" }] } });
  await page.evaluate(() => _ddm.trigger("login", { data: { email: "a@example.com", value: 0 } }));
  await expectCalls("gtag", [
    JS,
    ["config", ID, { send_page_view: false }],
    ["event", "view_cart", { items: [{ item_id: "A" }, { item_id: "B" }], send_to: ID }],
    ["event", "view_item", { items: [{ item_id: "C" }], send_to: ID }],
    ["event", "login", { value: 0, send_to: ID }],
  ]);
});

test("a tag that needs no consent still starts denied where the manifest has a consent source", async () => {
  const manifest = { consent: { sources: ["api"] } };
  const { expectCalls } = await vendorSite([vendorTag("googleTag", { id: ID }, "", NO_CONSENT)], { manifest });
  await expectCalls("gtag", [
    ["consent", "default", expect.objectContaining({ analytics_storage: "denied", ad_storage: "denied" })],
    JS,
    ["config", ID, {}],
  ]);
});

test("what the site has told Google is not repeated or overruled, and a command in an array is passed on", async () => {
  const before = `
    gtag("consent", "default", { ad_storage: "granted" });
    gtag("consent", "default", { ad_storage: "denied", region: ["NL"] });
    dataLayer.push(["consent", "default", { analytics_storage: "denied" }]);
    gtag("js", new Date());
    gtag("config", "${ID}");`;
  const { expectCalls, page } = await vendorSite([vendorTag("ga4Event", { id: ID }, "", NO_CONSENT)], { before });
  await page.evaluate(() => gtag("consent", "update", { ad_storage: "granted" }));
  await expectCalls("gtag", [
    ["consent", "default", { ad_storage: "granted" }],
    ["consent", "default", { ad_storage: "denied", region: ["NL"] }],
    JS,
    ["config", ID],
    ["consent", "default", { analytics_storage: "denied" }],
    ["event", "page_view", { send_to: ID }],
    ["consent", "update", { ad_storage: "granted" }],
  ]);
});

test("Ads and Floodlight report an order, each id configured once, on an array and address of their own", async () => {
  const own = { layer: "googleLayer", url: "https://www.googletagmanager.com/gtag/js?own=1" };
  const sale = { id: 5, group: "shop", activity: "order", ...own };
  const { expectCalls, push, requests } = await vendorSite([
    vendorTag(
      "googleAdsConversion",
      { id: 9, label: "L", userData: { email: "a@example.com" }, ...own },
      "purchase",
      NO_CONSENT,
    ),
    vendorTag("googleAdsRemarketing", { id: "AW-9", ...own }, "purchase", NO_CONSENT),
    vendorTag("floodlight", { ...sale, counting: "items_sold" }, "purchase", NO_CONSENT),
    vendorTag("floodlight", { ...sale, data: { u1: "x" } }, "purchase", { ...NO_CONSENT, id: "counter" }),
  ]);
  await push({ event: "purchase", ecommerce: ORDER });
  const order = { value: 25, transaction_id: "T1" };
  await expectCalls("gtag", [
    JS,
    ["config", "AW-9", { send_page_view: false }],
    ["event", "conversion", { ...order, currency: "EUR", user_data: { email: "a@example.com" }, send_to: "AW-9/L" }],
    ["event", "purchase", { value: 25, items: [{ id: "A", google_business_vertical: "retail" }], send_to: "AW-9" }],
    ["config", "DC-5", { send_page_view: false }],
    ["event", "purchase", { ...order, quantity: 2, allow_custom_scripts: true, send_to: "DC-5/shop/order+items_sold" }],
    ["event", "conversion", { u1: "x", allow_custom_scripts: true, send_to: "DC-5/shop/order+standard" }],
  ]);
  expect(requests).toEqual([`${own.url}&id=AW-9&l=googleLayer`]);
});

test("the conversion linker keeps a click's id from the landing page, once storage is granted", async () => {
  const before = `gtag("consent", "default", { ad_storage: "denied" })`;
  const tags = [vendorTag("conversionLinker", {}, "", NO_CONSENT)];
  const { page, consent, requests } = await vendorSite(tags, { before, path: "/?gclid=Ab-1&dclid=a;b" });
  await page.evaluate(() => history.pushState({}, "", "/next"));
  expect(await page.evaluate(() => document.cookie)).toBe("");
  await consent({ ad_storage: true });
  expect(await page.evaluate(() => document.cookie)).toMatch(/^_gcl_aw=GCL\.\d{10}\.Ab-1$/);
  expect(requests).toEqual([]);
});

test("the loader starts an environment of Google Tag Manager once, unheard by our own tags", async () => {
  const { expectCalls, requests, fired, page } = await vendorSite(
    [
      vendorTag("gtm", { id: "GTM-A1", auth: "{{env.auth}}", preview: "env-3" }),
      { id: "witness", triggers: [{ type: "event", name: "gtm.js" }] },
    ],
    { manifest: { environments: { production: { auth: "k" } } }, before: GRANT_ALL },
  );
  await page.evaluate(() => history.pushState({}, "", "/next"));
  await expectCalls("gtm", [[["consent", "gtm.js"]]]);
  expect(requests).toEqual([
    "https://www.googletagmanager.com/gtm.js?id=GTM-A1&gtm_auth=k&gtm_preview=env-3&gtm_cookies_win=x",
  ]);
  expect(await fired()).toEqual([]);
});

test("a blocked library is reported, and holds up neither another tag nor the push's callback", async () => {
  const tags = [
    vendorTag("ga4Event", { id: ID }, "go", NO_CONSENT),
    { id: "witness", triggers: [{ type: "event", name: "go" }] },
  ];
  const { page, errors, firedIds } = await vendorSite(tags);
  await page.route(/googletagmanager/, (route) => route.abort());
  await page.evaluate(
    () => new Promise((eventCallback) => dataLayer.push({ event: "go", eventCallback, eventTimeout: 1e6 })),
  );
  expect(await errors()).toEqual([expect.stringContaining("Could not load")]);
  expect(await firedIds()).toEqual(["witness"]);
});

test("an id that is missing, or names a container, is reported and loads nothing", async () => {
  const { push, errors, requests } = await vendorSite([
    vendorTag("googleTag", { id: "{{event.data.id}}" }, "go", NO_CONSENT),
  ]);
  await push({ event: "go" });
  await push({ event: "go", id: "GTM-X" });
  expect(await errors()).toEqual(['"id" has no value', '"GTM-X" is a container, not a Google tag']);
  expect(requests).toEqual([]);
});

test.each([
  ["gtm", { id: "GTM-{{query.id}}" }, "is a visitor's data"],
  ["googleTag", { id: ID, layer: "{{query.layer}}" }, "is a visitor's data"],
  ["matomo", { url: "https://stats.example.com/matomo.php", site: 1, scriptUrl: "{{query.s}}" }, "choose the host"],
  ["sentry", { dsn: "{{query.dsn}}" }, "choose the host"],
])("a visitor's value cannot choose what %s runs", async (template, params, message) => {
  await expect(containerOf({ tags: [vendorTag(template, params)] })).rejects.toThrow(message);
});
