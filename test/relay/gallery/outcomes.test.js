import { expect, test } from "vitest";
import { headerOf } from "../../../src/relay/gallery/cookies.ts";
import { receiver } from "../../support/relay.js";
import { ANYWHERE, cookiePermissions, EVENT, serverTag } from "../../support/server-tpl.js";

const REPORT = "(status) => (status < 300 ? data.gtmOnSuccess() : data.gtmOnFailure())";
const STYLES = {
  "reports what it hears": `sendHttpRequest(data.url, ${REPORT});`,
  "never calls back": "sendHttpGet(data.url);",
  "reports success early": "sendHttpGet(data.url); data.gtmOnSuccess();",
  "cannot read a refusal": "sendHttpGet(data.url).then((answer) => JSON.parse(answer.body).ok && data.gtmOnSuccess());",
};
const pathsOf = ({ requests }) => requests.map(({ url }) => url);

test.for(Object.keys(STYLES))("the vendor's answer decides for a template that %s", async (style) => {
  const vendor = await receiver();
  const { deliver } = serverTag(STYLES[style], ANYWHERE, vendor);
  const after = (...answer) => {
    vendor.answer = () => answer;
    return deliver();
  };
  expect(await after(503)).toMatchObject({ kind: "retry", cause: "HTTP 503" });
  expect(await after(429, { "retry-after": "7" })).toMatchObject({ kind: "retry", retryAfter: 7000 });
  expect(await after(401)).toMatchObject({ kind: "credentials" });
  expect(await after(400, {}, "no currency")).toMatchObject({ kind: "invalid", detail: "no currency" });
  expect(await after(404)).toMatchObject({ kind: "final", cause: "HTTP 404" });
  expect(await after(200, {}, '{"ok":true}')).toMatchObject({ kind: "delivered" });
});

test("a request that is not answered in time is tried again", async () => {
  const vendor = await receiver(() => new Promise(() => {}));
  const { deliver } = serverTag("sendHttpGet(data.url, { timeout: 20 }).catch(data.gtmOnFailure);", ANYWHERE, vendor);
  expect(await deliver()).toMatchObject({ kind: "retry", cause: "ETIMEDOUT" });
});

test("a failure that the template reports by itself is a dead letter, with the answer or its last log line", async () => {
  const vendor = await receiver(() => [200, {}, '{"code":40001}']);
  expect(await serverTag("sendHttpGet(data.url).then(data.gtmOnFailure);", ANYWHERE, vendor).deliver()).toEqual({
    kind: "final",
    cause: "the template reported failure after HTTP 200",
    detail: '{"code":40001}',
  });
  const { deliver } = serverTag("logToConsole('no', { id: 1 }); data.gtmOnFailure();", { logging: {} });
  expect(await deliver()).toMatchObject({ kind: "final", detail: 'no {"id":1}' });
});

test("a template may expect a refusal, but excuses an outage only by getting through another way", async () => {
  const vendor = await receiver(({ url }) => Number(url.slice(1)));
  const kindOf = async (code) => (await serverTag(code, ANYWHERE, vendor).deliver()).kind;
  expect(await kindOf("sendHttpGet(data.url + '/409').then(data.gtmOnSuccess);")).toBe("delivered");
  expect(await kindOf("sendHttpGet(data.url + '/503').then(data.gtmOnSuccess);")).toBe("retry");
  expect(
    await kindOf(`sendHttpGet(data.url + '/503').then(() => sendHttpRequest(data.url + '/200', ${REPORT}));`),
  ).toBe("delivered");
});

test("a retry makes the same requests, less those that were accepted, whatever the template has noted", async () => {
  let failures = 2;
  const vendor = await receiver(({ url }) => (url.startsWith("/b") && failures-- > 0 ? 500 : 200));
  const code = `if (templateDataStorage.getItemCopy('sent')) return data.gtmOnSuccess();
    templateDataStorage.setItemCopy('sent', true);
    const query = '?' + getTimestampMillis() + '&' + generateRandom(0, 1e12);
    sendHttpGet(data.url + '/a' + query).then(() => sendHttpRequest(data.url + '/b' + query, ${REPORT}));`;
  const { deliver } = serverTag(code, { ...ANYWHERE, access_template_storage: {} }, vendor);
  for (const kind of ["retry", "retry", "delivered"]) expect(await deliver()).toMatchObject({ kind });
  const query = pathsOf(vendor)[0].slice(2);
  expect(query).toMatch(RegExp(`^\\?${EVENT.time}&\\d+$`));
  expect(pathsOf(vendor)).toEqual(["/a", "/b", "/b", "/b"].map((path) => path + query));
});

test("a token that the vendor refuses is fetched anew", async () => {
  let made = 0;
  const vendor = await receiver(({ url, headers }) =>
    url === "/token" ? [200, {}, `{"token":"token-no-${++made}"}`] : headers.authorization.endsWith("2") ? 200 : 401,
  );
  const code = `sendHttpGet(data.url + '/token').then((answer) =>
    sendHttpRequest(data.url + '/in', ${REPORT}, { headers: { Authorization: 'Bearer ' + JSON.parse(answer.body).token } }));`;
  const { deliver } = serverTag(code, ANYWHERE, vendor);
  expect([(await deliver()).kind, (await deliver()).kind]).toEqual(["credentials", "delivered"]);
});

