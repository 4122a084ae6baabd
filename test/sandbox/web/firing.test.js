import { describe, expect, test as plainTest } from "vitest";
import { SITE, webTemplates } from "../../support/web-templates.js";
import { consentTypes, globals } from "../../support/web-tpl.js";

const { test, add, file, manifest, open } = webTemplates();
const on = (name) => [{ type: "event", name }];
const ANY_KEY = { read_data_layer: { allowedKeys: "any" } };

describe("a firing", () => {
  const ending = {
    permissions: globals({ end: "rw" }),
    code: `const ends = { success: data.gtmOnSuccess, failure: data.gtmOnFailure, exception: () => data.none.x };
      if (data.now) ends[data.now]();
      else require('setInWindow')('end', (how) => ends[how](), true);`,
  };
  add("setup", ending, { params: { now: "{{event.data.now}}" } });
  manifest.tags.push({ id: "follower", triggers: on("setup"), after: ["setup"] });

  plainTest("lets the tags that wait for it start at gtmOnSuccess", async () => {
    const { page, push, fired } = await open();
    await push({ event: "setup" });
    expect(await fired()).toEqual([]);
    await page.evaluate(() => end("success"));
    expect(await fired()).toEqual(["follower"]);
  });

  plainTest("fails at gtmOnFailure, at an exception, and when it has not ended after ten seconds", async () => {
    const { page, push, fired, errors } = await open();
    await page.clock.install();
    await push({ event: "setup", now: "failure" });
    await push({ event: "setup" });
    await page.evaluate(() => end("exception"));
    await push({ event: "setup" });
    await page.clock.runFor(10_000);
    const dropped = 'Dropped a firing: "setup" failed or timed out';
    expect((await errors()).sort()).toEqual([
      'Cannot read "x" of undefined',
      ...[dropped, dropped, dropped],
      "The template called gtmOnFailure",
    ]);
    expect([await fired(), page.uncaught]).toEqual([[], []]);
  });

  add("monitor", {
    permissions: { read_event_metadata: {} },
    code: "require('addEventCallback')((id, event) => tell(id, event)); data.gtmOnSuccess();",
  });
  manifest.tags.at(-1).triggers = on("setup");

  plainTest("addEventCallback tells how each tag of the event has ended, once all have", async () => {
    const { page, push, told } = await open();
    const statuses = async () => (await told(2))[1].tags.map(({ id, status }) => `${id} ${status}`);
    await page.clock.install();
    await push({ event: "setup", now: "failure" });
    expect(await statuses()).toEqual(["setup failure", "monitor success"]);
    await push({ event: "setup", now: "exception" });
    expect(await statuses()).toEqual(["setup exception", "monitor success"]);
    await push({ event: "setup" });
    await page.clock.runFor(10_000);
    expect(await statuses()).toEqual(["setup timeout", "monitor success"]);

    await push({ event: "setup" });
    await page.clock.runFor(300);
    expect(await told()).toEqual([]);
    await page.evaluate(() => end("success"));
    const [container, { tags }] = await told(2);
    expect([container, tags.map(({ id }) => id)]).toEqual(["1", ["setup", "monitor", "follower"]]);
    expect(tags[0].executionTime).toBeGreaterThanOrEqual(300);
  });

  test("fills placeholders into the fields, each with its type, and leaves nodes out", {
    fields: [
      { type: "TEXT", name: "url" },
      { type: "TEXT", name: "id" },
      { type: "SIMPLE_TABLE", name: "rows", simpleTableColumns: [{ type: "TEXT", name: "value" }] },
    ],
    tag: {
      params: { id: 12, url: "/a?b={{data.text}}", rows: [{ value: "{{data.list}}" }], node: "{{data.node}}" },
    },
    code: "tell(data.id, data.url, data.rows, data.node); data.rows[0].value.push(2);",
  }, async ({ id, page, told }) => {
    await page.evaluate((event) => void dataLayer.push({ event, text: "c&d", list: [1], node: document.body }), id);
    expect(await told()).toEqual(["12", "/a?b=c&d", [{ value: [1] }], undefined]);
    expect(await page.evaluate(() => _dd.list)).toEqual([1]);
  });

  test("contacts nobody from a callback once its consent is withdrawn", {
    page: { before: "gtag('consent', 'update', { ad_storage: 'granted' });" },
    tag: { consent: ["ad_storage"] },
    permissions: { ...globals({ send: "rw" }), send_pixel: { allowedUrls: "any" } },
    code: "require('setInWindow')('send', (path) => require('sendPixel')(path, () => tell(path)));",
  }, async ({ fire, page, told, requests }) => {
    await fire();
    await page.evaluate(() => {
      _ddm.consent({ ad_storage: "denied" });
      send("/denied");
      _ddm.consent({ ad_storage: "granted" });
      send("/granted");
    });
    expect([await told(1), requests]).toEqual([["/granted"], [`image ${SITE}/granted`]]);
  });
});

