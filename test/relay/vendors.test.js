import { createHash } from "node:crypto";
import { describe, expect, onTestFinished, test } from "vitest";
import { startMetaStandIn } from "../../demo/meta-stand-in.mjs";
import { metaCapi } from "../../src/relay/vendors/meta.ts";
import { BROWSER, on, openRelay, receiver, relayOf, SHOP, soon } from "../support/relay.js";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const consent = { ad_storage: true, analytics_storage: true };
const items = [{ item_id: "A1", item_name: "Lamp", price: "12.5", quantity: 2 }];
const purchase = { name: "purchase", data: { ecommerce: { transaction_id: "T1", value: 25, currency: "eur", items } } };
const many = (count, make) => Array.from({ length: count }, (_, id) => ({ id: `${id}`, ...make(id) }));

async function relayFor(template, params, { env = { TOKEN: "t0ken" }, ...manifest } = {}) {
  const opened = await relayOf(
    { ...manifest, tags: [{ id: "v", runOn: "relay", triggers: on("**"), template, params }] },
    { env },
  );
  return { ...opened, send: (events, headers) => opened.post({ events, consent }, headers) };
}

const reasonsOf = async ({ deadLetters }) =>
  Object.fromEntries((await deadLetters()).map(({ event, reason }) => [event.id, reason]));