test("a redirect is an answer, and following it is a request like any other", async () => {
  const other = await receiver();
  const vendor = await receiver(({ url }) => [Number(url.slice(1)), { location: other.url }]);
  const outcomeOf = (code) => serverTag(code, ANYWHERE, vendor).deliver();
  expect(await outcomeOf("sendHttpGet(data.url + '/302');")).toMatchObject({ kind: "delivered" });
  expect(await outcomeOf("sendHttpGet(data.url + '/307');")).toMatchObject({ kind: "final", cause: "HTTP 307" });
  const follows = "sendHttpGet(data.url + '/302').then((answer) => sendHttpGet(answer.headers.location));";
  expect(await outcomeOf(follows)).toMatchObject({ kind: "final", cause: "UNNAMED_HOST" });
  expect(other.requests).toEqual([]);
});

test("a template that may send anywhere reaches a private address only if the author has named it", async () => {
  const vendor = await receiver();
  const { port } = new URL(vendor.url);
  const causeOf = async (url, options) =>
    (await serverTag("sendHttpGet(data.url);", ANYWHERE, { url, namedHosts: [], ...options }).deliver()).cause;
  for (const host of ["127.0.0.1", "localhost", "0x7f.1", "[::ffff:127.0.0.1]"]) {
    expect(await causeOf(`http://${host}:${port}/`)).toBe("UNNAMED_HOST");
  }
  expect(vendor.requests).toEqual([]);
  expect(await causeOf(vendor.url, { secrets: { HOOK: `${vendor.url}/in` } })).toBe("finished");
  expect(await causeOf(vendor.url, { namedHosts: ["127.0.0.1:"] })).toBe("finished");
});

test.for([
  ["a loop", "while (true) {}"],
  ["a chain of promises", "const again = () => Promise.all([]).then(again).catch(again); again();"],
  ["a chain of callLater", "const again = () => callLater(again); again();"],
])("%s with no end is stopped", async ([, code]) => {
  expect((await serverTag(code).runDry()).outcome).toMatchObject({ kind: "final", cause: "no end at sample.tpl:6" });
});

test("a template that never stops sending is stopped", async () => {
  const { runDry } = serverTag("const again = () => sendHttpRequest(data.url, again); again();", ANYWHERE);
  expect((await runDry()).outcome.detail).toContain("100 requests at most");
});

test("a template's log reaches the relay's only if the manifest asks, and never with a secret", async () => {
  const code = "logToConsole('key', data.key, 'Basic ' + toBase64('any:' + data.key));";
  const logged = async (environments, settings) => {
    const options = { settings, secrets: { KEY: "a long s3cret" }, data: { key: "a long s3cret" } };
    const { deliver, logs } = serverTag(code, { logging: { environments } }, options);
    await deliver();
    return logs.map(({ cause }) => cause);
  };
  expect(await logged("all", {})).toEqual([]);
  expect(await logged("debug", { templateLog: true })).toEqual([]);
  expect(await logged("all", { templateLog: true })).toEqual([
    expect.stringMatching(/^key {{secret.KEY}} Basic \w{6}{{secret.KEY}}.{0,3}$/),
  ]);
});

const atIntake = (code, options) => serverTag(code, { ...ANYWHERE, ...cookiePermissions("a", "b") }, options);
const namesOf = (cookies) => cookies.map(({ name }) => name);

test("setCookie takes its options in any case, and auto is the site if the relay is on it", async () => {
  const code = `setCookie('a', 'x y', { domain: 'auto', path: '/', 'max-age': '60', secure: true, HttpOnly: true, samesite: 'lax' });
    setCookie('b', 'x%y', { domain: 'auto', fallbackDomain: 'f.example', expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }, true);
    setCookie('b', 'x; Domain=example', {}, true);`;
  const headersAt = async (url) => (await atIntake(code, { settings: { url } }).answerBrowser()).cookies.map(headerOf);
  expect(await headersAt("https://t.shop.example/collect")).toEqual([
    "a=x%20y; Max-Age=60; Domain=shop.example; Path=/; HttpOnly; Secure; SameSite=Lax",
    "b=x%y; Expires=Fri, 01 Jan 2100 00:00:00 GMT; Domain=shop.example",
  ]);
  expect((await headersAt("https://relay.example/")).map((header) => /Domain=([^;]*)/.exec(header)?.[1])).toEqual([
    undefined,
    "f.example",
  ]);
});

test("at intake nothing is sent, and a cookie that is set after an answer must not need that answer", async () => {
  const vendor = await receiver();
  const code =
    "sendHttpRequest(data.url, (status, headers) => { setCookie('a', '' + status); setCookie('b', 'id.' + headers.id); });";
  const { cookies, seen } = await atIntake(code, vendor).answerBrowser();
  expect([namesOf(cookies), seen, vendor.requests]).toEqual([["a"], [], []]);
});

test("delivery does not see a cookie that would keep it from sending", async () => {
  const once = "if (!getCookieValues('a')[0]) { setCookie('a', 'sent'); sendHttpGet(data.url); }";
  expect(await atIntake(once).answerBrowser()).toMatchObject({ cookies: [{ name: "a" }], seen: [] });
  const always = "setCookie('a', 'id'); sendHttpGet(data.url);";
  expect(namesOf((await atIntake(always).answerBrowser()).seen)).toEqual(["a"]);
});

test("a secret does not reach the browser in a cookie", async () => {
  const tag = atIntake("setCookie('a', data.key); setCookie('b', '1');", {
    secrets: { KEY: "s3 cret" },
    data: { key: "s3 cret" },
  });
  expect(namesOf((await tag.answerBrowser()).cookies)).toEqual(["b"]);
  expect(tag.logs).toMatchObject([{ message: expect.stringContaining("holds a secret") }]);
});
