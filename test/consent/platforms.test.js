import { describe, expect, test, vi } from "vitest";
import { CONSENT_SOURCES } from "../../src/definitions/index.ts";
import { copiesIn } from "../../src/engine/cookie-copies.ts";
import { PLATFORMS, STATES } from "../support/platforms.js";
import { imagesOf, pixel, renderPage } from "../support/server.js";
import { emptyPage, fakeTime, on, PAGE_VIEW, tag } from "../support/stage.js";

const ADS = { consent: ["ad_storage", "ad_user_data"] };
const STATS = { consent: ["analytics_storage"] };
const TAGS = [
  tag("view", PAGE_VIEW, STATS),
  tag("ad", on("e"), { ...ADS, show: "{{event.data.n}}" }),
  tag("stats", on("e"), { ...STATS, show: "{{event.data.n}}" }),
];

const typeOf = (name) => name.split(" ")[0];
const sourceOf = (name, purposes) => ({ type: typeOf(name), purposes: { ...PLATFORMS[name].purposes, ...purposes } });
const headerOf = (...jars) => jars.flatMap((jar) => Object.entries(jar).map((pair) => pair.join("="))).join("; ");

function cookiesFor(name, state) {
  const cookies = {};
  PLATFORMS[name].signals.cookie({ cookies }, STATES[state]);
  return cookies;
}

/** A page on which the platform shows the first state before or after the container starts. */
async function open(name, first, { signal = "all", order = "before", manifest, stale = {} } = {}) {
  fakeTime();
  const cookies = {};
  const host = { cookieCopies: (...args) => copiesIn(headerOf(stale, cookies), ...args) };
  const page = emptyPage({ cookies, host });
  const pause = () => vi.advanceTimersByTimeAsync(500);
  const give = (state) => {
    for (const [each, show] of Object.entries(PLATFORMS[name].signals)) {
      if (signal === "all" || signal === each) show(page, STATES[state]);
    }
  };
  if (order === "before") give(first);
  page.load({ consent: { sources: [sourceOf(name)] }, tags: TAGS, ...manifest }).render();
  if (order === "after") give(first);
  await pause();
  return {
    ...page,
    event: (n) => page.push({ event: "e", n }),
    async show(state) {
      give(state);
      await pause();
    },
  };
}

test("every platform among the sources is in the table", () => {
  const platforms = CONSENT_SOURCES.map(({ name }) => name).filter((name) => !/^(api|gtag|gpc|cookie)$/.test(name));
  expect([...new Set(Object.keys(PLATFORMS).map(typeOf))].sort()).toEqual(platforms.sort());
});

// An event that came before the container is the one signal that is lost.
const WAYS = Object.entries(PLATFORMS).flatMap(([name, { alone }]) =>
  ["all", ...alone].flatMap((signal) =>
    (signal === "event" ? ["after"] : ["before", "after"]).map((order) => [name, signal, order]),
  ),
);

describe.each(WAYS)("%s, by its signal %s, %s the container", (name, signal, order) => {
  const visit = (state, options) => open(name, state, { signal, order, ...options });
  const can = (state) => !PLATFORMS[name].cannot?.[signal]?.includes(state);

  test("holds a new visitor's landing page and events until the choice", async () => {
    const { event, show, fired, faults } = await visit("new");
    event(1);
    expect(fired()).toEqual([]);
    await show("partly");
    expect([fired(), faults]).toEqual([["view", "stats:1"], []]);
  });

  test("knows a returning visitor's choice", async () => {
    const { event, fired } = await visit("partly");
    event(1);
    expect(fired()).toEqual(["view", "stats:1"]);
  });

  if (can("refused")) {
    test("drops what was held at a refusal", async () => {
      const { event, show, fired } = await visit("new");
      event(1);
      await show("refused");
      event(2);
      await show("accepted");
      event(3);
      expect(fired()).toEqual(["ad:3", "stats:3"]);
    });
  }

  if (can("withdrawn")) {
    test("stops at a withdrawal, and replays nothing at the next grant", async () => {
      const { event, show, fired } = await visit("accepted");
      await show("partly");
      event(1);
      await show("accepted");
      event(2);
      expect(fired()).toEqual(["view", "stats:1", "ad:2", "stats:2"]);
    });
  }

  if (can("unasked")) {
    test("does not keep a visitor waiting whom no law asks, and lets the site deny", async () => {
      const { event, fired, window } = await visit("unasked");
      event(1);
      window._ddm.consent({ ad_storage: false });
      event(2);
      expect(fired()).toEqual(["view", "ad:1", "stats:1", "stats:2"]);
    });
  }

  test("takes the site's own categories", async () => {
    const sources = [sourceOf(name, { surveys: PLATFORMS[name].extra })];
    const tags = [...TAGS, tag("survey", PAGE_VIEW, { consent: ["surveys"] })];
    const { fired } = await visit("extraOnly", { manifest: { consent: { sources }, tags } });
    expect(fired()).toEqual(["survey"]);
  });
});

