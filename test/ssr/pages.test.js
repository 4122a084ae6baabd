import { describe, expect, test, vi } from "vitest";
import { createContainer } from "../../src/ssr/index.ts";
import { elementsOf, imagesOf, pixel, renderPage } from "../support/server.js";
import { fakeTime, INSTANTLY, on, PAGE_VIEW, state } from "../support/stage.js";

const firedBy = async (...args) => (await renderPage(...args)).fired;
const markup = (id, template, params, keys) => ({ id, template, params, triggers: [INSTANTLY], ...keys });

describe("the server decides", () => {
  test("URL rules, priorities and the order of start-up", async () => {
    const tags = [
      pixel("event", on("view")),
      pixel("view", PAGE_VIEW, { urls: [{ path: "/p/:sku" }], show: "{{page.params.sku}}" }),
      pixel("elsewhere", INSTANTLY, { urls: [{ path: "/cart" }] }),
      pixel("second", INSTANTLY),
      pixel("first", INSTANTLY, { priority: 1 }),
      pixel("start", on("tag-manager:start")),
    ];
    const page = await renderPage(tags, { url: "https://shop.test/p/a b", act: (ddm) => ddm.trigger("view") });
    expect(page.fired).toEqual(["first", "second", "start", "view", "event"]);
    expect(imagesOf(page)).toContain("/hit/view?a%20b");
  });

  test("a reversed event as the browser does: not yet happened at start-up", async () => {
    const tags = [PAGE_VIEW, on("later")].map((trigger, id) => pixel(id, [trigger, on("e", { reverse: true })]));
    const act = (ddm) => ddm.trigger("e") ?? ddm.trigger("later");
    expect(await firedBy(tags, { act })).toEqual([0]);
  });

  test("each event against the state of its time, up to the tag's count", async () => {
    const tags = [pixel("t", [on("e"), state("n", { gt: 1 })], { show: "{{data.n}}", firingAmount: 2 })];
    const act = (ddm) => {
      for (const n of [1, 2, 3, 4]) ddm.trigger("e", { dd: { n } });
    };
    expect(imagesOf(await renderPage(tags, { act }))).toEqual(["/hit/t?2", "/hit/t?3"]);
  });

  test.each([
    ["seen=yes", ["is", "only"]],
    ["bad=%; seen=no", ["not", "unvetoed", "onlyNot"]],
    ["seen=%E0%A4; seen=yes", ["is", "only"]],
    ["", ["onlyNot"]],
  ])("cookie triggers for %j, and never guesses at localStorage", async (cookie, fired) => {
    const seen = (keys) => ({ type: "persisted", name: "seen", value: "yes", ...keys });
    const tags = [
      pixel("is", seen()),
      pixel("not", seen({ reverse: true })),
      pixel("unvetoed", INSTANTLY, { except: [seen()] }),
      pixel("only", seen({ storage: "cookie" })),
      pixel("onlyNot", seen({ storage: "cookie", reverse: true })),
    ];
    expect(await renderPage(tags, { headers: { cookie } })).toMatchObject({ fired, vary: ["Cookie"], faults: [] });
  });

  test.each([
    ["nothing", {}, undefined, []],
    ["the cookie", { Cookie: "choice=ad_storage" }, undefined, ["ad"]],
    ["a cookie that denies", { cookie: "choice=none" }, undefined, []],
    ["Global Privacy Control over all else", { "Sec-GPC": "1" }, { ad_storage: true }, []],
    ["the page's own grant", {}, { ad_storage: "granted" }, ["ad"]],
    ["the page's own denial over the cookie", { cookie: "choice=ad_storage" }, { ad_storage: false }, []],
  ])("consent from %s", async (_, headers, choices, fired) => {
    const manifest = {
      consent: { sources: [{ type: "cookie", name: "choice" }, "gpc"] },
      tags: [pixel("ad", PAGE_VIEW, { consent: ["ad_storage"] })],
    };
    const page = await renderPage(manifest, { headers, act: (ddm) => choices && ddm.consent(choices) });
    expect(page).toMatchObject({ fired, vary: ["Cookie", "Sec-GPC"], personal: _ !== "nothing" });
  });
});

