import { createHash } from "node:crypto";
import { expect, test, vi } from "vitest";
import { addressFinder, rateLimiter } from "../../src/relay/intake/clients.ts";
import { BROWSER, hook, receiver, relayOf, SHOP, soon } from "../support/relay.js";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const BUY = { events: [{ name: "buy" }] };

/** A relay with one webhook. `delivered()` drains it, and gives the bodies that arrived. */
async function relayWith(relay, body, { consent, ...options } = {}) {
  const vendor = await receiver();
  const opened = await relayOf({ relay, consent, tags: [hook(vendor.url, body)] }, options);
  const delivered = async () => {
    await opened.close(30_000);
    return vendor.bodies();
  };
  return { ...opened, vendor, delivered };
}

test("accepts events from the listed sites only, and tells their pages so", async () => {
  const { post, get, delivered } = await relayWith({ origins: [`${SHOP}/`, "https://*.Brand.example"] });
  const refused = ["http://www.shop.example", `${SHOP}.evil.example`, `${SHOP}:8443`, "https://xbrand.example", "null"];
  for (const origin of [...refused, undefined]) {
    const answer = await post(BUY, { origin });
    expect([origin, answer.status, answer.error]).toEqual([origin, 403, "origin"]);
    expect(answer.headers.has("access-control-allow-origin")).toBe(false);
  }
  for (const origin of [SHOP, "https://nl.brand.example"]) {
    const { status, headers } = await post(BUY, { origin });
    expect([status, headers.get("access-control-allow-origin")]).toEqual([202, origin]);
  }
  const preflight = (origin) => get("/collect", { method: "OPTIONS", headers: { origin } });
  expect((await preflight(SHOP)).headers.get("access-control-allow-headers")).toBe("content-type");
  expect((await preflight("https://evil.example")).status).toBe(403);
  expect(await delivered()).toHaveLength(2);
});

test("with no list of sites, accepts only its own", async () => {
  const { post } = await relayWith({ origins: undefined });
  expect((await post(BUY)).status).toBe(403);
  expect((await post(BUY, { origin: "http://relay.test" })).status).toBe(202);
  expect((await post(BUY, { "sec-fetch-site": "same-origin" })).status).toBe(202);
});

test("lets a back end with the key speak for a visitor, without limit, and nobody else", async () => {
  const body = { ip: "{{visitor.ip}}", id: "{{visitor.id}}" };
  const { post, delivered } = await relayWith({ key: "{{secret.KEY}}", rateLimit: 0.001 }, body, {
    env: { KEY: "k3y\n" },
  });
  const events = [{ name: "buy", visitor: { ip: "198.51.100.1", id: "v1" } }];
  const backEnd = { origin: undefined, "user-agent": "node" };
  expect(await post({ events }, { ...backEnd, authorization: "Bearer nope" })).toMatchObject({
    status: 401,
    error: "key",
  });
  expect((await post({ events }, { ...backEnd, authorization: "Bearer k3y" })).status).toBe(202);
  expect((await post({ events }, { ip: "203.0.113.9" })).status).toBe(202);
  expect(await delivered()).toEqual(expect.arrayContaining([{ ip: "198.51.100.1", id: "v1" }, { ip: "203.0.113.9" }]));
});

test("limits each client's rate, whatever it writes in X-Forwarded-For", async () => {
  const { post } = await relayWith({ rateLimit: 0.001 });
  expect((await post(BUY)).status).toBe(202);
  const answer = await post(BUY, { "x-forwarded-for": "198.51.100.1" });
  expect([answer.status, answer.error, answer.headers.get("retry-after")]).toEqual([429, "rate", "1"]);
  expect((await post(BUY, { ip: "203.0.113.8" })).status).toBe(202);
});

test("a client may make a second's requests at once, regains them in time, and is a whole IPv6 network", () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const mayRequest = rateLimiter(3);
  const tries = (address) => [1, 2, 3, 4].filter(() => mayRequest(address)).length;
  expect([tries("2001:db8::1"), tries("2001:0db8:0:0:ffff::2"), tries("2001:db8:0:1::1")]).toEqual([3, 0, 3]);
  now = 700;
  expect(tries("2001:db8::1")).toBe(2);
  now = 1100;
  expect(tries("2001:db8::1")).toBe(1);
  now = 60_000;
  expect(tries("2001:db8::1")).toBe(3);
});

test("believes X-Forwarded-For only as far as declared proxies wrote it", () => {
  const addressOf = addressFinder(["10.0.0.0/8", "::1"]);
  expect(addressOf("203.0.113.7", "198.51.100.1")).toBe("203.0.113.7");
  expect(addressOf("::ffff:10.0.0.1", "192.0.2.66, 198.51.100.1:443, 10.2.2.2")).toBe("198.51.100.1");
  expect(addressOf("::1", "[2001:db8::1]:80")).toBe("2001:db8::1");
  expect(addressOf("10.0.0.1", "unknown")).toBe("10.0.0.1");
  expect(addressFinder([])("10.0.0.1", "198.51.100.1")).toBe("10.0.0.1");
});