describe.each(Object.keys(PLATFORMS))("%s", (name) => {
  test("leaves a denial by the site's own code a denial", async () => {
    const { event, show, fired, window, gtag } = await open(name, "new", { order: "never" });
    event(1);
    window._ddm.consent({ analytics_storage: false });
    await show("accepted");
    gtag("consent", "update", { analytics_storage: "granted" });
    expect(fired()).toEqual(["ad:1"]);
  });

  test("outranks the page's own defaults where no law asks, and lets the visitor opt out", async () => {
    const { event, show, fired, gtag } = await open(name, "unasked");
    gtag("consent", "default", { ad_storage: "denied" });
    gtag("consent", "default", { ad_user_data: "denied", region: ["DE"] });
    event(1);
    await show("partly");
    event(2);
    expect(fired()).toEqual(["view", "ad:1", "stats:1", "stats:2"]);
  });

  test.each(["accepted", "unasked"])("never outranks Global Privacy Control for a visitor who is %s", async (state) => {
    fakeTime();
    const page = emptyPage({ host: { privacyControl: () => true } });
    page.load({ consent: { sources: [sourceOf(name), "gpc"] }, tags: TAGS }).render();
    page.push({ event: "e", n: 1 });
    for (const [signal, show] of Object.entries(PLATFORMS[name].signals)) {
      if (signal !== "cookie") show(page, STATES[state]);
    }
    await vi.advanceTimersByTimeAsync(500);
    expect(page.fired()).toEqual(["view", "stats:1"]);
  });

  test("leaves no timer when its manager is disposed of", () => {
    fakeTime();
    const manager = emptyPage().load({ consent: { sources: [typeOf(name)] }, tags: TAGS });
    manager.render();
    manager.dispose();
    expect(vi.getTimerCount()).toBe(0);
  });
});

const render = (name, cookie) =>
  renderPage(
    { consent: { sources: [typeOf(name)] }, tags: [pixel("ad", PAGE_VIEW, ADS), pixel("stats", PAGE_VIEW, STATS)] },
    { headers: { cookie } },
  );
const WITH_COOKIE = Object.keys(PLATFORMS).filter((name) => PLATFORMS[name].signals.cookie);

