import { text } from "node:stream/consumers";
import { getRequestListener } from "@hono/node-server";
import { expect, onTestFinished, test } from "vitest";
import { startMetaStandIn } from "../../demo/meta-stand-in.mjs";
import { serve, site } from "../support/browser.js";
import { BROWSER, hook, on, receiver, relayOf, soon } from "../support/relay.js";

const URL = "https://crm.example/in";

/** A page whose container sends to a recorder. `answer(body)` gives a status other than 202. */
async function recorded(tags, { answer, ...options } = {}) {
  const bodies = [];
  const collect = async (request, response) => {
    const body = JSON.parse(await text(request));
    bodies.push(body);
    response.writeHead(answer?.(body) ?? 202).end();
  };
  const opened = await site({
    manifest: { relay: { url: "/collect" }, tags },
    routes: { "/collect": collect },
    ...options,
  });
  const events = () => bodies.flatMap((body) => body.events);
  return { ...opened, bodies, events, numbers: () => events().map(({ data }) => data.n) };
}

/** A page and a relay on another origin, from one manifest. */
async function relayed(manifest, { path, ...options }) {
  let relay;
  const fetch = (request, connection) => relay.fetch(request, connection);
  const url = await serve(getRequestListener(fetch, { overrideGlobalObjects: false }));
  const opened = await site({
    manifest: { ...manifest, relay: { url } },
    context: { userAgent: BROWSER },
    path: null,
    ...options,
  });
  relay = await relayOf({ ...manifest, relay: { url, origins: [opened.origin] } }, { env: { TOKEN: "t0ken" } });
  await opened.page.goto(opened.origin + path);
  return opened;
}

const N = { n: "{{event.data.n}}" };

test("forwards only the events and values that relay tags need, each once, in one request across a navigation", async () => {
  const tags = [
    hook(URL, { ...N, tier: "{{data.user.tier}}" }, { triggers: on("buy", [{ variable: "{{event.data.n}}", gt: 0 }]) }),
    hook(
      URL,
      { city: "{{data.user.home.city}}", from: "{{cookie.from}}" },
      { id: "second", urls: [{ path: "/next" }] },
    ),
  ];
  const { page, origin, bodies } = await recorded(tags, {
    before: 'document.cookie = "from=ad"; document.cookie = "sid=1"',
  });
  await page.evaluate(() => {
    dataLayer.push({ user: { tier: "gold", email: "a@b.example", home: { city: "Delft", street: "Markt" } } });
    dataLayer.push({ event: "other", n: 1 }, { event: "buy", n: 0 }, { event: "buy", n: 1, card: "4111" });
    history.pushState(null, "", "/next");
    dataLayer.push({ event: "buy", n: 2, user: { tier: "silver" } });
  });
  const any = { name: "buy", id: expect.any(String), time: expect.any(Number), consent: {} };
  const second = {
    data: { n: 2 },
    state: { user: { tier: "silver", home: { city: "Delft" } } },
    cookies: { from: "ad" },
  };
  await soon(() => bodies).toEqual([
    {
      version: 1,
      sent: expect.any(Number),
      events: [
        { ...any, page: { url: `${origin}/` }, tags: ["hook"], data: { n: 1 }, state: { user: { tier: "gold" } } },
        { ...any, page: { url: `${origin}/next` }, tags: ["hook", "second"], ...second },
      ],
    },
  ]);
});

test("sends nothing without consent: it holds while undecided, and drops on a denial, also at the last moment", async () => {
  const { page, events, numbers } = await recorded([hook(URL, N, { consent: ["ad_storage"] })]);
  await page.evaluate(() => {
    const buy = (n) => dataLayer.push({ event: "buy", n });
    const hide = () => document.dispatchEvent(new Event("visibilitychange"));
    buy("held");
    hide();
    _ddm.consent({ ad_storage: true });
    hide();
    buy("withdrawn");
    _ddm.consent({ ad_storage: false });
    buy("denied");
    _ddm.consent({ ad_storage: true });
    buy("granted");
  });
  await soon(() => numbers().sort()).toEqual(["granted", "held"]);
  expect(events()[0].consent).toEqual({ ad_storage: true });
});

test("loses nothing when the visitor leaves at once, nor an event too large for a beacon", async () => {
  const { page, numbers } = await recorded([hook(URL, { ...N, text: "{{event.data.text}}" })]);
  await page.evaluate(() => dataLayer.push({ event: "buy", n: 1, text: "x".repeat(70_000) }));
  await soon(numbers).toEqual([1]);
  await page.evaluate(() => {
    addEventListener("pagehide", () => dataLayer.push({ event: "buy", n: 3 }));
    dataLayer.push({ event: "buy", n: 2 });
    location.href = "/elsewhere";
  });
  await soon(() => [...new Set(numbers())].sort()).toEqual([1, 2, 3]);
});

test("sends again after a 503 under the same id, and lets no refused event take others with it", async () => {
  const statuses = [503];
  const answer = ({ events }) => statuses.pop() ?? (events.some(({ data }) => data.n === "bad") ? 400 : 202);
  const { page, bodies, events } = await recorded([hook(URL, N)], { answer });
  await page.evaluate(() => dataLayer.push({ event: "buy", n: "bad" }, { event: "buy", n: "good" }));
  await soon(() => bodies.map((body) => body.events.length)).toEqual([2, 2, 1, 1]);
  expect(new Set(events().map(({ id }) => id)).size).toBe(2);
  const errors = () => page.evaluate(() => _ddm.events.flatMap(({ data }) => data?.message ?? []));
  await soon(errors).toEqual(["The relay answered with 400"]);
  expect(page.uncaught).toEqual([]);
});