describe("the server leaves to the browser", () => {
  test.each([
    ["a handler", { id: "t", triggers: [INSTANTLY], handler: () => expect.unreachable() }],
    ["a DOM event that has not happened", pixel("t", { type: "domEvent", name: "click", reverse: true })],
    ["localStorage", pixel("t", INSTANTLY, { show: "{{storage.id}}" })],
    ["the title", pixel("t", INSTANTLY, { show: "{{page.title}}" })],
    ["a count per visitor", pixel("t", INSTANTLY, { firingAmount: 1, per: "visitor" })],
    ["dedupe", pixel("t", INSTANTLY, { dedupe: "{{page.path}}" })],
    ["an idle tag", pixel("t", INSTANTLY, { run: "idle" })],
    ["a rule about the hash", pixel("t", INSTANTLY, { urls: [{ url: "#thanks", reverse: true }] })],
    ["the id of a page view", pixel("t", PAGE_VIEW, { show: "{{event.id}}" })],
    ["state that a browser tag writes", pixel("t", PAGE_VIEW, { show: "{{data.campaign.name}}" })],
    ["HTML for a selector", markup("t", "html", { html: "<p>a</p>", into: "#slot" })],
    ["HTML that would end the head", markup("t", "html", { html: "<img src=a>", into: "head" })],
    ["an unclosed comment", markup("t", "html", { html: "<p>a</p><!-- b" })],
    ["an unclosed script", markup("t", "html", { html: "<script>a()" })],
    ["an unclosed tag", markup("t", "html", { html: `<p title="a>b` })],
  ])("%s", async (_, tag) => {
    const sets = markup("sets", "set", { values: { campaign: { name: "spring" } } });
    expect(await renderPage([sets, tag])).toMatchObject({ fired: [], body: "", faults: [] });
  });

  test("a pixel with an address that it has written, and that tag's later firings", async () => {
    const act = (ddm) => [1, 1, 2].map((n) => ddm.trigger("e", { data: { n } }));
    expect(imagesOf(await renderPage([pixel("t", on("e"), { show: "{{event.data.n}}" })], { act }))).toEqual([
      "/hit/t?1",
    ]);
  });

  test("a cookie that a browser tag sets", async () => {
    const tags = [markup("sets", "cookie", { name: "v", value: 1 }), pixel("t", PAGE_VIEW, { show: "{{cookie.v}}" })];
    expect(await firedBy(tags)).toEqual([]);
  });

  test("what needs the host, when the request names none", async () => {
    const tags = [
      pixel("url", INSTANTLY, { show: "{{page.url}}" }),
      pixel("rule", INSTANTLY, { urls: [{ url: "//staging", reverse: true }] }),
      pixel("path", INSTANTLY, { show: "{{page.path}}" }),
    ];
    expect(await firedBy(tags, { url: "/p" })).toEqual(["path"]);
  });

  test("a page that is fetched ahead", async () => {
    expect(await firedBy([pixel("t", INSTANTLY)], { headers: { "sec-purpose": "prefetch;prerender" } })).toEqual([]);
  });
});

describe("markup", () => {
  test("carries the nonce, and the loader comes last", async () => {
    const { head, body } = await renderPage(
      [
        markup("script", "script", { url: "/lib.js?a=1&b=2", attributes: { "data-key": 'a"b' } }),
        markup("again", "script", { url: "/lib.js?a=1&b=2" }),
        markup("style", "style", { css: "p { color: red } /* </style> */" }),
        markup("ld", "jsonLd", { data: { name: "</script>" } }),
        markup("html", "html", {
          html: `<SCRIPT nonce=old>a("<script>")</SCRIPT><!-- <style> --><p title="<script>">`,
        }),
      ],
      { nonce: 'n"1', src: "/c.js" },
    );
    expect(elementsOf(head)).toMatchObject([
      { name: "script", nonce: 'n"1' },
      { name: "script", nonce: 'n"1', src: "/lib.js?a=1&b=2", async: "", "data-key": 'a"b' },
      { name: "style", nonce: 'n"1', text: "p { color: red } /* <\\/style> */" },
      { name: "script", type: "application/ld+json", text: '{"name":"\\u003c/script\\u003e"}' },
      { name: "script", nonce: 'n"1', src: "/c.js", async: "" },
    ]);
    expect(elementsOf(body)).toMatchObject([
      { name: "script", nonce: 'n"1', text: 'a("<script>")' },
      { name: "#comment" },
      { name: "p", title: "<script>" },
    ]);
  });

  test("a tag with one element in the head keeps its last", async () => {
    const tags = [markup("ld", "jsonLd", { data: "{{event.data}}" }, { triggers: [on("e")] })];
    const { head, fired } = await renderPage(tags, {
      act: (ddm) => [1, 2].map((n) => ddm.trigger("e", { data: { n } })),
    });
    expect([fired, elementsOf(head).flatMap(({ type, text }) => (type ? text : []))]).toEqual([
      ["ld", "ld"],
      ['{"n":2}'],
    ]);
  });
});

