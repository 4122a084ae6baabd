import { getRequestListener } from "@hono/node-server";
import { expect, onTestFinished, test } from "vitest";
import { openDryRelay } from "../../../src/relay/dry.ts";
import { serve, site } from "../../support/browser.js";
import { project } from "../../support/project.js";
import {
  asPage,
  BROWSER,
  bytesIn,
  hook,
  on,
  receiver,
  relayOf,
  relayRelease,
  SHOP,
  soon,
} from "../../support/relay.js";
import { ANYWHERE, cookiePermissions, serverTpl, WHOLE_EVENT } from "../../support/server-tpl.js";

const TOKEN = "t0ken/of+the&shop";

const VENDOR = serverTpl(
  `const event = getAllEventData();
  while (event.hangs) {}
  const id = getCookieValues('vid')[0] || 'new ' + generateRandom(1e9, 1e10);
  setCookie('vid', id, { domain: 'auto', path: '/', 'max-age': 3600 });
  const isAsked = !!data.pixel && sendPixelFromBrowser(data.pixel + '?id=' + encodeUriComponent(id));
  const headers = [getRequestHeader('x-shop'), getRequestHeader('referer')];
  const body = JSON.stringify({ event: event, id: id, own: getCookieValues('own')[0], isAsked: isAsked, headers: headers, note: data.note });
  sendHttpRequest(data.url + '?token=' + encodeUriComponent(data.token), (status) =>
    (status < 300 ? data.gtmOnSuccess() : data.gtmOnFailure()), { method: 'POST' }, body);`,
  {
    ...{ ...ANYWHERE, ...WHOLE_EVENT, ...cookiePermissions("vid", "own") },
    send_pixel_from_browser: { allowedUrls: "any" },
    read_request: { headersAllowed: true, headerWhitelist: [{ headerName: "x-shop" }, { headerName: "referer" }] },
  },
);

const FILES = {
  "vendor.tpl": VENDOR,
  "hash.tpl": serverTpl(
    "return sha256Sync(data.of + getCookieValues('salt')[0], { outputEncoding: 'hex' }).slice(0, 8);",
    cookiePermissions("salt"),
    { type: "MACRO" },
  ),
  "lookup.tpl": serverTpl("return sendHttpGet(data.url).then((answer) => answer.body);", ANYWHERE, { type: "MACRO" }),
  "client.tpl": serverTpl("claimRequest();", {}, { type: "CLIENT" }),
};

const vendorTag = (url, params, tag) => ({
  ...{ id: "vendor", runOn: "relay", triggers: on("buy"), template: "./vendor.tpl" },
  params: { url, token: "{{secret.TOKEN}}", ...params },
  ...tag,
});

test("a page's event reaches the vendor through a server template, and its cookie and pixel reach the page", async () => {
  const vendor = await receiver();
  const pixels = [];
  const pixel = await serve(
    (request, response) => pixels.push([request.url, request.headers["sec-fetch-dest"]]) && response.end(),
  );
  let relay;
  const url = await serve(getRequestListener((...args) => relay.fetch(...args), { overrideGlobalObjects: false }));
  const manifest = { consent: { sources: ["gtag"] }, tags: [vendorTag(vendor.url, { pixel: `${pixel}/px` })] };
  const { page, origin } = await site({
    manifest: { ...manifest, relay: { url } },
    files: FILES,
    context: { userAgent: BROWSER, locale: "nl-NL", viewport: { width: 800, height: 600 } },
    before: `document.cookie = "_ga=GA1.1.12.34"; document.cookie = "own=a%20b";
      gtag("consent", "update", { ad_storage: "granted", analytics_storage: "granted" });
      gtag("set", "user_data", { email: "ann@example.com" });`,
    path: null,
  });
  relay = await relayOf({ ...manifest, relay: { url, origins: [origin] } }, { files: FILES, env: { TOKEN } });
  await page.goto(`${origin}/thanks`);
  await page.evaluate(() => dataLayer.push({ event: "buy", ecommerce: { value: 5, items: [{ item_id: "A" }] } }));

  await soon(vendor.bodies).toHaveLength(1);
  const [{ event, id, own, isAsked }] = vendor.bodies();
  expect(event).toMatchObject({
    ...{ event_name: "buy", value: 5, items: [{ item_id: "A" }], user_data: { email: "ann@example.com" } },
    ...{ client_id: "12.34", ip_override: "127.0.0.1", user_agent: BROWSER, "x-ga-gcs": "G111" },
    ...{ page_location: `${origin}/thanks`, page_title: "Test", language: "nl-nl", viewport_size: "800x600" },
    consent_state: { ad_storage: true, analytics_storage: true },
  });
  expect([own, isAsked, vendor.requests[0].url]).toEqual(["a b", true, `/?token=${encodeURIComponent(TOKEN)}`]);
  await soon(() => pixels).toEqual([[`/px?id=${encodeURIComponent(id)}`, "image"]]);
  expect(await page.evaluate(() => document.cookie)).toContain(`vid=${encodeURIComponent(id)}`);
  await page.evaluate(() => dataLayer.push({ event: "buy" }));
  await soon(() => vendor.bodies().map((body) => body.id)).toEqual([id, id]);
  expect(await (await fetch(`${origin}/container.js`)).text()).not.toMatch(/TOKEN|sendHttpRequest/);
});