describe("a variable", () => {
  const template = file("price", {
    type: "MACRO",
    permissions: ANY_KEY,
    code: "return { total: data.price.net * 2, event: require('copyFromDataLayer')('event') };",
  });
  manifest.variables.total = { type: "template", template, params: { price: "{{data.price}}" }, default: "none" };

  test("gives what its code returns, and no value after an exception", {
    tag: { params: { total: "{{var.total}}" } },
    code: "tell(data.total);",
  }, async ({ id, fire, told, errors }) => {
    await fire();
    await fire({ price: { net: 4 } });
    expect(await told()).toEqual(["none", { total: 8, event: id }]);
    expect(await errors()).toEqual(['Cannot read "net" of undefined']);
  });
});

describe("copyFromDataLayer", () => {
  const reading = (...keys) => ({
    permissions: ANY_KEY,
    code: `const read = require('copyFromDataLayer'); tell([${keys.map((key) => `read(${key})`)}]);`,
  });

  test("reads the model, the address and the title of its event though the firing was held, and the present ones later", {
    tag: { consent: ["ad_storage"] },
    permissions: { ...ANY_KEY, get_url: {}, read_title: {} },
    code: `const read = require('copyFromDataLayer');
        const look = () => tell([read('cart.n'), read('cart', 1), read('event'), require('getUrl')('path'), require('readTitle')()]);
        look();
        require('callLater')(look);`,
  }, async ({ id, fire, page, told }) => {
    await fire({ cart: { n: 1 } });
    await page.evaluate(() => {
      history.pushState({}, "", "/next");
      document.title = "Next";
      dataLayer.push({ event: "later", cart: { n: 2 } });
      _ddm.consent({ ad_storage: "granted" });
    });
    expect(await told(2)).toEqual([
      [1, { n: 1 }, id, "/", "Shop"],
      [2, { n: 2 }, "later", "/next", "Next"],
    ]);
  });

  test("with version 1 gives the last value under the exact key, unmerged", {
    ...reading("'cart'", "'cart', 1", "'cart.b', 1", "'a.b', 1", "'early', 1"),
    page: { before: "dataLayer.push({ early: { x: 1 }, 'a.b': 3 }, { early: { y: 2 } });" },
  }, async ({ push, fire, told }) => {
    await push({ cart: { a: 1 } }, { cart: { b: 2 } });
    await fire();
    expect(await told()).toEqual([[{ a: 1, b: 2 }, { b: 2 }, undefined, 3, { y: 2 }]]);
  });

  test(
    "has the fields of a gtag event as eventModel, and none for a push",
    reading("'event'", "'eventModel'", "'value'"),
    async ({ id, fire, page, told }) => {
      await fire({ value: 1 });
      await page.evaluate((name) => {
        gtag("event", name, { value: 2 });
        _ddm.trigger(name, { data: { value: 3 } });
      }, id);
      expect(await told()).toEqual([
        [id, undefined, 1],
        [id, { value: 2 }, 2],
        [id, { value: 3 }, 3],
      ]);
    },
  );

  const triggers = [{ type: "anyOf", triggers: [{ type: "pageView" }, { type: "click", selector: "button" }] }];
  const keys = reading("'event'", "'gtm.uniqueEventId'", "'gtm.start'");
  add("twin", keys, { triggers, urls: [{ path: "/keys/*" }] });
  test("has Google's name for an occurrence, one id for all of its tags, and the time of the start", {
    ...keys,
    tag: { triggers, urls: [{ path: "/keys/*" }] },
    page: { path: "/keys/a" },
  }, async ({ page, told }) => {
    await page.click("button");
    await page.evaluate(() => history.pushState({}, "", "/keys/b"));
    const seen = await told(6);
    const start = seen[0][2];
    const pairs = ["gtm.js", "gtm.click", "gtm.historyChange"].map((name, index) => [name, index + 1, start]);
    expect(seen).toEqual(pairs.flatMap((one) => [one, one]));
    expect(Math.abs(Date.now() - start)).toBeLessThan(120_000);
  });

  test(
    "reads the texts of an element, and reaches no built-in function, document or window",
    reading(
      "'node.firstChild.nodeValue'",
      "'event.constructor'",
      "'event.constructor.constructor'",
      "'node.insertAdjacentHTML'",
      "'node.ownerDocument.title'",
      "'top.name'",
    ),
    async ({ id, page, told }) => {
      await page.evaluate((event) => void dataLayer.push({ event, node: document.querySelector("button"), top }), id);
      expect(await told()).toEqual([["Buy", ...Array(5).fill(undefined)]]);
    },
  );

  test("reads only the keys of its permission", {
    ...reading("'cart'", "'cart.a.b'", "'carts'"),
    permissions: { read_data_layer: { keyPatterns: ["cart.*"] } },
  }, async ({ fire, errors }) => {
    await fire();
    expect(await errors()).toEqual(["The template has no permission for read_data_layer carts"]);
  });
});