test("a Pixel tag and a Conversions API tag on one event share its name and id", async () => {
  const meta = await startMetaStandIn({ pixelId: "123", accessToken: "t0ken" });
  onTestFinished(meta.close);
  const triggers = on("purchase");
  const params = { url: meta.url, pixelId: "123", accessToken: "{{secret.TOKEN}}" };
  const tags = [
    { id: "api", runOn: "relay", triggers, template: "metaCapi", params },
    { id: "pixel", triggers, template: "metaPixel", params: { pixelId: "123", url: "/hit/fbevents.js" } },
  ];
  const { page } = await relayed({ tags }, { path: "/?fbclid=abc" });
  await page.evaluate(() => {
    dataLayer.push({ event: "purchase", ecommerce: { currency: "EUR", items: [{ item_id: "A1", price: 5 }] } });
    _ddm.consent({ ad_storage: true, analytics_storage: true });
  });
  await soon(() => meta.events).toHaveLength(1);
  const [{ event_name, event_id, custom_data, user_data }] = meta.events;
  const calls = await page.evaluate(() => fbq.queue.map((call) => [...call]));
  expect(calls).toContainEqual(["track", event_name, custom_data, { eventID: event_id }]);
  await soon(() => page.evaluate(() => document.cookie)).toBe(`_fbc=${user_data.fbc}; _fbp=${user_data.fbp}`);
  expect((await page.context().cookies()).find(({ name }) => name === "tw_visitor").httpOnly).toBe(true);
});

test("a relay tag can wait for a click or a page view, and read what only the page has", async () => {
  const vendor = await receiver();
  const variables = { price: { type: "dom", selector: "#price", capture: "€(\\d+)", convert: "number" } };
  const body = { text: "{{element.text}}", title: "{{page.title}}", price: "{{var.price}}", plan: "{{storage.plan}}" };
  const triggers = [
    { type: "click", selector: "button", where: [{ variable: "{{element}}", selector: ".buy" }] },
    { type: "persisted", name: "member", value: "yes" },
  ];
  const tags = [
    hook(vendor.url, body, { triggers }),
    hook(vendor.url, "{{page.path}}", { id: "view", triggers: [{ type: "pageView" }] }),
  ];
  const html = '<p id="price">€12</p><button>Back</button><button class="buy">Buy now</button>';
  const { page } = await relayed(
    { variables, tags },
    { html, path: "/lamp", before: 'localStorage.plan = "pro"; localStorage.member = "yes"' },
  );
  await page.click("text=Back");
  await page.click(".buy");
  await soon(vendor.bodies).toEqual(
    expect.arrayContaining(["/lamp", { text: "Buy now", title: "Test", price: 12, plan: "pro" }]),
  );
  expect(vendor.requests).toHaveLength(2);
});

test("under the TCF, a relay tag follows its vendor's consent, and Google is told its own", async () => {
  const [google, crm] = [await receiver(), await receiver()];
  const ga4 = { template: "ga4Server", params: { id: "G-1", apiSecret: "{{secret.TOKEN}}", url: google.url } };
  const tags = [hook(crm.url, N, { tcfVendor: 12 }), hook(crm.url, N, { id: "ga4", ...ga4 })];
  const before = `window.__tcfapi = (_, __, hear) => { window.allow = (vendor, restrictions) => hear({
    gdprApplies: true, eventStatus: "tcloaded", purpose: { consents: { 1: true, 3: true, 4: true, 7: true, 8: true } },
    vendor: { consents: { [vendor]: true } }, publisher: { restrictions } }, true) }`;
  const { page } = await relayed({ consent: { sources: ["tcf"] }, tags }, { path: "/", before });
  await page.evaluate("allow(12); dataLayer.push({ event: 'buy', n: 1, value: 1 })");
  await soon(() => crm.requests.length).toBe(1);
  await page.evaluate("allow(755, { 4: { 755: 0 } }); dataLayer.push({ event: 'buy', n: 2, value: 2 })");
  await soon(() => google.requests.length).toBe(1);
  const [{ body }] = google.requests;
  expect(body.events.map(({ params }) => params.value)).toEqual([2]);
  expect(body.consent).toEqual({ ad_user_data: "GRANTED", ad_personalization: "DENIED" });
  expect(crm.requests.map(({ body }) => body)).toEqual([{ n: 1 }]);
});

test("a relay tag reads the profile only with its consent, and its cooldown starts only for its audience", async () => {
  const vendor = await receiver();
  const customer = { type: "variable", name: "{{profile.orders}}", gte: 3 };
  const manifest = {
    consent: { sources: ["gtag"] },
    profile: { fields: { orders: { when: on("buy")[0], count: true } } },
    tags: [
      hook(vendor.url, "{{event.data.n}}:{{profile.orders}}:{{visit.number}}"),
      hook(vendor.url, "loyal:{{event.data.n}}", { id: "loyal", triggers: [...on("buy"), customer], cooldown: "1d" }),
    ],
  };
  const { page } = await relayed(manifest, { path: "/" });
  await page.evaluate(`dataLayer.push({ event: "buy", n: 1 });
    gtag("consent", "update", { personalization_storage: "granted" });
    for (const n of [2, 3, 4]) dataLayer.push({ event: "buy", n });`);
  await soon(() => vendor.bodies().sort()).toEqual(["1::", "2:2:1", "3:3:1", "4:4:1", "loyal:3"]);
});