describe("a page is personal", () => {
  const NO_OPT_OUT = { type: "persisted", name: "out", storage: "cookie", reverse: true };

  test("not for cookies that nothing looked for", async () => {
    const manifest = {
      consent: { sources: [{ type: "cookie", name: "choice" }] },
      tags: [pixel("all", PAGE_VIEW), pixel("ad", PAGE_VIEW, { consent: ["ads"] })],
    };
    const page = await renderPage(manifest, { headers: { cookie: "session=1", referer: "https://a.test/" } });
    expect(page).toMatchObject({ fired: ["all"], personal: false, vary: ["Cookie"] });
  });

  test.each([
    ["not for tags alone", INSTANTLY, "{{page.path}}", undefined, false, []],
    ["for a cookie that only decides", { type: "persisted", name: "id" }, "", undefined, true, ["Cookie"]],
    ["for a tag that a cookie would have stopped", NO_OPT_OUT, "", undefined, true, ["Cookie"]],
    ["for a cookie's value", INSTANTLY, "{{cookie.id}}", undefined, true, ["Cookie"]],
    ["for the referrer", INSTANTLY, "{{page.referrer}}", undefined, true, ["Referer"]],
    ["for state", INSTANTLY, "", (ddm) => ddm.set("user.id", 7), true, []],
    ["for an event", INSTANTLY, "", (ddm) => ddm.trigger("e"), true, []],
    ["not for private state", INSTANTLY, "", (ddm) => ddm.set("crm.id", 7), false, []],
  ])("%s", async (_, trigger, show, act, personal, vary) => {
    const page = await renderPage([pixel("t", trigger, { show })], {
      act,
      headers: { cookie: "id=7" },
      private: ["crm"],
    });
    expect(page).toMatchObject({ fired: ["t"], personal, vary });
  });
});

test("a private path reaches server tags and never the page", async () => {
  const handler = vi.fn();
  const manifest = {
    private: ["user.email", "items.cost"],
    tags: [
      { id: "crm", runOn: "server", triggers: [on("buy")], handler, params: { to: "{{data.user.email}}" } },
      pixel("shows", on("buy"), { show: "{{data.user}}" }),
      pixel("showsItem", on("buy"), { show: "{{event.data.items.0}}" }),
    ],
  };
  const { head, body } = await renderPage(manifest, {
    act(ddm) {
      ddm.set("user", { id: "open1", email: "HIDDEN" });
      ddm.set("user.email.domain", "HIDDEN");
      ddm.push("items", { sku: "open2", cost: "HIDDEN" });
      ddm.set("items.0.cost", "HIDDEN");
      ddm.push("items", [Object.assign(new Error(), { cost: "HIDDEN" }), { toJSON: () => ({ cost: "HIDDEN" }) }]);
      const data = { user: { email: "HIDDEN" }, items: [{ sku: "open3", cost: "HIDDEN" }] };
      ddm.trigger("buy", { data, dd: { "user.email": "HIDDEN@", user: { tier: "open4" } } });
    },
  });
  expect(handler.mock.calls[0][0].params).toEqual({ to: "HIDDEN@" });
  expect((head + body).match(/HIDDEN|open\d/g).sort()).toEqual(["open1", "open2", "open3", "open4"]);
});

