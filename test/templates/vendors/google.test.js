import { expect, test } from "vitest";
import { containerOf } from "../../support/browser.js";
import { ALL, GRANT_ALL, ORDER, vendorPage, vendorSite, vendorTag } from "../../support/vendors.js";

const ID = "G-ABC123";
const JS = ["js", expect.any(Date)];
const OTHERS_DENIED = {
  ad_user_data: "denied",
  functionality_storage: "denied",
  personalization_storage: "denied",
  security_storage: "denied",
};
const NO_CONSENT = { consent: [] };
const ONCE = { triggers: [{ type: "instantly" }] };
const PAGE = { page_location: expect.stringMatching(/^http:[^#]*\/$/), page_title: "Test" };
const told = (hits) => hits.map(({ name, url }) => `${name} ${url.replace(/^http:\/\/[^/]*/, "")}`);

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
      { ...OTHERS_DENIED, analytics_storage: "denied", ad_storage: "denied", ad_personalization: "denied" },
    ],
    ["consent", "update", { analytics_storage: "granted" }],
    JS,
    ["config", ID, { send_page_view: false, a: 1 }],
    ["event", "purchase", { ...ORDER, coupon: "C", ...PAGE, send_to: ID }],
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
  await page.evaluate(() => _ddm.trigger("login", { data: { email: "a@example.com", value: 0, method: "code" } }));
  await expectCalls("gtag", [
    JS,
    ["config", ID, { send_page_view: false }],
    ["event", "view_cart", { items: [{ item_id: "A" }, { item_id: "B" }], ...PAGE, send_to: ID }],
    ["event", "view_item", { items: [{ item_id: "C" }], ...PAGE, send_to: ID }],
    ["event", "login", { value: 0, method: "code", ...PAGE, send_to: ID }],
  ]);
});

