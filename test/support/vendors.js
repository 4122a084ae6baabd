import { expect } from "vitest";
import { site } from "./browser.js";

/** Stand-ins for vendors' libraries. Each takes over its queue as the real one does, and lists all calls in `window.calls`. */
const LIBRARIES = {
  "www.googletagmanager.com/gtag/js": `
    const layer = window[new URL(document.currentScript.src).searchParams.get("l") ?? "dataLayer"];
    const hear = (message) => String(message) === "[object Arguments]" && note("gtag", ...message);
    const push = layer.push;
    layer.forEach(hear);
    layer.push = (...messages) => (messages.forEach(hear), push.apply(layer, messages));`,
  "www.googletagmanager.com/gtm.js": `note("gtm", dataLayer.map((message) => message.event ?? message[0]));`,
  "connect.facebook.net/en_US/fbevents.js": `
    fbq.callMethod = (...call) => note("fbq", ...call);
    for (const call of fbq.queue.splice(0)) fbq.callMethod(...call);`,
  "bat.bing.com/bat.js": `
    window.UET = function ({ q, ...options }) {
      note("uet", "new", options);
      this.push = (...call) => note("uet", ...call);
      for (let at = 0; at < q.length; at += 3) this.push(...q.slice(at, at + 3));
    };`,
  "snap.licdn.com/li.lms-analytics/insight.min.js": `
    const { q } = lintrk;
    note("lintrk", "load", _linkedin_data_partner_ids);
    window.lintrk = (...call) => note("lintrk", ...call);
    for (const call of q) lintrk(...call);`,
  "analytics.tiktok.com/i18n/pixel/events.js": `
    for (const queue of [ttq._i[new URL(document.currentScript.src).searchParams.get("sdkid")], ttq]) {
      queue.push = (call) => note("ttq", ...call);
      queue.splice(0).forEach((call) => queue.push(call));
    }`,
  "stats.example.com/matomo.js": `
    const queue = _paq;
    window._paq = { push: (call) => note("_paq", ...call) };
    queue.forEach((call) => _paq.push(call));`,
  "static.hotjar.com/c/hotjar-77.js": `
    const { q } = hj;
    note("hj", "load", _hjSettings);
    window.hj = (...call) => note("hj", ...call);
    for (const call of q) hj(...call);`,
  "browser.sentry-cdn.com/10.0.0/bundle.min.js": `
    let client;
    window.Sentry = {
      init: (options) => (note("Sentry", "init", { ...options }), (client = { getOptions: () => options })),
      captureException: (error) => note("Sentry", "capture", error.message ?? error),
      getClient: () => client,
    };`,
};

/**
 * Answers all hosts but loopback inside the browser, once `ready` settles. `requests` lists their addresses, and
 * `expectCalls(library, calls)` waits until those are exactly the calls that it has had since the last look.
 */
export async function standIns(page, { ready } = {}) {
  const requests = [];
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    async (route) => {
      const { host, pathname, href } = new URL(route.request().url());
      const note = "const note = (...call) => (window.calls ??= []).push(call);";
      requests.push(href);
      await ready;
      await route.fulfill({ contentType: "text/javascript", body: `{${note}${LIBRARIES[host + pathname] ?? ""}}` });
    },
  );
  const taken = {};
  const peek = async (name) => {
    const all = await page.evaluate(() => window.calls ?? []);
    return all.flatMap(([library, ...call]) => (library === name ? [call] : [])).slice(taken[name] ?? 0);
  };
  async function expectCalls(name, expected) {
    await expect.poll(() => peek(name)).toEqual(expected);
    taken[name] = (taken[name] ?? 0) + expected.length;
  }
  return { requests, expectCalls };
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

/** Opens a page whose vendors are stand-ins. `errors()` gives what the container has reported. */
export async function vendorSite(tags, { manifest, ready, path = "/", ...options } = {}) {
  const opened = await site({ manifest: { ...manifest, tags }, path: "", ...options });
  const { page, origin } = opened;
  const vendors = await standIns(page, { ready });
  await page.goto(origin + path, { waitUntil: "domcontentloaded" });
  return {
    ...opened,
    ...vendors,
    push: (message) => page.evaluate((pushed) => void dataLayer.push(pushed), message),
    consent: (choices) => page.evaluate((given) => _ddm.consent(given), choices),
    errors: () =>
      page.evaluate(() =>
        _ddm.events.filter(({ name }) => name === "tag-manager:error").map(({ data }) => data.message),
      ),
  };
}
