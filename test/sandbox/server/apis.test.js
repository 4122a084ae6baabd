import { createHash, createHmac } from "node:crypto";
import { expect, test, vi } from "vitest";
import { reasonsWithout } from "../../../src/relay/reasons.ts";
import { project } from "../../support/project.js";
import { receiver } from "../../support/relay.js";
import { ANYWHERE, cookiePermissions, EVENT, serverTag, WHOLE_EVENT } from "../../support/server-tpl.js";

const TELL = "const tell = (value) => sendHttpRequest(data.url, { method: 'POST' }, JSON.stringify(value));";

/** What a loopback server is told by code that calls `tell`. */
async function told(code, permissions, event, answer) {
  const vendor = await receiver(answer);
  const outcome = await serverTag(TELL + code, { ...ANYWHERE, ...permissions }, vendor).deliver(event);
  expect(outcome).toMatchObject({ kind: "delivered" });
  return vendor.bodies();
}

const faultOf = async (code, permissions) => reasonsWithout({})(await serverTag(code, permissions).deliver());

test("sendHttpRequest and sendHttpGet send what they are given, in both forms, and give the answer", async () => {
  const vendor = await receiver(() => [201, { "x-id": "7", "set-cookie": ["a=1", "b=2"] }, "é"]);
  const code = `${TELL}
    const heard = (status, headers, body) => tell([status, headers['x-id'], headers['set-cookie'], body]);
    const options = { method: 'put', headers: { 'X-Key': 5, Absent: undefined, Host: 'other.example' } };
    sendHttpRequest(data.url + '/new?q=a b', options, '"é"').then((r) => heard(r.statusCode, r.headers, r.body));
    sendHttpRequest(data.url + '/old', heard, { method: 'POST' }, '2');
    sendHttpRequest(data.url + '/deaf', undefined, { method: 'POST' }, '3');
    sendHttpGet(data.url + '/get', { headers: { a: 'b' } }).then((r) => heard(r.statusCode, r.headers, r.body));`;
  await serverTag(code, ANYWHERE, vendor).deliver();
  const to = (path) => vendor.requests.filter(({ url }) => url === path);
  const host = new URL(vendor.url).host;
  expect(to("/new?q=a%20b")).toMatchObject([{ method: "PUT", body: "é", headers: { "x-key": "5", host } }]);
  expect(to("/new?q=a%20b")[0].headers).not.toHaveProperty("absent");
  expect([...to("/old"), ...to("/deaf")]).toMatchObject([2, 3].map((body) => ({ method: "POST", body })));
  expect(to("/get")).toMatchObject([{ method: "GET", text: "", headers: { a: "b" } }]);
  expect(to("/").map(({ body }) => body)).toEqual(Array(3).fill([201, "7", ["a=1", "b=2"], "é"]));
});

test("a request with no answer rejects with its reason, and the older form hears the status 0", async () => {
  const code = `sendHttpGet(data.url + '/slow', { timeout: 20 }).catch((slow) =>
    sendHttpGet(data.url + '/bad', { headers: { 'a b': 1 } }).catch((bad) =>
      sendHttpRequest(data.url + '/slow', (status) => tell([slow, bad, status]).then(data.gtmOnSuccess), { timeout: 20 })));`;
  const bodies = await told(code, {}, {}, ({ url }) => (url === "/slow" ? new Promise(() => {}) : 200));
  expect(bodies).toEqual([[{ reason: "timed_out" }, { reason: "failed" }, 0]]);
});

test("promises chain, adopt, catch and gather as JavaScript's do", async () => {
  const code = `const later = (value) => Promise.create((resolve) => callLater(() => resolve(value)));
    const order = [];
    Promise.all([
      later(1).then((n) => later(n + 1)),
      3,
      Promise.create((_, reject) => reject('no')).then(() => 'skipped').finally(() => order.push('finally')).catch((why) => why),
      later().then(() => null.x).catch((error) => error.name),
      Promise.all([later(1), Promise.create((_, reject) => reject('first'))]).catch((why) => why),
      later({ then: () => order.push('never') }).then(getType),
      Promise.all([]),
    ]).then((all) => tell([all, order, getType(later())]));
    order.push('sync');`;
  expect(await told(code)).toEqual([[[2, 3, "no", "TypeError", "first", "object", []], ["sync", "finally"], "object"]]);
});