test("a relay retries, gives up, scrubs and erases for server templates as for its own, and outlives one that hangs", async () => {
  const other = await receiver();
  const vendor = await receiver(({ url, body }) => {
    if (url === "/tier") return [200, {}, "gold"];
    if (body.event.event_id === "refused") return [400, {}, `bad request ${url}`];
    return vendor.requests.filter((each) => each.body?.event.event_id === "flaky").length === 1 ? 503 : 200;
  });
  const variables = {
    hash: { type: "template", template: "./hash.tpl", params: { of: "{{event.id}}" } },
    tier: { type: "template", template: "./lookup.tpl", params: { url: "{{env.vendor}}/tier" } },
  };
  const where = [{ variable: "{{var.hash}}", startsWith: "ba7816bf" }];
  const tags = [
    vendorTag("{{env.vendor}}", { note: "{{var.tier}} member" }),
    hook(other.url, { hash: "{{var.hash}}" }, { triggers: on("hashed", where) }),
  ];
  const rules = { key: "{{secret.KEY}}", hash: ["user_data.email"], remove: ["query.pin", "cookie.own"] };
  const manifest = { environments: { production: { vendor: vendor.url } }, relay: rules, variables, tags };
  const relay = await relayOf(manifest, { files: FILES, env: { TOKEN, KEY: "back-end-key" } });
  const headers = {
    ...{ cookie: "session=PRIVATE; own=PRIVATE; salt=bc", "x-other": "PRIVATE", "x-shop": "nl" },
    referer: `${SHOP}/pay?pin=PRIVATE&step=2`,
  };
  const data = { user_data: { email: "PRIVATE@example.com" } };
  const events = [
    { id: "hangs", data: { hangs: true } },
    { id: "flaky", data },
    { id: "refused", data },
  ];
  const hashed = ["a", "b"].map((id) => ({ name: "hashed", id }));
  const answer = await relay.post(
    { events: [...events.map((each) => ({ name: "buy", ...each })), ...hashed] },
    headers,
  );
  expect(answer).toMatchObject({ status: 202, queued: 4 });
  const [cookie, ...more] = answer.headers.getSetCookie();
  expect([cookie, more]).toEqual([
    expect.stringMatching(/^vid=new%20\d+; Max-Age=3600; Domain=shop.example; Path=\/$/),
    [],
  ]);

  const sent = () => vendor.bodies().filter(Boolean);
  await soon(other.bodies).toEqual([{ hash: "ba7816bf" }]);
  await soon(() => sent().find(({ event }) => event.event_id === "flaky")).toMatchObject({
    id: decodeURIComponent(/=(.*?);/.exec(cookie)[1]),
    headers: ["nl", `${SHOP}/pay?step=2`],
    note: "gold member",
    event: { user_data: { email: expect.stringMatching(/^[\da-f]{64}$/) } },
  });
  await soon(async () => (await relay.deadLetters()).map(({ reason }) => reason).sort()).toEqual([
    "HTTP 400: bad request /?token={{secret.TOKEN}}",
    expect.stringContaining("no end at ./vendor.tpl:7: The template was stopped"),
  ]);
  const letters = await relay.deadLetters();
  expect(letters.flatMap(({ event }) => Object.keys(event.request.cookies ?? {}))).toEqual(["vid"]);

  const fromBackEnd = { events: [{ name: "buy", id: "back", cookies: { vid: "given" } }] };
  const backEnd = await relay.post(fromBackEnd, { authorization: "Bearer back-end-key", cookie: "vid=PRIVATE" });
  expect(backEnd.headers.getSetCookie()).toEqual([]);
  await soon(() => sent().find(({ event }) => event.event_id === "back")).toMatchObject({ id: "given" });
  const kept = bytesIn(relay.folder.path("data")) + JSON.stringify(relay.logs) + relay.folder.read("release/relay.mjs");
  expect(kept).not.toMatch(/PRIVATE(?!_)|t0ken|back-end-key/);
  expect(await relay.command({ erase: ["private@example.com"] })).toMatchObject([{ dead: 1 }]);
});

