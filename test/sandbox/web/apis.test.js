import { createHash } from "node:crypto";
import { describe, expect } from "vitest";
import { SITE, webTemplates } from "../../support/web-templates.js";
import { globals, storage } from "../../support/web-tpl.js";

const { test, add } = webTemplates();
const refused = (use) => `The template has no permission for ${use}`;
const CDN = { urls: ["https://cdn.vendor.test/*"] };

describe("contacts", () => {
  test("injectScript runs a script for each call, once for each token, and tells how it went", {
    permissions: { inject_script: CDN },
    code: `const inject = require('injectScript');
        inject('https://cdn.vendor.test/each.js');
        inject('https://cdn.vendor.test/each.js', () => tell('each'));
        inject('https://cdn.vendor.test/once.js', () => tell('once'), undefined, 'token');
        inject('https://cdn.vendor.test/once.js?again', () => tell('again'), undefined, 'token');
        inject('https://cdn.vendor.test/missing.js', () => tell('no'), () => tell('failed with ' + arguments.length));`,
  }, async ({ fire, told, page }) => {
    await fire();
    expect((await told(4)).sort()).toEqual(["again", "each", "failed with 0", "once"]);
    await expect
      .poll(() => page.evaluate(() => ran.map((url) => url.split("/").pop()).sort()))
      .toEqual(["each.js", "each.js", "once.js"]);
  });

  test("a script has the page's nonce, and passes Trusted Types", {
    page: {
      headers: {
        "content-security-policy":
          "script-src 'nonce-n0nce'; require-trusted-types-for 'script'; trusted-types tagwright",
      },
    },
    permissions: { inject_script: CDN },
    code: "require('injectScript')('https://cdn.vendor.test/a.js', () => tell('loaded'), () => tell('failed'));",
  }, async ({ fire, told, page }) => {
    await fire();
    expect(await told(1)).toEqual(["loaded"]);
    expect(await page.evaluate(() => ran)).toEqual(["https://cdn.vendor.test/a.js"]);
  });

  test("sendPixel asks for an image, and injectHiddenIframe for a frame that is not shown", {
    permissions: { send_pixel: CDN, inject_hidden_iframe: CDN },
    code: `require('sendPixel')('https://cdn.vendor.test/p?a=1', () => tell('sent'));
        require('sendPixel')('//cdn.vendor.test/missing', () => tell('no'), () => tell('failed'));
        require('injectHiddenIframe')('https://cdn.vendor.test/frame', () => tell('framed'));`,
  }, async ({ fire, told, requests, page }) => {
    await fire();
    expect((await told(3)).sort()).toEqual(["failed", "framed", "sent"]);
    expect(requests.sort()).toEqual([
      "document https://cdn.vendor.test/frame",
      "image https://cdn.vendor.test/missing",
      "image https://cdn.vendor.test/p?a=1",
    ]);
    expect(await page.locator("iframe").isVisible()).toBe(false);
  });

  test("an address outside the permission is not contacted, and ends the run", {
    tag: { params: { api: "{{event.data.api}}", url: "{{event.data.url}}" } },
    permissions: { send_pixel: CDN, inject_script: CDN },
    code: `({ pixel: require('sendPixel'), script: require('injectScript'), frame: require('injectHiddenIframe') })[data.api](
        data.url, () => tell('loaded'));
        tell('went on');`,
  }, async ({ fire, told, errors, requests }) => {
    await fire({ api: "script", url: "https://cdn.vendor.test@other.test/a.js" });
    await fire({ api: "pixel", url: "/own" });
    await fire({ api: "frame", url: "https://cdn.vendor.test/" });
    await fire({ api: "pixel", url: "https://cdn.vendor.test/p" });
    expect(await told(2)).toEqual(["went on", "loaded"]);
    expect(requests).toEqual(["image https://cdn.vendor.test/p"]);
    expect(await errors()).toEqual([
      refused("inject_script https://cdn.vendor.test@other.test/a.js"),
      refused(`send_pixel ${SITE}/own`),
      refused("inject_hidden_iframe https://cdn.vendor.test/"),
    ]);
  });

  test("a page's policy narrows a permission", {
    page: {
      before: `gtag("policy", "send_pixel", (...asked) => (tell(asked), asked[2].url.endsWith("yes")));
          gtag("policy", "all", (_, id) => { if (id === "read_title") throw Error("No"); return true; });`,
    },
    permissions: { send_pixel: CDN, read_title: {} },
    code: `const may = require('queryPermission');
        tell([may('send_pixel', 'https://cdn.vendor.test/yes'), may('read_title')]);
        require('sendPixel')('https://cdn.vendor.test/no');`,
  }, async ({ fire, told, errors }) => {
    await fire();
    const asked = (path) => ["1", "send_pixel", { url: `https://cdn.vendor.test/${path}` }];
    expect(await told()).toEqual([asked("yes"), [true, false], asked("no")]);
    expect(await errors()).toEqual([refused("send_pixel https://cdn.vendor.test/no")]);
  });
});