test("an exception that no catch hears ends the run at its line, and no catch hears a refusal", async () => {
  expect(await faultOf("Promise.all([]).then(() => {\n null.x; }).then(data.gtmOnSuccess);")).toBe(
    'TypeError at sample.tpl:7: Cannot read "x" of null',
  );
  expect(await faultOf("Promise.all([]).then(() => getAllEventData()).catch(data.gtmOnSuccess);")).toContain(
    "no permission for read_event_data",
  );
});

test("the event is flat, under GA4's names, and a page cannot say who it is", async () => {
  const items = [{ item_id: "A", price: 2 }];
  const event = {
    data: { ecommerce: { value: 2, items }, method: "card", ip_override: "10.0.0.1", event_name: "x", user_id: "u2" },
    state: { user_id: "u1", user_data: { address: [{ city: "Delft" }] } },
    values: { "page.title": "Thanks", "page.previous": "https://www.shop.example/pay", "device.language": "nl" },
    consent: { ad_storage: false, analytics_storage: true, "ad_storage@755": true },
    visitor: { id: "v1", session: "17", ip: "203.0.113.7", userAgent: "Firefox" },
  };
  const code = `getAllEventData().items[0].price = 9; getEventData('items').pop();
    tell([getAllEventData(), getEventData('user_data.address.0.city'), getType(getEventData('items.constructor'))]);`;
  const flat = {
    ...{ event_name: "purchase", event_id: "order-1", value: 2, items, method: "card" },
    ...{ client_id: "v1", ga_session_id: "17", user_id: "u2", user_data: event.state.user_data },
    ...{ ip_override: "203.0.113.7", user_agent: "Firefox", language: "nl" },
    ...{ page_location: EVENT.page.url, page_hostname: "www.shop.example", page_path: "/thanks" },
    ...{ page_title: "Thanks", page_referrer: "https://www.shop.example/pay" },
    ...{ consent_state: { ad_storage: false, analytics_storage: true }, "x-ga-gcs": "G101" },
  };
  expect(await told(code, WHOLE_EVENT, event)).toEqual([[flat, "Delft", "undefined"]]);
  const [view] = await told("tell(getAllEventData());", WHOLE_EVENT, { name: "pageView" });
  expect(view.event_name).toBe("page_view");
  expect(Object.keys(view).filter((key) => /consent|gcs/.test(key))).toEqual([]);
});

test("the request is read part by part", async () => {
  const request = {
    path: "/collect",
    query: "a=1&a=2&b=x+y",
    headers: { "x-shop": "nl" },
    cookies: { c: ["a%20b", "%"] },
  };
  const code = `tell([getRequestHeader('X-Shop'), getRequestHeader('user-agent'), getRequestHeader('referer'),
    getRequestHeader('cookie'), getRequestHeader('constructor'), getRemoteAddress(), getRequestMethod(), getRequestPath(),
    getRequestQueryString(), getRequestQueryParameter('b'), getRequestQueryParameters(),
    JSON.parse(getRequestBody()).events[0].id, getCookieValues('c'), getCookieValues('c', true), getCookieValues('d')]);`;
  const permissions = { read_request: { requestAccess: "any" }, get_cookies: { cookieAccess: "any" } };
  expect(await told(code, permissions, { request, visitor: { ip: "203.0.113.7", userAgent: "Firefox" } })).toEqual([
    [
      ...[
        "nl",
        "Firefox",
        EVENT.page.url,
        "c=a%20b; c=%",
        null,
        "203.0.113.7",
        "POST",
        "/collect",
        request.query,
        "x y",
      ],
      ...[{ a: ["1", "2"], b: "x y" }, "order-1", ["a b", "%"], ["a%20b", "%"], []],
    ],
  ]);
});