describe("metaCapi", () => {
  async function withMeta(params, { refuse, ...options } = {}) {
    const meta = await startMetaStandIn({ pixelId: "123", accessToken: "t0ken", refuse });
    onTestFinished(meta.close);
    const all = { url: meta.url, pixelId: "123", accessToken: "{{secret.TOKEN}}", ...params };
    return [await relayFor("metaCapi", all, options), meta];
  }

  test("sends a purchase in Meta's words, with the visitor's data hashed", async () => {
    const userData = {
      em: "{{data.email}}",
      ph: "{{data.none}}",
      zp: "940251234",
      country: "US",
      fn: ["Ann", "Annie"],
    };
    const [{ send }, meta] = await withMeta({ userData, testEventCode: "TEST1", data: { status: "new" } });
    const time = Date.now() - 5000;
    const cookie = "_fbp=fb.1.1700000000000.42; _fbc=fb.1.1700000000000.click.AQ";
    await send([{ ...purchase, id: "e1", time, state: { email: " John.Doe@Example.com " } }], { cookie });
    await soon(() => meta.requests).toHaveLength(1);
    expect(meta.requests[0].body.test_event_code).toBe("TEST1");
    expect(meta.events).toEqual([
      {
        event_name: "Purchase",
        event_id: "e1",
        event_time: Math.floor(time / 1000),
        action_source: "website",
        event_source_url: `${SHOP}/thanks`,
        user_data: {
          em: ["836f82db99121b3481011f16b49dfa5fbc714a0d1b1b9f784a1ebbbf5b39577f"],
          zp: [sha256("94025")],
          country: [sha256("us")],
          fn: [sha256("ann"), sha256("annie")],
          fbp: "fb.1.1700000000000.42",
          fbc: "fb.1.1700000000000.click.AQ",
          client_ip_address: "203.0.113.7",
          client_user_agent: BROWSER,
        },
        custom_data: {
          value: 25,
          currency: "EUR",
          order_id: "T1",
          num_items: 2,
          content_type: "product",
          content_ids: ["A1"],
          contents: [{ id: "A1", quantity: 2, item_price: 12.5 }],
          status: "new",
        },
      },
    ]);
  });

  test("makes _fbp and _fbc for the site's domain, with consent, and a new _fbc for a new click only", async () => {
    const [{ send, post }, meta] = await withMeta({}, { relay: { url: "https://t.shop.co.uk" } });
    const visit = (url, cookies) => ({ name: "pageView", time: Date.now(), page: { url }, cookies });
    const cookiesAfter = async (...events) => (await send(events)).headers.getSetCookie();
    const landing = visit("https://www.shop.co.uk/?fbclid=Ab_1");
    expect((await post({ events: [landing] })).headers.getSetCookie()).toEqual([]);

    const set = (await cookiesAfter(landing, visit("https://www.shop.co.uk/next"))).filter((each) =>
      each.startsWith("_fb"),
    );
    await soon(() => meta.events).toHaveLength(2);
    const [{ fbp, fbc }, second] = meta.events.map(({ user_data }) => user_data);
    expect([fbp, fbc]).toEqual([expect.stringMatching(/^fb\.2\.\d{13}\.\d{10}$/), `fb.2.${landing.time}.Ab_1`]);
    expect(second).toMatchObject({ fbp, fbc });
    const rest = "Max-Age=7776000; Domain=shop.co.uk; Path=/; Secure; SameSite=Lax";
    expect(set).toEqual([`_fbc=${fbc}; ${rest}`, `_fbp=${fbp}; ${rest}`]);

    const known = { _fbp: fbp, _fbc: `${fbc}.AQ` };
    expect(`${await cookiesAfter(visit(landing.page.url, known))}`).not.toContain("_fb");
    expect(`${await cookiesAfter(visit("https://shop.co.uk/?fbclid=new", known))}`).toMatch(/_fbc=fb\.2\.\d+\.new;/);
    expect(`${await cookiesAfter(visit("https://other.example/?fbclid=far"))}`).not.toContain("_fb");
  });

  test("keeps to 1,000 a request, and loses no event to one that is invalid or that Meta refuses", async () => {
    const refuse = ({ data }) =>
      data.some(({ event_id }) => event_id === "700") && { code: 100, error_subcode: 2804003 };
    const [relay, meta] = await withMeta({}, { refuse: (body) => refuse(body) || undefined });
    const invalid = [
      { id: "old", name: "search", time: Date.now() - 8 * 864e5 },
      { id: "free", name: "purchase", data: { value: 5 } },
    ];
    await Promise.all([
      relay.send(many(1000, () => purchase)),
      relay.send([...invalid, ...many(100, () => ({ name: "x" }))]),
    ]);
    await relay.close(60_000);
    expect(meta.events).toHaveLength(1099);
    expect(Math.max(...meta.requests.map(({ body }) => body.data.length))).toBe(1000);
    expect(meta.requests.length).toBeLessThan(25);
    expect(await reasonsOf(relay)).toEqual({
      700: expect.stringContaining("Meta error 100/2804003"),
      old: "not sent: Meta takes no event older than 7 days",
      free: "not sent: a Purchase needs a value and a currency of three letters",
    });
  });

  test("keeps events and raises an alarm while the token is wrong, and sends them with the new one", async () => {
    const [relay, meta] = await withMeta({}, { env: { TOKEN: "expired" } });
    await relay.send([purchase]);
    await soon(relay.metrics).toContain('tagwright_credentials_refused{tag="v"} 1');
    expect(relay.logs[0]).toMatchObject({ level: "error", tag: "v", cause: "Meta error 190" });
    await relay.close(0);
    await openRelay(relay.folder, { env: { TOKEN: "t0ken" } });
    await soon(() => meta.events).toHaveLength(1);
  });

  test("keeps events and raises an alarm while the API's version is retired", async () => {
    let isRetired = true;
    const [relay, meta] = await withMeta({}, { refuse: () => (isRetired ? { code: 2635 } : undefined) });
    await relay.send([purchase]);
    await soon(relay.metrics).toContain('tagwright_credentials_refused{tag="v"} 1');
    expect(relay.logs[0]).toMatchObject({ level: "error", cause: expect.stringContaining('a newer "version"') });
    isRetired = false;
    await soon(() => meta.events).toHaveLength(1);
  });

  test("passes on Limited Data Use and an opt-out", async () => {
    const [{ send }, meta] = await withMeta({ limitedDataUse: { country: 1 }, optOut: true });
    await send([purchase]);
    await soon(() => meta.events).toMatchObject([
      {
        data_processing_options: ["LDU"],
        data_processing_options_country: 1,
        data_processing_options_state: 0,
        opt_out: true,
      },
    ]);
  });

  test("reads amounts as shops write them, and sends no purchase under another number", async () => {
    const [relay, meta] = await withMeta({ data: { value: "{{event.data.total}}" } });
    const ecommerce = { currency: "EUR", value: "1,045.42", items: [{ item_id: "A1", price: "€12" }] };
    const events = [undefined, "1.234,50", "1,234"].map((total) => ({ name: "purchase", data: { ecommerce, total } }));
    await relay.send(many(3, (index) => events[index]));
    await relay.close(30_000);
    expect(meta.events.map(({ custom_data }) => custom_data.value).sort()).toEqual([1045.42, 1234.5]);
    expect(meta.events[0].custom_data.contents[0].item_price).toBe(12);
    expect(await reasonsOf(relay)).toEqual({ 2: expect.stringContaining("a Purchase needs a value") });
    expect(relay.logs).toContainEqual(expect.objectContaining({ cause: "an amount that is ambiguous or unreadable" }));
  });

  test.each([true, false])("finds a click's id in the hash if the site routes by it: %s", async (hashRouting) => {
    const [{ send }, meta] = await withMeta({}, { hashRouting });
    await send([{ name: "pageView", page: { url: `${SHOP}/#/offer?fbclid=Ab_1` } }]);
    await soon(() => meta.events).toHaveLength(1);
    expect(meta.events[0].user_data.fbc?.split(".")[3]).toBe(hashRouting ? "Ab_1" : undefined);
  });

  test("takes a back end's event with no browser behind it", async () => {
    const [{ post }, meta] = await withMeta(
      { userData: { em: "a@b.example" } },
      { relay: { key: "{{secret.TOKEN}}" } },
    );
    await post({ events: [purchase], consent, page: null }, { authorization: "Bearer t0ken" });
    await soon(() => meta.events).toHaveLength(1);
    expect(meta.events[0].action_source).toBe("other");
    expect(meta.events[0].user_data).toEqual({ em: [sha256("a@b.example")] });
  });

  test("classifies an error by its code, whatever its status", () => {
    const kindOf = (code, error_subcode, status = 400) =>
      metaCapi.judge({ status, body: JSON.stringify({ error: { code, error_subcode } }) }).kind;
    for (const code of [1, 2, 4, 17, 341, 368, 613, 80004]) expect([code, kindOf(code)]).toEqual([code, "retry"]);
    for (const code of [10, 102, 190, 200, 299]) expect([code, kindOf(code)]).toEqual([code, "credentials"]);
    expect([kindOf(100), kindOf(100, 33), kindOf(4, 0, 403), kindOf(999, 0, 500)]).toEqual([
      "invalid",
      "credentials",
      "retry",
      "retry",
    ]);
    expect([429, 502].map((status) => metaCapi.judge({ status, body: "<html>" }).kind)).toEqual(["retry", "retry"]);
  });
});