test("a dry relay tells what each tag would send, and sends nothing", async () => {
  const vendor = await receiver();
  const tags = [
    vendorTag(vendor.url, { pixel: "https://px.example/" }),
    hook("{{secret.HOOK}}", { n: "{{event.data.n}}", gone: "{{event.data.card}}" }),
    {
      id: "meta",
      runOn: "relay",
      triggers: on("buy"),
      consent: [],
      template: "metaCapi",
      params: { pixelId: "1", accessToken: "{{secret.TOKEN}}" },
    },
    { id: "own", runOn: "relay", triggers: on("buy"), handler: "./own.js" },
    hook(vendor.url, {}, { id: "silent", consent: ["ad_storage"] }),
  ];
  const files = { ...FILES, "own.js": `export default () => fetch("${vendor.url}");` };
  const folder = await relayRelease({ relay: { remove: ["card"] }, tags }, files);
  const relay = await openDryRelay(folder.read("release/relay.mjs"));
  onTestFinished(relay.close);
  const body = { events: [{ name: "buy", id: "1", data: { n: 2, card: "4111" } }] };
  const firings = await relay.run(new Request("http://relay.test/collect", asPage(body)));
  expect(firings).toMatchObject([
    {
      ...{ tag: "vendor", event: { name: "buy", id: "1" }, problem: undefined },
      requests: [
        { method: "POST", url: `${vendor.url}?token={{secret.TOKEN}}`, body: expect.stringContaining('"n":2') },
      ],
      cookies: [expect.stringContaining("vid=new")],
      pixels: [expect.stringContaining("https://px.example/?id=new")],
    },
    { tag: "hook", requests: [{ url: "{{secret.HOOK}}", body: '{"n":2}' }], cookies: [] },
    { tag: "meta", requests: [{ body: expect.stringMatching(/^{"data":\[{.*"access_token":"{{secret.TOKEN}}"}$/) }] },
    { tag: "own", requests: [], problem: expect.stringContaining("code of your own") },
  ]);
  expect(vendor.requests).toEqual([]);
});

test("check refuses a client's template, and a server's outside the relay, with the reason", async () => {
  const variables = { hash: { type: "template", template: "./hash.tpl" } };
  const tags = [
    vendorTag("x", { token: "x" }, { runOn: undefined }),
    { id: "client", runOn: "relay", triggers: on("buy"), template: "./client.tpl" },
    { id: "pixel", triggers: on("buy"), template: "pixel", params: { url: "https://a.example/?{{var.hash}}" } },
  ];
  const folder = project({ ...FILES, "manifest.json": { id: 1, relay: { url: "/collect" }, variables, tags } });
  const { stdout, stderr } = await folder.tagwright("check", "manifest.json");
  expect(stdout + stderr).toContain('the template "./vendor.tpl" runs on the relay only. Write "runOn: relay".');
  expect(stdout + stderr).toContain(`"./client.tpl" is a client's template, which answers requests itself.`);
  expect(stdout + stderr).toContain(`"./hash.tpl" is a server's template, which runs on the relay only.`);
});