describe("globals", () => {
  test("copyFromWindow gives a copy, without nodes and dates, and goes through no window or node", {
    page: { before: "shop = { list: [1], when: new Date(), node: document.body, top: window, twice: (n) => 2 * n };" },
    permissions: globals({ shop: "r", "shop.top.name": "r", "shop.node.tagName": "r", "none.a.b": "r" }),
    code: `const read = require('copyFromWindow');
        const shop = read('shop');
        shop.list.push(2);
        tell(shop.list, shop.when, shop.node, shop.twice(4), read('shop.top.name'), read('shop.node.tagName'), read('none.a.b'));
        read('shop.list');`,
  }, async ({ fire, told, errors, page }) => {
    await fire();
    expect(await told()).toEqual([[1, 2], undefined, undefined, 8, undefined, undefined, undefined]);
    expect(await page.evaluate(() => shop.list)).toEqual([1]);
    expect(await errors()).toEqual([refused("access_globals read shop.list")]);
  });

  test("setInWindow keeps a value unless it is told to override, and aliasInWindow shares one", {
    page: { before: "kept = 0; replaced = 1; original = {};" },
    permissions: globals({ kept: "rw", replaced: "rw", fresh: "rw", "none.a": "rw", alias: "w", original: "r" }),
    code: `const set = require('setInWindow');
        const alias = require('aliasInWindow');
        tell(set('kept', 5), set('replaced', 5, true), set('fresh', { a: [1] }), set('none.a', 1));
        tell(alias('alias', 'original'), alias('none.a', 'original'));
        set('alias', 1, true);`,
  }, async ({ fire, told, errors, page }) => {
    await fire();
    expect(await told()).toEqual([false, true, true, false, true, false]);
    expect(await page.evaluate(() => [kept, replaced, fresh, alias === original])).toEqual([0, 5, { a: [1] }, true]);
    expect(await errors()).toEqual([refused("access_globals readwrite alias")]);
  });

  test("no write replaces a method of a function, which may be a built-in one", {
    permissions: globals({ "dataLayer.slice.call": "rw", "tell.apply": "w", gtag: "r" }),
    code: "tell(require('setInWindow')('dataLayer.slice.call', 1, true), require('aliasInWindow')('tell.apply', 'gtag'));",
  }, async ({ fire, told, page }) => {
    await fire();
    expect([await told(), await page.evaluate(() => [].slice.call("a"))]).toEqual([[false, false], ["a"]]);
  });

  test("callInWindow calls a function on its parent, also through apply", {
    page: { before: "lib = { name: 'lib', who() { return [this.name, ...arguments]; } };" },
    permissions: globals({ "lib.who": "x", "lib.who.apply": "rx", "lib.none": "x" }),
    code: `const call = require('callInWindow');
        const relay = () => call('lib.who.apply', { name: 'other' }, arguments);
        tell(call('lib.who', 1), relay(2, 3), call('lib.none'), typeof require('copyFromWindow')('lib.who.apply'));`,
  }, async ({ fire, told }) => {
    await fire();
    expect(await told()).toEqual([["lib", 1], ["other", 2, 3], undefined, "function"]);
  });

  test("a queue takes copies through the push that it has by then, and an arguments queue keeps the page's function", {
    page: { before: "own = (...args) => tell(args);" },
    permissions: globals({ q: "rw", vq: "rw", "vq.queue": "rw", own: "rw", ownQueue: "rw", "no.q": "rw", later: "rw" }),
    code: `const push = require('createQueue')('q');
        push({ a: 1 }, 2);
        require('setInWindow')('later', () => push('late'));
        require('createArgumentsQueue')('vq', 'vq.queue')('track', { b: 1 });
        require('createArgumentsQueue')('own', 'ownQueue')('kept');
        require('createQueue')('no.q');`,
  }, async ({ fire, told, errors, page }) => {
    await fire();
    const seen = await page.evaluate(() => {
      q.push = tell;
      later();
      vq("from the page");
      return [[...q], vq.queue.map((args) => [String(args), ...args])];
    });
    const command = (...args) => ["[object Arguments]", ...args];
    expect(seen).toEqual([
      [{ a: 1 }, 2],
      [command("track", { b: 1 }), command("from the page")],
    ]);
    expect(await told()).toEqual([["kept"], "late"]);
    expect(await errors()).toEqual(["The page has no parent for no.q"]);
  });
});