describe("ga4Server", () => {
  async function withGoogle(params, answer, manifest) {
    const google = await receiver(answer);
    const all = { url: `${google.url}/mp/collect`, id: "G-AB1", apiSecret: "{{secret.TOKEN}}", ...params };
    return [await relayFor("ga4Server", all, manifest), google];
  }

  test("joins the session of Google's own cookies, and sends only GA4's fields of a push", async () => {
    const [{ send }, google] = await withGoogle({ userId: "7", userProperties: { tier: "gold" } });
    const time = Date.now() - 5000;
    const cookies = { _ga: "GA1.1.123.456", _ga_AB1: "GS2.1.s1700000000$o3$g1" };
    const data = { ...purchase.data.ecommerce, value: "25", email: "a@b.example" };
    await send([{ name: "purchase", time, data, cookies, values: { "page.title": "Thanks" } }]);
    await soon(() => google.requests).toHaveLength(1);
    expect(google.requests[0].url).toBe("/mp/collect?measurement_id=G-AB1&api_secret=t0ken");
    const params = { ...purchase.data.ecommerce, items: [{ ...items[0], price: 12.5 }] };
    const page = { page_location: `${SHOP}/thanks`, page_title: "Thanks" };
    expect(google.requests[0].body).toEqual({
      client_id: "123.456",
      user_id: "7",
      user_properties: { tier: { value: "gold" } },
      consent: { ad_user_data: "DENIED", ad_personalization: "DENIED" },
      events: [
        {
          name: "purchase",
          timestamp_micros: time * 1000,
          params: { ...params, ...page, session_id: "1700000000", engagement_time_msec: 1 },
        },
      ],
    });
  });

  test("cuts addresses, titles and user properties at their own limits", async () => {
    const long = "x".repeat(1200);
    const numbered = Object.fromEntries(many(30, () => 0).map(({ id }) => [`p${id}`, 1]));
    const userProperties = { ga_own: 1, [long.slice(0, 25)]: 1, note: long, value: "high", ...numbered };
    const [{ send }, google] = await withGoogle({ userProperties });
    const page = { url: `${SHOP}/${long}`, referrer: `${SHOP}/${long}` };
    await send([{ name: "pageView", page, values: { "page.title": long } }]);
    await soon(() => google.requests).toHaveLength(1);
    const { events, user_properties: properties } = google.requests[0].body;
    const { page_location, page_referrer, page_title } = events[0].params;
    const texts = [page_location, page_referrer, page_title, properties.note.value];
    expect(texts.map(({ length }) => length)).toEqual([1000, 420, 300, 36]);
    expect(Object.keys(properties)).toEqual(["note", "value", ...Object.keys(numbered).slice(0, 23)]);
  });

  test("tells the visitor's address and device when asked, and reads amounts as shops write them", async () => {
    const [{ send }, google] = await withGoogle({ forwardVisitor: true });
    await send([{ name: "purchase", data: { value: "1.234,50", tax: "1,234", items: [{ price: "12,50" }] } }]);
    await soon(() => google.requests).toHaveLength(1);
    const { events, ...body } = google.requests[0].body;
    expect(body).toMatchObject({ ip_override: "203.0.113.7", user_agent: BROWSER });
    expect(events[0].params).toMatchObject({ value: 1234.5, items: [{ price: 12.5 }] });
    expect(events[0].params).not.toHaveProperty("tax");
  });

  test.each([
    ["query.token", `${SHOP}/a?b=1#/c`],
    ["page.referrer", undefined],
    ["page.url", "https://search.example/"],
  ])("tells the last route as the referrer, without %s if that is to be removed", async (field, referrer) => {
    const [{ send }, google] = await withGoogle({}, undefined, { relay: { remove: [field] } });
    const values = { "page.previous": `${SHOP}/a?token=t&b=1#/c?token=t` };
    await send([{ name: "pageView", page: { url: SHOP, referrer: "https://search.example/" }, values }]);
    await soon(() => google.requests).toHaveLength(1);
    expect(google.requests[0].body.events[0].params.page_referrer).toBe(referrer);
  });

  test("keeps each request to one client, 25 events and 130 kB", async () => {
    const [relay, google] = await withGoogle({ clientId: "{{data.client}}" });
    const large = { data: { items: Array(200).fill({ item_name: "é".repeat(100) }) }, state: { client: "large" } };
    await relay.send([
      ...many(60, (id) => ({ name: "pageView", state: { client: id < 55 ? "a" : "b" } })),
      ...many(4, () => ({ name: "view_item_list", ...large })),
    ]);
    await relay.close(30_000);
    const sizes = google.bodies().map(({ client_id, events }) => `${client_id} ${events.length}`);
    expect(sizes.sort()).toEqual(["a 25", "a 25", "a 5", "b 5", "large 2", "large 2"]);
    expect(google.bodies().find(({ client_id }) => client_id === "b").events[0].name).toBe("page_view");
  });

  test("applies Google's rules itself, and repeats no request that was answered", async () => {
    const [relay, google] = await withGoogle({}, () => 503);
    const ecommerce = {
      "bad name": 1,
      long: "😀".repeat(101),
      ...Object.fromEntries(many(30, () => 0).map(({ id }) => [`p${id}`, 1])),
    };
    await relay.send([
      { id: "wide", name: "ok", data: { ecommerce } },
      { id: "name", name: "cart.add" },
      { id: "old", name: "ok", time: Date.now() - 73 * 3_600_000 },
    ]);
    await relay.close(30_000);
    const [{ params }] = google.requests[0].body.events;
    expect([Object.keys(params).length, params.long, params["bad name"]]).toEqual([25, "😀".repeat(100), undefined]);
    expect(relay.logs.filter(({ level }) => level === "warn")).toHaveLength(2);
    expect(await reasonsOf(relay)).toEqual({
      wide: "HTTP 503",
      name: expect.stringContaining("GA4 takes names of up to 40"),
      old: expect.stringContaining("older than 72 hours"),
    });
  });
});