test("refuses bots, unless they are allowed", async () => {
  const bot = { "user-agent": "Mozilla/5.0 (compatible; Googlebot/2.1)" };
  const { post, delivered } = await relayWith();
  expect(await post(BUY, bot)).toMatchObject({ status: 403, error: "bot" });
  expect(await post(BUY, { "user-agent": undefined })).toMatchObject({ status: 403, error: "bot" });
  expect(await delivered()).toEqual([]);
  expect((await (await relayWith({ bots: "allow" })).post(BUY, bot)).status).toBe(202);
});

test("names what is wrong with a body, and stores none of its events", async () => {
  const { post, get, delivered } = await relayWith({ maxBytes: 100_000 });
  const after = (event) => ({ events: [{ name: "buy" }, event] });
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(1000)) });
  const cases = [
    ["", 400, "not JSON"],
    ['{"events": [', 400, "not JSON"],
    [Buffer.from('{"events":[{"name":"caf\xe9"}]}', "latin1"), 400, "UTF-8"],
    ["[]", 400, "The body must be an object"],
    [{}, 400, "events must be a list"],
    [{ ...BUY, version: 2 }, 400, "version must be 1"],
    [{ ...BUY, page: "/thanks" }, 400, "page must be an object"],
    [{ ...BUY, consent: { ad_storage: "yes" } }, 400, 'consent.ad_storage must be "granted"'],
    [after(null), 400, "events[1] must be an object"],
    [after({ id: "1" }), 400, "events[1].name is missing"],
    [after({ name: "x".repeat(201) }), 400, "events[1].name is longer than 200"],
    [after({ name: "buy", id: {} }), 400, "events[1].id must be text"],
    [after({ name: "buy", id: 2 ** 60 }), 400, "events[1].id must be text, or a whole number"],
    [after({ name: "buy", data: [] }), 400, "events[1].data must be an object"],
    [after({ name: "buy", time: "yesterday" }), 400, "events[1].time must be epoch milliseconds"],
    [after({ name: "buy", cookies: { a: 1 } }), 400, "events[1].cookies.a must be text"],
    [`{"events":[{"name":"buy","data":{"a":${"[".repeat(40_000)}${"]".repeat(40_000)}}}]}`, 400, "nested more than 32"],
    [{ events: Array(1001).fill({ name: "buy" }) }, 413, "over 1000 events"],
    [after({ name: "buy", data: { text: "x".repeat(100_000) } }), 413, "the limit is 100000 bytes"],
    [after({ name: "buy", state: { list: [], "list.999999999": 1 } }), 400, "events[1].state has a key with a dot"],
    [
      { events: Array(1000).fill({ name: "buy" }), page: { url: "x".repeat(8000) } },
      413,
      "With their page and cookies",
    ],
    [endless, 413, "the limit is 100000 bytes"],
  ];
  for (const [body, status, cause] of cases) {
    expect(await post(body)).toMatchObject({ status, message: expect.stringContaining(cause) });
  }
  expect((await post(BUY, { "content-encoding": "gzip" })).status).toBe(415);
  expect((await get("/collect")).status).toBe(405);
  expect(await delivered()).toEqual([]);
});

test("takes a byte-order mark, nulls and prototype keys in its stride", async () => {
  const { post, delivered } = await relayWith({}, { id: "{{event.id}}", admin: "{{data.admin}}" });
  const poison = '{"__proto__":{"admin":true},"constructor":{"prototype":{"admin":true}}}';
  const event = `{"name":"buy","id":7,"time":null,"page":null,"data":${poison},"state":${poison}}`;
  expect((await post(`\ufeff{"events":[${event}],"consent":{"ad_storage":null}}`)).status).toBe(202);
  expect(await delivered()).toEqual([{ id: "7" }]);
  expect({}.admin).toBeUndefined();
});

test("corrects a device's clock, and takes no time from the future", async () => {
  const { post, delivered } = await relayWith({}, ["{{event.id}}", "{{event.timestamp}}"]);
  const start = Date.now();
  await post({ sent: 1e12, events: [{ name: "buy", id: "slow", time: 1e12 - 5000 }] });
  const times = { future: start + 1e9, seconds: 1.7e9, text: "2026-01-02T03:04:05Z" };
  await post({ events: Object.entries(times).map(([id, time]) => ({ name: "buy", id, time })) });
  const end = Date.now();
  const { slow, future, ...exact } = Object.fromEntries(await delivered());
  for (const time of [slow + 5000, future]) expect(time >= start && time <= end).toBe(true);
  expect(exact).toEqual({ seconds: 1.7e12, text: Date.parse(times.text) });
});