describe("consent", () => {
  const TYPES = consentTypes({ ad_storage: "rw", analytics_storage: "rw", other: "r" });
  const commandsOf = (page) =>
    page.evaluate(() => dataLayer.flatMap((item) => (String(item) === "[object Arguments]" ? [[...item]] : [])));
  const onlyAt = (path) => ({ urls: [{ path }], triggers: [{ type: "instantly" }] });

  add("early", { permissions: TYPES, code: "tell(require('isConsentGranted')('ad_storage'));" }, onlyAt("/platform"));
  add(
    "platform",
    {
      permissions: TYPES,
      code: `(data.defaults || []).forEach(require('setDefaultConsentState'));
        if (data.update) require('updateConsentState')(data.update);`,
    },
    {
      urls: [{ path: "/platform" }],
      triggers: [{ type: "anyOf", triggers: [{ type: "instantly" }, ...on("choice")] }],
      params: { defaults: "{{data.defaults}}", update: "{{data.update}}" },
    },
  );
  manifest.consent = { region: "{{data.region}}" };
  manifest.tags.push(
    { id: "ads", triggers: on("buy"), consent: ["ad_storage"] },
    { id: "google", triggers: on("measure"), template: "ga4-event", consent: [], params: { id: "G-1", event: "seen" } },
  );
  const platform = (state, queued = "") =>
    open({ path: "/platform", before: `dataLayer.push(${JSON.stringify(state)}); ${queued}` });

  plainTest(
    "a platform's template starts ahead of the others, and its stored choice holds for what was queued",
    async () => {
      const defaults = [{ ad_storage: "denied" }];
      const undecided = await platform({ defaults }, "dataLayer.push({ event: 'buy' });");
      expect([await undecided.told(), await undecided.fired()]).toEqual([[false], []]);
      await undecided.push({ event: "choice", update: { ad_storage: "granted" } });
      expect(await undecided.fired()).toEqual(["ads"]);

      const stored = await platform(
        { defaults, update: { ad_storage: "granted" } },
        "dataLayer.push({ event: 'buy' });",
      );
      expect([await stored.told(), await stored.fired()]).toEqual([[true], ["ads"]]);
    },
  );

  plainTest("an update takes effect before an event that is waiting, for our tags and for Google's", async () => {
    const { page, fired } = await platform({ defaults: [{ ad_storage: "granted", region: [""] }] });
    expect(await commandsOf(page)).toEqual([["consent", "default", { ad_storage: "granted" }]]);
    await page.evaluate(() => {
      dataLayer.push(() => {
        dataLayer.push({ event: "choice", defaults: null, update: { ad_storage: "denied" } });
        dataLayer.push({ event: "buy" }, { event: "measure" });
      });
    });
    expect(await fired()).toEqual([]);
    const commands = await commandsOf(page);
    expect(commands[1]).toEqual(["consent", "update", { ad_storage: "denied" }]);
    expect(commands[2]).toMatchObject(["consent", "default", { analytics_storage: "denied" }]);
    expect(commands.at(-1).slice(0, 2)).toEqual(["event", "seen"]);
  });

  plainTest.each([
    ["DE", false],
    ["US-CA", true],
    [undefined, false],
  ])("with a default that denies in one region, a visitor from %s has consent: %s", async (region, isGranted) => {
    const defaults = [{ ad_storage: "denied", region: ["DE"] }, { ad_storage: "granted" }];
    const { page, told, fired } = await platform({ defaults, region }, "dataLayer.push({ event: 'buy' });");
    expect([await told(), await fired()]).toEqual([[isGranted], isGranted ? ["ads"] : []]);
    expect(await commandsOf(page)).toEqual(defaults.map((command) => ["consent", "default", command]));
  });

  plainTest("a default with wait_for_update holds firings for that long", async () => {
    const { page, push, fired } = await platform({});
    await page.clock.install();
    const granted = { ad_storage: "granted", wait_for_update: 600_000 };
    await push({ event: "choice", defaults: [granted] }, { event: "buy" });
    expect(await fired()).toEqual([]);
    await page.clock.runFor(600_000);
    expect([await fired(), await commandsOf(page)]).toEqual([["ads"], [["consent", "default", granted]]]);
  });

  plainTest("a type that the template may not write changes nothing", async () => {
    const { page, errors } = await platform({ update: { ad_storage: "granted", other: "granted" } });
    expect(await errors()).toEqual(["The template has no permission for access_consent other write"]);
    expect([await page.evaluate(() => _ddm.core.choices), await commandsOf(page)]).toEqual([{}, []]);
  });

  test("a type that was never set is granted, and a listener hears only of changes", {
    permissions: TYPES,
    code: `tell(require('isConsentGranted')('other'));
        require('addConsentListener')('other', (type, granted) => tell(type + ' ' + granted));`,
  }, async ({ fire, page, told }) => {
    await fire();
    await page.evaluate(() => {
      for (const other of ["granted", "denied", "denied", "granted"]) gtag("consent", "update", { other });
    });
    expect(await told()).toEqual([true, "other false", "other true"]);
  });

  test("gtagSet reaches Google's array in both of its forms", {
    permissions: { write_data_layer: { keyPatterns: ["developer_id.*", "ads.redact"] } },
    code: `const set = require('gtagSet');
        set('developer_id.dAbc', true);
        set({ ads: { redact: true } });
        set({ ads: { other: 1 } });`,
  }, async ({ fire, page, errors }) => {
    await fire();
    expect(await commandsOf(page)).toEqual([
      ["set", { "developer_id.dAbc": true }],
      ["set", { ads: { redact: true } }],
    ]);
    expect(await errors()).toEqual(["The template has no permission for write_data_layer ads.other"]);
  });
});
