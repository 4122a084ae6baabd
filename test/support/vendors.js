import { buildSync } from "esbuild";
import { afterAll, expect } from "vitest";
import { browser, serve, site } from "./browser.js";
import { ROOT } from "./project.js";
import { hearRequests, LIBRARIES } from "./vendor-libraries.js";

const SENTRY_NAMES = "init, captureException, getClient, getCurrentScope, getIsolationScope";
const bundles = {};

/** A module as a script that sets one global. */
function scriptOf(globalName, names, module) {
  const stdin = { contents: `export { ${names} } from "${module}";`, resolveDir: ROOT };
  bundles[globalName] ??= buildSync({ stdin, globalName, bundle: true, write: false }).outputFiles[0].text;
  return bundles[globalName];
}

function libraryAt({ host, pathname }) {
  if (host === "browser.sentry-cdn.com") return scriptOf("Sentry", SENTRY_NAMES, "@sentry/browser");
  const library = LIBRARIES[host + pathname];
  return library ? `(${library})({ send: (hit) => received.push(hit), note: (...call) => calls.push(call) })` : "";
}

/**
 * Answers all hosts but loopback inside the browser: with a stand-in, or with Sentry's real library.
 * - `requests` lists their addresses. With `isLate` they wait for `arrive()`.
 * - `received()` takes what the vendors have been sent since its last call, once the page has come to rest.
 * - `expectCalls(library, calls)` waits until those are exactly the calls that it has had since the last look.
 */
async function standIns(page, { isLate } = {}) {
  const requests = [];
  let arrive;
  let isHeld = isLate;
  const arrival = new Promise((resolve) => {
    arrive = resolve;
  });
  const answers = [];
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => {
      const address = new URL(route.request().url());
      const body = `${libraryAt(address)};(window.ran ??= []).push(document.currentScript.src)`;
      const headers = { "content-type": "text/javascript", "access-control-allow-origin": "*" };
      requests.push(address.href);
      answers.push((isHeld ? arrival : Promise.resolve()).then(() => route.fulfill({ headers, body })).catch(() => {}));
    },
  );

  /** Timers run in order, so one that is longer than any of the templates' and the stand-ins' comes after them all. */
  const timersRun = () => page.evaluate(() => new Promise((done) => setTimeout(done, 120)));
  async function rest() {
    await timersRun();
    if (isHeld) return;
    await Promise.all(answers);
    const isLoading = () => [...document.head.querySelectorAll("script")].some(({ src }) => !window.ran?.includes(src));
    await expect.poll(() => page.evaluate(isLoading)).toBe(false);
    await timersRun();
  }

  const taken = {};
  const peek = async (name) => {
    const all = await page.evaluate(() => calls);
    return all.flatMap(([library, ...call]) => (library === name ? [call] : [])).slice(taken[name] ?? 0);
  };
  return {
    requests,
    rest,
    async arrive() {
      isHeld = false;
      arrive();
      await rest();
    },
    async received() {
      await rest();
      return page.evaluate(() => received.splice(0));
    },
    async expectCalls(name, expected) {
      await expect.poll(() => peek(name)).toEqual(expected);
      taken[name] = (taken[name] ?? 0) + expected.length;
    },
  };
}

export const GRANT_ALL = `gtag("consent", "update", { ad_storage: "granted", analytics_storage: "granted", ad_personalization: "granted" });`;

export const ORDER = {
  transaction_id: "T1",
  value: 25,
  currency: "EUR",
  items: [{ item_id: "A", item_name: "Apple", price: 12.5, quantity: 2 }],
};

/** A tag of a template, for each page view or for an event. */
export const vendorTag = (template, params, event, more) => ({
  id: `${template} ${event}`,
  triggers: [event ? { type: "event", name: event } : { type: "pageView" }],
  template,
  params,
  ...more,
});

let reused;
afterAll(() => {
  reused = undefined;
});

/** One page for a test file, since a new one takes longer than most tests. Each test has an origin of its own. */
async function reusedPage() {
  if (!reused) {
    reused = await (await browser()).newPage();
    await reused.addInitScript(hearRequests);
  }
  await reused.unrouteAll();
  await reused.context().clearCookies();
  return reused;
}

async function containerSite(options) {
  const opened = await site(options);
  await opened.page.addInitScript(hearRequests);
  return opened;
}

/** The same on the library, which takes no build. */
async function librarySite({ manifest, before = "" }) {
  const start = `new Tagwright.TagManager(${JSON.stringify({ id: 1, ...manifest })}).render();`;
  const origin = await serve(({ url }, response) => {
    if (url === "/library.js") return response.end(scriptOf("Tagwright", "TagManager", "./src/index.ts"));
    response
      .writeHead(200, { "content-type": "text/html", "cache-control": "no-store" })
      .end(`<!doctype html><meta charset="utf-8"><title>Test</title><body>
      <script>window.dataLayer = []; function gtag() { dataLayer.push(arguments); } ${before}</script>
      <script src="/library.js"></script><script>${start}</script>`);
  });
  return { page: await reusedPage(), origin };
}

async function openWith(open, tags, { manifest, isLate, path = "/", referer, ...options } = {}) {
  const opened = await open({ manifest: { ...manifest, tags }, path: "", ...options });
  const { page, origin } = opened;
  const vendors = await standIns(page, { isLate });
  await page.goto(origin + path, { waitUntil: "domcontentloaded", referer });
  return {
    ...opened,
    ...vendors,
    push: (message) => page.evaluate((pushed) => void dataLayer.push(pushed), message),
    consent: (choices) => page.evaluate((given) => _ddm.consent(given), choices),
    /** Goes to a route, whose title is its address. */
    go: (to) =>
      page.evaluate((route) => {
        history.pushState({}, "", route);
        document.title = route;
        return new Promise((done) => setTimeout(done));
      }, to),
    errors: () =>
      page.evaluate(() =>
        _ddm.events.filter(({ name }) => name === "tag-manager:error").map(({ data }) => data.message),
      ),
  };
}

/** Opens a page with a built container, whose vendors are stand-ins. `errors()` gives what it has reported. */
export const vendorSite = (tags, options) => openWith(containerSite, tags, options);

/** The same with the library. */
export const vendorPage = (tags, options) => openWith(librarySite, tags, options);

export const ALL = (granted) => ({ ad_storage: granted, analytics_storage: granted, ad_personalization: granted });