describe("cookies and storage", () => {
  const anyCookie = { name: "*", domain: "*", path: "*", secure: "any", session: "any" };

  test("getCookieValues gives every cookie of a name, decoded unless it is asked not to", {
    page: { path: "/a/b", before: "document.cookie = 'id=a%20b;path=/a'; document.cookie = 'id=2;path=/';" },
    permissions: { get_cookies: { cookieNames: ["id", "none"] } },
    code: "const get = require('getCookieValues'); tell(get('id'), get('id', false), get('none')); get('other');",
  }, async ({ fire, told, errors }) => {
    await fire();
    expect(await told()).toEqual([["a b", "2"], ["a%20b", "2"], []]);
    expect(await errors()).toEqual([refused("get_cookies other")]);
  });

  test("setCookie writes its options, and finds the widest domain, also to erase a cookie", {
    page: { before: "document.cookie = 'old=1;domain=shop.co.uk;path=/';" },
    permissions: { set_cookies: { allowedCookies: [anyCookie] } },
    code: `const set = require('setCookie');
        set('wide', 'a b', { domain: 'auto', path: '/', 'max-age': 600, secure: true, samesite: 'Strict' });
        set('raw', 'a|b', { path: '/x', expires: 'Tue, 01 Jan 2199 00:00:00 GMT' }, false);
        set('plain', 1);
        set('old', '', { domain: 'auto', path: '/', 'max-age': 0 });
        set('more', '1;domain=shop.co.uk', {}, false);`,
  }, async ({ fire, errors, page }) => {
    await fire();
    const cookies = (await page.context().cookies()).sort((a, b) => a.name.localeCompare(b.name));
    expect(cookies).toMatchObject([
      { name: "plain", value: "1", domain: "www.shop.co.uk", expires: -1, secure: false },
      { name: "raw", value: "a|b", path: "/x" },
      { name: "wide", value: "a%20b", domain: ".shop.co.uk", secure: true, sameSite: "Strict" },
    ]);
    expect(cookies[1].expires).toBeGreaterThan(cookies[2].expires);
    expect(cookies[2].expires - Date.now() / 1000).toBeCloseTo(600, -2);
    expect(await errors()).toEqual([expect.stringContaining("The cookie more cannot be written")]);
  });

  test("a cookie that its permission does not cover is not written", {
    permissions: { set_cookies: { allowedCookies: [{ ...anyCookie, name: "id", session: "session" }] } },
    code: "require('setCookie')('id', 'a'); require('setCookie')('id', 'b', { 'Max-Age': 60 });",
  }, async ({ fire, errors, page }) => {
    await fire();
    expect([await page.evaluate(() => document.cookie), await errors()]).toEqual(["id=a", [refused("set_cookies id")]]);
  });

  test("localStorage has the keys that the permission names, and tells when it is full", {
    page: { before: "localStorage.gone = localStorage.seen = 'yes';" },
    tag: { params: { big: "{{event.data.big}}" } },
    permissions: storage({ id: "rw", gone: "rw", seen: "r" }),
    code: `const store = require('localStorage');
        tell(store.getItem('id'), store.setItem('id', 5), store.setItem('id', data.big), store.getItem('seen'));
        store.removeItem('gone');
        store.removeItem('seen');`,
  }, async ({ id, told, errors, page }) => {
    await page.evaluate((event) => void dataLayer.push({ event, big: "x".repeat(6e6) }), id);
    expect(await told()).toEqual([null, true, false, "yes"]);
    expect(await page.evaluate(() => ({ ...localStorage }))).toEqual({ id: "5", seen: "yes" });
    expect(await errors()).toEqual([refused("access_local_storage write seen")]);
  });

  const counting = {
    permissions: { access_template_storage: {} },
    code: `const store = require('templateStorage');
      if (store.getItem('runs') === null) store.setItem('runs', []);
      tell(store.getItem('runs').push(1));
      if (data.end === 'clear') store.clear();
      if (data.end === 'remove') store.removeItem('runs');`,
  };
  add("other", counting);
  test("templateStorage keeps values by reference, for each template", {
    ...counting,
    tag: { params: { end: "{{event.data.end}}" } },
  }, async ({ id, push, told }) => {
    const fire = (end) => ({ event: id, end });
    await push(fire(), { event: "other" }, fire("clear"), fire("remove"), fire(), { event: "other" });
    expect(await told()).toEqual([1, 1, 2, 1, 1, 2]);
  });

  test("readAnalyticsStorage reads both forms of a session's cookie", {
    page: {
      before: `for (const cookie of ["_ga=GA1.1.11.22", "_ga_AA=GS1.1.1700.3.1.1701.0.0.0", "_ga_BB=GS2.1.s1800$o4$g1$t1801", "my_ga=GA1.2.5.6"])
          document.cookie = cookie;`,
    },
    permissions: { read_analytics_storage: {} },
    code: "const read = require('readAnalyticsStorage'); tell(read(), read({ cookie_prefix: 'my' }));",
  }, async ({ fire, told }) => {
    await fire();
    const sessions = [
      { measurement_id: "G-AA", session_id: "1700", session_number: 3 },
      { measurement_id: "G-BB", session_id: "1800", session_number: 4 },
    ];
    expect(await told()).toEqual([
      { client_id: "11.22", sessions },
      { client_id: "5.6", sessions: [] },
    ]);
  });
});