const NARROW = {
  ...cookiePermissions("mine"),
  read_event_data: { eventDataAccess: "specific", keyPatterns: ["value", "user_data.*"] },
  send_http: { allowedUrls: "specific", urls: ["https://*.vendor.example/in/*"] },
  send_pixel_from_browser: { allowedUrls: "specific", urls: ["https://px.vendor.example/"] },
  use_custom_private_keys: { keys: ["mine"] },
  read_request: {
    ...{ requestAccess: "specific", pathAllowed: true, headersAllowed: true, queryParametersAllowed: true },
    ...{ headerAccess: "specific", headerWhitelist: [{ headerName: "Referer" }] },
    ...{ queryParameterAccess: "specific", queryParameterWhitelist: [{ queryParameter: "a" }] },
  },
};

test.for([
  ["read_event_data", "getEventData('user_data.email')", "getEventData('currency')"],
  ["read_event_data", "getEventData('value')", "getAllEventData()"],
  ["read_request", "getRequestHeader('REFERER')", "getRequestHeader('cookie')"],
  ["read_request", "getRequestQueryParameter('a')", "getRequestQueryParameter('b')"],
  ["read_request", "getRequestPath()", "getRequestQueryString()"],
  ["read_request", "getRequestMethod()", "getRequestBody()"],
  ["read_request", "1", "getRemoteAddress()"],
  ["get_cookies", "getCookieValues('mine')", "getCookieValues('session')"],
  ["set_cookies", "setCookie('mine', '1')", "setCookie('session', '1')"],
  ["send_http", "sendHttpGet('https://eu.vendor.example/in/1')", "sendHttpGet('https://vendor.example/in/../admin')"],
  ["send_http", "1", "sendHttpRequest('https://vendor.example@other.example/in/')"],
  ["send_http", "1", "sendHttpRequest('http://vendor.example/in/')"],
  [
    "send_pixel_from_browser",
    "sendPixelFromBrowser('https://px.vendor.example/p')",
    "sendPixelFromBrowser('https://a.example/')",
  ],
  ["use_custom_private_keys", "1", "hmacSha256('a', 'theirs')"],
  ["access_template_storage", "1", "templateDataStorage.clear()"],
  ["read_event_metadata", "1", "addEventCallback(() => {})"],
  ["use_message", "1", "sendMessage('a', {})"],
])("%s allows %s and refuses %s", async ([permission, allowed, refused]) => {
  const { outcome, requests } = await serverTag(`${allowed};\n${refused};`, NARROW).runDry();
  expect(outcome).toMatchObject({ kind: "final", cause: `no permission for ${permission} at sample.tpl:7` });
  expect(requests.length).toBe(allowed.startsWith("sendHttp") ? 1 : 0);
});

test("hashes are SHA-256 in Base64 or hex, and an HMAC takes its key from the file that Google's server reads", async () => {
  const { path } = project({ "keys.json": { keys: { mine: btoa("k3y") } } });
  vi.stubEnv("SGTM_CREDENTIALS", path("keys.json"));
  const keys = { use_custom_private_keys: { keys: ["mine", "lost"] } };
  const code = `const hex = { outputEncoding: 'hex' }; const all = [];
    sha256('é', (hash) => tell(all.concat(hash)), hex);
    all.push(sha256Sync('é'), sha256Sync('é', hex), hmacSha256('é', 'mine', { outputEncoding: 'base64url' }));`;
  const hash = (encoding) => createHash("sha256").update("é").digest(encoding);
  const signed = createHmac("sha256", "k3y").update("é").digest("base64url");
  expect(await told(code, keys)).toEqual([[hash("base64"), hash("hex"), signed, hash("hex")]]);
  expect(await faultOf("hmacSha256('a', 'lost');", keys)).toContain('no key "lost"');
  vi.unstubAllEnvs();
});