test("pianoServer sends a visitor's events together, under that visitor's headers", async () => {
  const piano = await receiver();
  const data = { Cart: { ID: "{{event.id}}" }, "n:quantity": "{{event.data.quantity}}", visit_bad: 1 };
  const relay = await relayFor("pianoServer", { url: `${piano.url}/event`, site: "42", data });
  const common = {
    time: 1.7e12,
    cookies: { _pcid: '{"browserId":"abc"}' },
    page: { url: `${SHOP}/a`, referrer: "https://r.example/?a&b" },
  };
  await relay.send([
    { ...common, id: "1", name: "pageView" },
    { ...common, id: "2", name: "cart.add", data: { quantity: "3" } },
  ]);
  await relay.close(30_000);
  const always = { device_timestamp_utc: 1.7e9, event_collection_platform: "api", event_collection_version: "2" };
  expect(piano.requests).toMatchObject([
    {
      url: "/event?s=42&idclient=abc&ref=https%3A%2F%2Fr.example%2F%3Fa%26b",
      headers: {
        "content-type": "text/plain;charset=UTF-8",
        "user-agent": BROWSER,
        referer: `${SHOP}/a`,
        "x-forwarded-for": "203.0.113.7",
      },
    },
  ]);
  expect(piano.bodies()[0].events).toEqual([
    { name: "page.display", data: { ...always, cart_id: "1" } },
    { name: "cart.add", data: { ...always, cart_id: "2", "n:quantity": 3 } },
  ]);
});

test("pianoServer goes on with a visitor's id from Piano's older cookies", async () => {
  const piano = await receiver();
  const relay = await relayFor("pianoServer", { url: `${piano.url}/event`, site: "42" });
  const [older, oldest] = ["a".repeat(16), "b".repeat(36)];
  const atuserid = JSON.stringify({ val: oldest });
  await relay.send([
    { name: "pageView", cookies: { _pcid: '{"browserId":"c"}', pa_vid: `"${older}"` } },
    { name: "pageView", cookies: { pa_vid: btoa(`"${older}"`), atuserid } },
    { name: "pageView", cookies: { pa_vid: '"OPT-OUT"', atuserid } },
  ]);
  await relay.close(30_000);
  expect(piano.requests.map(({ url }) => url.split("idclient=")[1]).sort()).toEqual([older, oldest, "c"]);
});