describe("a server tag", () => {
  const serverTag = (id, handler, keys) => ({ id, runOn: "server", triggers: [PAGE_VIEW], handler, ...keys });

  test("is awaited, with those after it, and its events fire markup", async () => {
    const looksUp = async ({ dataLayer }) => dataLayer.set("tier", await Promise.resolve("gold"));
    const raises = async ({ dataLayer }) => dataLayer.trigger(await Promise.resolve("known"));
    const page = await renderPage([
      serverTag("looksUp", looksUp),
      serverTag("raises", raises, { after: ["looksUp"] }),
      pixel("t", on("known"), { show: "{{data.tier}}" }),
    ]);
    expect([page.fired, imagesOf(page), page.personal]).toEqual([["looksUp", "raises", "t"], ["/hit/t?gold"], true]);
  });

  test("that throws, rejects or hangs is reported, the page renders, and no timer stays", async () => {
    fakeTime();
    const rendering = renderPage(
      [
        serverTag("throws", () => JSON.parse("")),
        serverTag("rejects", () => Promise.reject(Error("down"))),
        serverTag("hangs", () => new Promise(() => {})),
        serverTag("waits", () => {}, { after: ["hangs"] }),
        pixel("t", PAGE_VIEW),
        pixel("error", on("tag-manager:error"), { show: "{{event.data.message}}" }),
      ],
      { timeout: 50 },
    );
    await vi.advanceTimersByTimeAsync(50);
    const page = await rendering;
    expect(page.faults).toEqual([
      ["throws", expect.stringContaining("JSON")],
      ["rejects", "down"],
      ["hangs", "Timed out after 50 ms"],
    ]);
    expect([imagesOf(page), vi.getTimerCount()]).toEqual([["/hit/t?"], 0]);
  });

  test("gets its secret, which no write can carry to the page", async () => {
    vi.stubEnv("TEST_TOKEN", "s3<ret");
    const leaks = ({ dataLayer, params }) => dataLayer.set("auth", { header: `Bearer ${params.token}` });
    const page = await renderPage([
      serverTag("leaks", leaks, { params: { token: "{{secret.TEST_TOKEN}}" } }),
      serverTag("lacks", () => {}, { params: { token: "{{secret.TEST_MISSING}}" } }),
    ]);
    vi.unstubAllEnvs();
    expect([page.fired, page.head.includes("Bearer")]).toEqual([["leaks"], false]);
    expect(page.faults).toEqual([
      ["lacks", expect.stringContaining("Set the environment variable TEST_MISSING")],
      [undefined, expect.stringContaining('Kept set("auth") from the browser')],
    ]);
  });

  test.each([
    [{ triggers: [{ type: "click" }] }, "needs the page's DOM"],
    [{ dedupe: "{{data.id}}" }, "needs the browser's storage"],
    [{ after: ["other"] }, 'cannot wait for "other"'],
    [{ handler: undefined, template: "pixel", params: { url: "/a" } }, "is written by the server wherever"],
    [{ handler: undefined, template: "set", params: { values: { a: "{{secret.A}}" } } }, "would reach the browser"],
  ])("with %j is refused", (keys, message) => {
    expect(() => createContainer({ tags: [serverTag("t", () => {}, keys), pixel("other", INSTANTLY)] })).toThrow(
      message,
    );
  });

  test("has its writes handed over at the place where they took effect", async () => {
    const sets = (value) => (context) => context.dataLayer.set("tier", value);
    const tags = [serverTag("start", sets("first")), serverTag("event", sets("third"), { triggers: [on("second")] })];
    const { head } = await renderPage(tags, {
      act(ddm) {
        ddm.trigger("second");
        ddm.set("tier", "fourth");
      },
    });
    expect(head.match(/first|second|third|fourth/g)).toEqual(["first", "second", "third", "fourth"]);
  });

  test("runs once, however often the page is rendered", async () => {
    const handler = vi.fn();
    const page = createContainer({ tags: [serverTag("t", handler)] }).page({ url: "/" });
    expect(await page.render()).toBe(await page.render());
    expect(handler).toHaveBeenCalledOnce();
  });
});