describe("the page", () => {
  const ANY = { urlParts: "any" };
  const PARTS = "['protocol', 'host', 'port', 'path', 'query', 'extension', 'fragment', undefined]";

  test("the address and the referrer are read whole, by part and by parameter", {
    page: { path: "/v1.2/a.html?x=1&x=a+b&y=#top", referer: "https://search.test:8443/?q=%C3%A9" },
    permissions: { get_url: ANY, get_referrer: ANY, read_title: {}, read_character_set: {} },
    code: `const query = require('getQueryParameters');
        tell(${PARTS}.map((part) => require('getUrl')(part)), [query('x'), query('x', true), query('y'), query('z'), query('z', true)]);
        tell(require('getReferrerUrl')('host'), require('getReferrerUrl')('port'), require('getReferrerQueryParameters')('q'));
        tell(require('readTitle')(), require('readCharacterSet')());`,
  }, async ({ fire, told, page }) => {
    await fire();
    expect(await told()).toEqual([
      ["https", "www.shop.co.uk", "443", "/v1.2/a.html", "x=1&x=a+b&y=", "html", "top", page.url()],
      ["1", ["1", "a b"], "", undefined, []],
      ...["search.test", "8443", "é", "Shop", "UTF-8"],
    ]);
  });

  test("a permission for some parts of the address gives no others", {
    page: { path: "/?a=1&b=2" },
    permissions: {
      get_referrer: ANY,
      get_url: { urlParts: "specific", host: true, query: true, queriesAllowed: "specific", queryKeys: ["a"] },
    },
    code: `tell(require('getReferrerUrl')(), require('getQueryParameters')('a'), require('getUrl')('host'));
        [['getUrl'], ['getUrl', 'query'], ['getQueryParameters', 'b'], ['readTitle'], ['readCharacterSet'], ['readAnalyticsStorage'], ['addEventCallback']]
          .forEach((use) => require('callLater')(() => tell(require(use[0])(use[1]))));
        require('callLater')(() => require('templateStorage').clear());
        require('callLater')(() => tell('over'));`,
  }, async ({ fire, told, errors }) => {
    await fire();
    expect(await told(4)).toEqual(["", "1", "www.shop.co.uk", "over"]);
    const uses = ["get_url", "get_url query", "get_url query b", "read_title", "read_character_set"];
    expect(await errors()).toEqual(
      [...uses, "read_analytics_storage", "read_event_metadata", "access_template_storage"].map(refused),
    );
  });

  test("sha256 calls back later, with base64 or hex", {
    code: `require('sha256')('é', (hash) => {
          tell(hash);
          require('sha256')('é', tell, undefined, { outputEncoding: 'hex' });
        });
        tell('first');`,
  }, async ({ fire, told }) => {
    await fire();
    const hash = (encoding) => createHash("sha256").update("é").digest(encoding);
    expect(await told(3)).toEqual(["first", hash("base64"), hash("hex")]);
  });
});