test("drops an event that passes a rule, judged before fields are hashed", async () => {
  const drop = [
    { variable: "{{event.data.email}}", endsWith: "@shop.example" },
    {
      where: [
        { variable: "{{visitor.ip}}", startsWith: "203.0.113." },
        { variable: "{{event.data.test}}", equals: true },
      ],
    },
  ];
  const { send, delivered } = await relayWith({ drop, hash: ["email"] });
  const answer = await send(
    { id: "staff", data: { email: "a@shop.example" } },
    { id: "test", data: { test: true } },
    { id: "real", data: { email: "a@b.example" } },
  );
  expect(answer).toMatchObject({ status: 202, events: 3, dropped: 2, queued: 1 });
  expect(await delivered()).toEqual([{ id: "real" }]);
});

test("hashes and removes fields wherever they stand, before they are stored", async () => {
  const relay = {
    hash: ["user.email", "user.phone", "query.mail", "guests.email"],
    remove: ["card", "items.*.note", "query.token", "visitor.ip", "{{event.data.only}}", "cookie.sid"],
  };
  const body = { data: "{{event.data}}", state: "{{data}}", url: "{{page.url}}", from: "{{page.referrer}}" };
  const { send, delivered, folder } = await relayWith(relay, { ...body, ip: "{{visitor.ip}}", sid: "{{cookie.sid}}" });
  const email = " John.Doe@Example.com ";
  const hash = "836f82db99121b3481011f16b49dfa5fbc714a0d1b1b9f784a1ebbbf5b39577f";
  await send({
    data: {
      user: { email, phone: "+31 (6) 1234-5678" },
      "card.number": "4111",
      guests: [{ email: hash }],
      items: [{ id: 1, note: "x" }],
      only: 1,
    },
    state: { user: { email }, card: { number: "4111" }, only: 2 },
    page: { url: `${SHOP}/?token=t&a=%zz&mail=john.doe%40example.com#top`, referrer: `${SHOP}/in?token=t` },
    cookies: { sid: "s" },
  });
  expect(folder.read("data/queue.sqlite-wal")).toContain(hash);
  expect(folder.read("data/queue.sqlite-wal")).not.toMatch(/john\.doe|"4111"|203\.0\.113/i);
  expect(await delivered()).toEqual([
    {
      data: { user: { email: hash, phone: sha256("31612345678") }, guests: [{ email: hash }], items: [{ id: 1 }] },
      state: { user: { email: hash }, only: 2 },
      url: `${SHOP}/?a=%zz&mail=${hash}#top`,
      from: `${SHOP}/in`,
    },
  ]);
});

test("keeps a visitor and a session in HttpOnly cookies, with consent only", async () => {
  const body = { id: "{{visitor.id}}", session: "{{visitor.session}}", agent: "{{visitor.userAgent}}" };
  const { post, vendor } = await relayWith({}, body);
  const visit = async (choice, cookie) => {
    const { headers } = await post({ ...BUY, consent: { analytics_storage: choice } }, { cookie });
    await soon(() => vendor.requests).toHaveLength(1);
    return [vendor.requests.pop().body, headers.getSetCookie()];
  };
  expect(await visit(undefined)).toEqual([{ agent: BROWSER }, []]);

  const [first, cookies] = await visit("granted", "other=100%");
  expect(cookies).toEqual([
    `tw_visitor=${first.id}; Max-Age=34128000; Path=/; HttpOnly; Secure; SameSite=Lax`,
    `tw_visitor_session=${first.session}; Max-Age=1800; Path=/; HttpOnly; Secure; SameSite=Lax`,
  ]);
  const stored = `tw_visitor=${first.id}; tw_visitor_session=1700000000`;
  expect((await visit(true, stored))[0]).toEqual({ ...first, session: "1700000000" });
  expect(await visit(undefined, stored)).toEqual([{ agent: BROWSER }, []]);
  expect(await visit("denied", stored)).toEqual([
    { agent: BROWSER },
    Array(2).fill(expect.stringContaining("=; Max-Age=0")),
  ]);
});

test("honours Global Privacy Control where the manifest does", async () => {
  const tags = [hook((await receiver()).url, {}, { consent: ["ad_storage"] })];
  const { post } = await relayOf({ consent: { sources: ["gpc"] }, tags });
  const body = { ...BUY, consent: { ad_storage: true } };
  expect([(await post(body, { "sec-gpc": "1" })).queued, (await post(body)).queued]).toEqual([0, 1]);
});