test("1,000 interleaved renders each hold only their own values, and set no global", async () => {
  const globals = Object.keys(globalThis);
  const pause = (turns) => new Promise((done) => setTimeout(done, turns % 7));
  const looksUp = async ({ dataLayer, params }) => {
    await pause(params.n);
    dataLayer.trigger("known", { data: { crm: `visitor${params.n}x` } });
  };
  const container = createContainer({
    tags: [
      { id: "crm", runOn: "server", triggers: [PAGE_VIEW], handler: looksUp, params: { n: "{{data.n}}" } },
      pixel("t", on("known"), { show: "{{cookie.id}}&{{event.data.crm}}&{{page.path}}", firingAmount: 1 }),
    ],
  });
  const visit = async (_, n) => {
    const name = `visitor${n}x`;
    const page = container.page({
      url: `https://shop.test/${name}`,
      headers: { cookie: `id=${name}` },
      nonce: name,
      timeout: 60_000,
    });
    await pause(n * 3);
    page.dataLayer.set("n", n);
    const rendered = await page.render();
    expect(new Set((rendered.head + rendered.body).match(/visitor\d+x/g))).toEqual(new Set([name]));
    expect(imagesOf(rendered)).toEqual([`/hit/t?${name}&${name}&%2F${name}`]);
  };
  await Promise.all(Array.from({ length: 1000 }, visit));
  expect(Object.keys(globalThis)).toEqual(globals);
});

test("a call after render is reported", async () => {
  const onError = vi.fn();
  const page = createContainer({ tags: [] }, { onError }).page("https://shop.test/");
  await page.render();
  page.dataLayer.trigger("late");
  expect(onError.mock.calls[0][0].message).toContain("trigger() came after render()");
});

describe("a request", () => {
  const container = createContainer({ tags: [pixel("t", INSTANTLY, { show: "{{page.url}}&{{cookie.a}}" })] });
  const seenIn = async (request) => imagesOf(await container.page(request).render()).map(decodeURIComponent);

  test.each([
    ["Fetch", new Request("https://shop.test/p?q=1", { headers: { cookie: "a=1" } }), "https://shop.test/p?q=1&1"],
    [
      "a URL and Headers",
      { url: new URL("http://a.test/"), headers: new Headers({ cookie: 'a="1"' }) },
      "http://a.test/&1",
    ],
    ["Node", { method: "GET", socket: {}, url: "//p", headers: { host: "a.test:80" } }, "http://a.test//p&"],
    ["a path and a host", { url: "/p", headers: { Host: "a.test", cookie: ["b=2", "a=1"] } }, "https://a.test/p&1"],
  ])("from %s gives its address and cookies", async (_, request, seen) => {
    expect(await seenIn(request)).toEqual([`/hit/t?${seen}`]);
  });

  test.each([
    { url: "http://[bad" },
    { url: "/p", headers: { host: "a.test/other?" } },
    { url: undefined, headers: null },
  ])("with the malformed address of %j leaves its tags to the browser", async (request) => {
    expect(await seenIn(request)).toEqual([]);
  });

  test.each(["%", "=;;=", 'a="', 5, ["a=%zz"]])("with the cookie %j still renders", async (cookie) => {
    expect(await seenIn({ url: "https://a.test/%?%", headers: { cookie } })).toHaveLength(1);
  });
});

test("a HEAD request fires no tag, on either side", async () => {
  const handler = vi.fn();
  const container = createContainer({
    tags: [pixel("view", PAGE_VIEW), { id: "count", runOn: "server", triggers: [PAGE_VIEW], handler }],
  });
  const url = "https://shop.test/";
  const node = { method: "HEAD", socket: {}, url: "/", headers: { host: "shop.test" } };
  for (const request of [new Request(url, { method: "HEAD" }), node, { url, method: "head" }]) {
    expect((await container.page(request).render()).fired).toEqual([]);
  }
  expect(handler).not.toHaveBeenCalled();
  expect((await container.page(new Request(url)).render()).fired).toEqual(["view", "count"]);
});

test("a server leaves tags with a profile value, a cooldown or a slot to the browser", async () => {
  const tags = [
    pixel("plain", PAGE_VIEW),
    pixel("audience", [PAGE_VIEW, { type: "variable", name: "profile.orders", lt: 1 }]),
    pixel("visit", PAGE_VIEW, { show: "{{visit.number}}" }),
    pixel("cooldown", PAGE_VIEW, { cooldown: "1d" }),
    markup("slot", "html", { html: "<p>Hello</p>" }, { slot: "hero" }),
  ];
  const profile = { fields: { orders: { when: on("buy"), count: true } } };
  const page = await renderPage({ profile, slots: { hero: { selector: "#hero" } }, tags });
  expect(page).toMatchObject({ fired: ["plain"], faults: [] });
});