describe.each(WITH_COOKIE)("the cookie of %s", (name) => {
  test.each([
    ["new", []],
    ["refused", []],
    ["partly", ["/hit/stats?"]],
    ["accepted", ["/hit/ad?", "/hit/stats?"]],
  ])("tells a server of a visitor who is %s", async (state, images) => {
    const page = await render(name, headerOf(cookiesFor(name, state)));
    expect([imagesOf(page), page.vary, page.faults]).toEqual([images, ["Cookie"], []]);
    if (images.length) expect(page.personal).toBe(true);
    // The browser reads the cookie for itself, as it is by then.
    expect(page.head).not.toContain("analytics_storage");
  });

  test.each([
    ["accepted", "partly"],
    ["partly", "accepted"],
  ])("keeps the refusal when it comes twice, as %s and as %s", async (first, second) => {
    const stale = cookiesFor(name, first);
    expect((await render(name, headerOf(stale, cookiesFor(name, second)))).fired).toEqual(["stats"]);
    const { event, fired } = await open(name, second, { stale });
    event(1);
    expect(fired()).toEqual(["view", "stats:1"]);
  });

  test("is not outvoted by a copy from before the choice", async () => {
    const cookie = headerOf(cookiesFor(name, "new"), cookiesFor(name, "accepted"));
    expect((await render(name, cookie)).fired).toEqual(["ad", "stats"]);
  });

  test("tells of a withdrawal in another tab before the next event", async () => {
    const { event, fired, cookies } = await open(name, "accepted");
    Object.assign(cookies, cookiesFor(name, "partly"));
    event(1);
    expect(fired()).toEqual(["view", "stats:1"]);
  });

  test("withdraws all when it is erased", async () => {
    const { event, fired, cookies } = await open(name, "accepted", { signal: "cookie" });
    for (const key of Object.keys(cookies)) delete cookies[key];
    event(1);
    expect(fired()).toEqual(["view"]);
  });

  test.each(["", "%E0%A4%A", "null", "{", "[]", "7", "e30="])("grants nothing as %j", async (value) => {
    const broken = Object.keys(cookiesFor(name, "accepted")).map((key) => [key, value]);
    const page = await render(name, headerOf(Object.fromEntries(broken)));
    expect([page.fired, page.faults]).toEqual([[], []]);
  });
});

test.each(Object.keys(PLATFORMS).filter((name) => !WITH_COOKIE.includes(name)))(
  "a server leaves the tags under %s to the browser",
  async (name) => {
    const page = await render(name, "");
    expect([page.fired, page.faults]).toEqual([[], []]);
  },
);

describe("a platform's own habits", () => {
  test("a link cannot grant through the landing page in OneTrust's cookie", async () => {
    const fields = { landingPath: "https://shop.test/?a&interactionCount=1&groups=C0004:1&", groups: "C0004:0" };
    expect((await render("onetrust", `OptanonConsent=${new URLSearchParams(fields)}`)).fired).toEqual([]);
  });

  test("OneTrust's count of interactions is no choice", async () => {
    const { cookies, show, fired } = await open("onetrust", "new", { signal: "cookie" });
    cookies.OptanonConsent = cookies.OptanonConsent.replace("interactionCount=0", "interactionCount=1");
    await vi.advanceTimersByTimeAsync(500);
    await show("accepted");
    expect(fired()).toEqual(["view"]);
  });

  test("Cookiebot's `withdraw` counts before its cookie has changed", async () => {
    const { event, fired, window } = await open("cookiebot", "accepted");
    window.Cookiebot = { changed: true, hasResponse: false, consent: { statistics: false, marketing: false } };
    event(1);
    expect(fired()).toEqual(["view"]);
  });

  test("Complianz presumes nothing until it has looked up the region", async () => {
    const { show, fired, window } = await open("complianz", "new", { signal: "global" });
    window.complianz = { geoip: "1" };
    await show("unasked");
    expect(fired()).toEqual([]);
    window.wp_consent_type = "optout";
    await show("unasked");
    expect(fired()).toEqual(["view"]);
  });

  test("Shopify is asked once for its API", async () => {
    const { window } = await open("shopify", "new", { order: "never" });
    window.Shopify = { loadFeatures: vi.fn() };
    await vi.advanceTimersByTimeAsync(2000);
    expect(window.Shopify.loadFeatures.mock.calls.map(([[{ name }]]) => name)).toEqual(["consent-tracking-api"]);
  });

  test("a pushed choice outlasts a navigation that clears the state", async () => {
    const options = { signal: "push", manifest: { clearOnNavigation: true } };
    const { navigate, event, fired } = await open("didomi", "partly", options);
    navigate("/next");
    event(1);
    expect(fired()).toEqual(["view", "view", "stats:1"]);
  });

  test.each([
    [{ matomo: true, "google-analytics": false, facebook: true }, ["ad"]],
    [{ one: true, two: true }, ["ad", "stats"]],
    [{ one: true, two: false }, []],
  ])("the services %j let %j fire", async (services, expected) => {
    expect((await render("klaro", `klaro=${encodeURIComponent(JSON.stringify(services))}`)).fired).toEqual(expected);
  });
});