test("a tag that needs no consent still starts denied where the manifest has a consent source", async () => {
  const manifest = { consent: { sources: ["api"] } };
  const { expectCalls } = await vendorSite([vendorTag("googleTag", { id: ID }, "", NO_CONSENT)], { manifest });
  await expectCalls("gtag", [
    ["consent", "default", expect.objectContaining({ analytics_storage: "denied", ad_storage: "denied" })],
    JS,
    ["config", ID, { send_page_view: false }],
    ["event", "page_view", { ...PAGE, send_to: ID }],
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
    ["event", "page_view", { ...PAGE, send_to: ID }],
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
    [
      "event",
      "conversion",
      { ...order, currency: "EUR", user_data: { email: "a@example.com" }, ...PAGE, send_to: "AW-9/L" },
    ],
    [
      "event",
      "purchase",
      { value: 25, items: [{ id: "A", google_business_vertical: "retail" }], ...PAGE, send_to: "AW-9" },
    ],
    ["config", "DC-5", { send_page_view: false }],
    [
      "event",
      "purchase",
      { ...order, quantity: 2, allow_custom_scripts: true, ...PAGE, send_to: "DC-5/shop/order+items_sold" },
    ],
    ["event", "conversion", { u1: "x", allow_custom_scripts: true, ...PAGE, send_to: "DC-5/shop/order+standard" }],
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

test("the conversion linker keeps the ids of clicks from iOS, also from a route in the hash", async () => {
  const options = { manifest: { hashRouting: true }, path: "/#/offer?gbraid=B1&gad_source=1&wbraid=W1" };
  const { page, consent, go } = await vendorPage([vendorTag("conversionLinker", {}, "", ONCE)], options);
  await go("/#/cart");
  await consent({ ad_storage: true });
  expect((await page.evaluate(() => document.cookie)).replace(/\d{10}/g, "TIME")).toBe(
    "_gcl_gb=GCL.TIME.W1; _gcl_ag=2.1.kB1$iTIME; _gcl_gs=2.1.k1$iTIME",
  );
});

test("a held firing tells Google its campaign, its title and the page before it", async () => {
  const options = { path: "/land?utm_source=news#token", referer: "http://search.example/" };
  const { received, go, consent, origin } = await vendorPage([vendorTag("ga4Event", { id: ID })], options);
  const landing = `${origin}/land?utm_source=news`;
  await go("/cart");
  await consent(ALL(true));
  expect((await received()).map(({ params }) => params)).toMatchObject([
    { page_location: landing, page_referrer: options.referer, page_title: "Test" },
    { page_location: `${origin}/cart`, page_referrer: landing, page_title: "/cart" },
  ]);
});

test("an address that the site or a Google tag has set stands", async () => {
  const before = `${GRANT_ALL} gtag("set", "page_title", "Set");`;
  const config = { page_location: "http://shop.example/redacted" };
  const tags = [vendorTag("googleTag", { id: ID, config }), vendorTag("ga4Event", { id: ID }, "go")];
  const { received, push } = await vendorPage(tags, { before });
  await push({ event: "go" });
  expect((await received()).map(({ params }) => params)).toMatchObject(Array(2).fill({ ...config, page_title: "Set" }));
});

test("a Google tag that follows an event still sends its page view and settings", async () => {
  const tags = [
    vendorTag("ga4Event", { id: ID }, "early"),
    vendorTag("googleTag", { id: ID, config: { user_id: "u7" } }, "ready"),
  ];
  const { received, push } = await vendorPage(tags, { before: GRANT_ALL });
  for (const event of ["early", "ready", "ready"]) await push({ event });
  expect(await received()).toMatchObject([{ name: "early" }, { name: "view", user: "u7" }]);
});

test("another user gets none of the last one's properties", async () => {
  const google = (userProperties, event) =>
    vendorTag("googleTag", { id: ID, config: { user_id: "{{data.uid}}" }, userProperties }, event);
  const tags = [google({ tier: "gold" }, "upgrade"), google({}, "login"), vendorTag("ga4Event", { id: ID }, "go")];
  const { received, push } = await vendorPage(tags, { before: GRANT_ALL });
  await push({ event: "upgrade", uid: "ann" });
  await push({ event: "login", uid: "bob" });
  await push({ event: "go" });
  expect((await received()).map(({ user, params }) => [user, params.user_properties])).toEqual([
    ["ann", { tier: "gold" }],
    ["bob", { tier: null }],
  ]);
});

test("Google's own page views count the routes that no tag does, until a withdrawal", async () => {
  const { received, rest, go, consent } = await vendorPage([vendorTag("googleTag", { id: ID }, "", ONCE)], {
    before: GRANT_ALL,
  });
  await rest();
  await go("/b");
  await rest();
  await go("/");
  expect(told(await received())).toEqual(["view /", "view /b", "view /"]);
  await consent(ALL(false));
  await go("/private");
  expect(await received()).toEqual([]);
});

test("a tag that needs no consent goes on without cookies after a denial", async () => {
  const tags = [vendorTag("googleTag", { id: ID }, "", NO_CONSENT)];
  const { received, rest, go, consent } = await vendorPage(tags, { before: GRANT_ALL });
  await rest();
  await consent(ALL(false));
  await go("/b");
  expect((await received()).map(({ isGranted }) => isGranted)).toEqual([true, false]);
});

test("a tag that needs no consent stores nothing when its library comes after a withdrawal", async () => {
  const tags = [vendorTag("googleTag", { id: ID }, "", NO_CONSENT)];
  const { received, arrive, consent } = await vendorPage(tags, { before: GRANT_ALL, isLate: true });
  await consent(ALL(false));
  await arrive();
  expect(await received()).toMatchObject([{ name: "view", isGranted: false }]);
});

test("an id that the site configured itself gets no second page view, and is never switched off", async () => {
  const before = `${GRANT_ALL} gtag("config", "${ID}");`;
  const { received, rest, consent, page } = await vendorPage([vendorTag("googleTag", { id: ID })], { before });
  await rest();
  await consent(ALL(false));
  await page.evaluate(() => gtag("event", "own"));
  expect(told(await received())).toEqual(["view /", "own /"]);
});

test("an opt-out that the site has set with ga-disable outlives every grant", async () => {
  const before = `${GRANT_ALL} window["ga-disable-${ID}"] = true;`;
  const { received, rest, consent, go } = await vendorPage([vendorTag("googleTag", { id: ID })], { before });
  await rest();
  for (const granted of [false, true]) await consent(ALL(granted));
  await go("/b");
  expect(await received()).toEqual([]);
});

test("a word under the name value stays in an event that is no sale", async () => {
  const tags = [vendorTag("ga4Event", { id: ID, data: { value: "blue", shipping: "express", tax: true } }, "filter")];
  const { received, push, errors } = await vendorPage(tags, { before: GRANT_ALL });
  await push({ event: "filter" });
  expect([await received(), await errors()]).toMatchObject([
    [{ params: { value: "blue", shipping: "express", tax: true } }],
    [],
  ]);
});

test("the loader starts an environment of Google Tag Manager once, unheard by our own tags", async () => {
  const { received, requests, fired, page } = await vendorSite(
    [
      vendorTag("gtm", { id: "GTM-A1", auth: "{{env.auth}}", preview: "env-3" }),
      { id: "witness", triggers: [{ type: "event", name: "gtm.js" }] },
    ],
    { manifest: { environments: { production: { auth: "k" } } }, before: GRANT_ALL },
  );
  await page.evaluate(() => history.pushState({}, "", "/next"));
  expect(await received()).toEqual([{ name: "start", messages: ["consent", "gtm.js"] }]);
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

test("Google Ads is given a visitor's details as a form's, and the number to replace under its label", async () => {
  const { expectCalls, push, requests } = await vendorPage([
    vendorTag("googleAdsCalls", { id: 9, label: "L", number: "020 123 4567" }, "", NO_CONSENT),
    vendorTag("googleAdsUserData", { id: 9, userData: { email: "{{event.data.email}}" } }, "lead", NO_CONSENT),
  ]);
  await push({ event: "lead", email: "a@example.com" });
  await expectCalls("gtag", [
    JS,
    ["config", "AW-9/L", { phone_conversion_number: "020 123 4567" }],
    ["config", "AW-9", { send_page_view: false }],
    ["event", "form_submit", { user_data: { email: "a@example.com" }, send_to: "AW-9", ...PAGE }],
  ]);
  expect(requests).toEqual(["https://www.googletagmanager.com/gtag/js?id=AW-9"]);
});