test("a text's methods give with a regex what JavaScript's give", async () => {
  const texts = ["", "a1b22C", "ab", "x😀,y,,"];
  const patterns = [
    ["\\d+", "g"],
    ["(\\d)(x)?", ""],
    ["[a-c]", "gi"],
    [",", ""],
    ["$", "g"],
    ["^a|(?<n>b)", "g"],
    ["\\u0061", ""],
  ];
  const uses = `[text.match(regex), text.search(regex), text.replace(regex, '<$&$$>'), text.split(regex), text.split(regex, 1),
    text.replace(regex, (all, next) => all.length + typeof next), text.match(source), text.search(source)]`;
  const all = (make) => `${JSON.stringify(texts)}.map((text) => ${JSON.stringify(patterns)}.map((each) => {
    const source = each[0]; const regex = ${make}(source, each[1]); return ${uses}; }))`;
  const native = JSON.parse(JSON.stringify(Function(`return ${all("RegExp")}`)()));
  expect(await told(`tell(${all("createRegex")});`)).toEqual([native]);
});

test("createRegex is RE2, testRegex goes on with g, and no pattern backtracks", async () => {
  const code = `const long = '${"a".repeat(5000)}!'; const each = createRegex('a', 'g');
    tell([createRegex('('), createRegex('a(?=b)'), createRegex('(a)\\\\1'), testRegex(null, 'a'),
      [1, 2, 3, 4].map(() => testRegex(each, 'aa')), testRegex(createRegex('^b', 'm'), 'a\\nb'),
      testRegex(createRegex('^(a+)+$'), long), long.match('^(a+)+$'), long.search('^(a|aa)+$'), 'a.b'.replace('.', '-')]);`;
  expect(await told(code)).toEqual([
    [null, null, null, false, [true, true, false, true], false, false, null, -1, "a-b"],
  ]);
  expect(await faultOf("'ab'.match('a(?=b)');")).toContain("is not an RE2 pattern");
});

test("computeEffectiveTldPlusOne goes by the Public Suffix List", async () => {
  const code = `tell(['https://a.b.shop.co.uk/x', 'www.shop.github.io', 'co.uk', '', 7, null, undefined]
    .map((each) => computeEffectiveTldPlusOne(each)).map((site) => site || getType(site)));`;
  expect(await told(code)).toEqual([
    ["shop.co.uk", "shop.github.io", "string", "string", "string", "null", "undefined"],
  ]);
});

test("templateDataStorage keeps copies from one event to the next", async () => {
  const vendor = await receiver();
  const code = `${TELL} const seen = templateDataStorage.getItemCopy('seen'); tell(seen);
    const next = (seen || []).concat(getEventData('event_id'));
    templateDataStorage.setItemCopy('seen', next); next.push('later');
    if (next[1] === 'remove') templateDataStorage.removeItem('seen');
    if (next[0] === 'clear') templateDataStorage.clear();`;
  const { deliver } = serverTag(code, { ...ANYWHERE, ...WHOLE_EVENT, access_template_storage: {} }, vendor);
  for (const id of ["a", "remove", "clear", "b"]) await deliver({ id });
  expect(vendor.bodies()).toEqual([null, ["a"], null, null]);
});

test("addEventCallback hears how its own tag has ended", async () => {
  const code = "addEventCallback((id, event) => tell([id, event])); callLater(data.gtmOnSuccess);";
  expect(await told(code, { read_event_metadata: {} })).toEqual([
    ["7", { tags: [{ id: "sample", status: "success", executionTime: expect.any(Number) }] }],
  ]);
});

test.for([
  ...["BigQuery.insert", "Firestore.read", "getGoogleAuth", "sendEventToGoogleAnalytics"].map((name) => [
    name,
    "needs Google Cloud",
  ]),
  ...["claimRequest", "runContainer", "setResponseBody"].map((name) => [name, "does a client's work"]),
])("%s can be required, and fails by name when it is called", async ([name, reason]) => {
  expect(await serverTag(`if (false) ${name}();`).deliver()).toMatchObject({ kind: "delivered" });
  expect(await faultOf(`${name}();`)).toContain(`${name} ${reason}`);
});

test("a tag that listens for clients' messages runs on, and hears none", async () => {
  const code =
    "addMessageListener('a', tell); sendMessage('a', {}); tell([isRequestMpv1(), isRequestMpv2(), getClientName()]);";
  expect(await told(code, { use_message: {}, read_container_data: {} })).toEqual([[false, false, "Tagwright"]]);
});
