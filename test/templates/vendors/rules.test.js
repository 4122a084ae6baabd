import { describe, expect, test } from "vitest";
import { TEMPLATES } from "../../../src/definitions/index.ts";
import { ALL, GRANT_ALL, vendorPage, vendorTag } from "../../support/vendors.js";

const USER = "{{data.user}}";
const ADS = { id: "AW-9" };
const SALE = { id: "DC-5", group: "shop", activity: "order", counting: "transactions" };

/**
 * Each template, with a tag for page views and one for the event `buy`.
 * - `user` holds the params that name the visitor, where the template has any.
 * - `view` is what the vendor calls the first tag's hit, and `null` if it has none for a page view.
 * - `readsAddress`: the library has no way to be told a page, so a held firing tells the present one.
 */
const ROWS = [
  {
    template: "googleTag",
    params: { id: "G-1" },
    user: { config: { user_id: USER } },
    buy: ["ga4Event", { id: "G-1" }],
  },
  { template: "ga4Event", params: { id: "G-1" }, user: { data: { user_id: USER } } },
  { template: "googleAdsRemarketing", params: ADS, user: { data: { user_id: USER } } },
  {
    template: "googleAdsConversion",
    params: { ...ADS, label: "L" },
    user: { userData: { email: USER } },
    view: "conversion",
  },
  { template: "googleAdsUserData", params: ADS, user: { userData: { email: USER } }, view: "form_submit" },
  { template: "floodlight", params: SALE, user: { userData: { email: USER } }, view: "purchase" },
  { template: "metaPixel", params: { pixelId: 11 }, user: { userData: { em: USER } }, readsAddress: true },
  { template: "microsoftUet", params: { id: 5 }, user: { data: { pid: { em: USER } } } },
  { template: "tikTok", params: { pixelId: "P" }, user: { userData: { email: USER } }, readsAddress: true },
  { template: "linkedIn", params: { id: 5 }, buy: ["linkedIn", { id: 5, conversionId: 8 }], readsAddress: true },
  { template: "piano", params: { url: "/hit", site: 1 }, user: { persistent: { user_id: USER } }, hasNoLibrary: true },
  {
    template: "matomo",
    params: { url: "https://stats.example.com/matomo.php", site: 1 },
    user: { commands: [["setUserId", USER]] },
  },
  {
    template: "hotjar",
    params: { id: 77 },
    user: { userId: USER },
    buy: ["hotjar", { id: 77, event: "buy" }],
    view: null,
  },
  {
    template: "sentry",
    params: { dsn: "https://k@o1.ingest.sentry.io/1" },
    user: { options: { initialScope: { user: { id: USER } } } },
    view: null,
  },
  {
    template: "gtm",
    params: { id: "GTM-A1" },
    view: null,
    more: { consent: ["analytics_storage"] },
    sendsNoEvent: true,
  },
];

test("the table has every vendor template that sends anything", () => {
  const all = TEMPLATES.filter(({ group }) => group === "Vendors").map(({ name }) => name);
  expect(all.filter((name) => !ROWS.some(({ template }) => template === name))).toEqual([
    "conversionLinker",
    "googleAdsCalls",
  ]);
});

describe.each(ROWS)("$template", ({ template, params, user, view = "view", buy = [template, params], ...row }) => {
  async function open({ urls, ...options } = {}) {
    const more = { urls, ...row.more };
    const tags = [
      vendorTag(template, { ...params, ...user }, "", more),
      vendorTag(buy[0], { ...buy[1], ...(buy[0] === template && user) }, "buy", more),
    ];
    const opened = await vendorPage(tags, { before: GRANT_ALL, ...options });
    const { page, origin, push, received } = opened;
    let errors = 0;
    return {
      ...opened,
      /** Does all that a tag or a library could report. */
      async act() {
        await push({ event: "buy" });
        await page.evaluate((message) => {
          document.body.click();
          reportError(Error(message));
        }, `error ${errors++}`);
      },
      views: async () =>
        (await received()).filter(({ name }) => name === view).map(({ url }) => url.replace(origin, "")),
      stored: () => page.evaluate(() => document.cookie + Object.keys(localStorage)),
    };
  }

  test("sends one page view for each page view, and loads its library once", async () => {
    const { go, views, rest, requests, errors } = await open();
    await rest();
    await go("/b");
    await go("/c");
    expect(await views()).toEqual(view ? ["/", "/b", "/c"] : []);
    expect(requests).toHaveLength(row.hasNoLibrary ? 0 : 1);
    expect(await errors()).toEqual([]);
  });

  if (view) {
    test(
      row.readsAddress ? "sends a held firing from the present page" : "tells a held firing's own page",
      async () => {
        const { go, consent, views } = await open({ before: "", path: "/land" });
        await go("/cart");
        await consent(ALL(true));
        // TikTok's library counts an address once.
        const present = template === "tikTok" ? ["/cart"] : ["/cart", "/cart"];
        expect(await views()).toEqual(row.readsAddress ? present : ["/land", "/cart"]);
      },
    );
  }

  if (!row.sendsNoEvent) {
    const urls = [{ path: "/account", reverse: true }];

    test("sends nothing outside its URL rules, and goes on inside them", async () => {
      const { go, act, received } = await open({ urls });
      await received();
      await go("/account");
      await act();
      expect(await received()).toEqual([]);
      await go("/back");
      await act();
      const hits = await received();
      expect(hits).not.toEqual([]);
      expect(hits.filter(({ url }) => !url.endsWith("/back"))).toEqual([]);
    });

    test.each(["consent", "library"])("tells no page outside its rules when the %s comes there", async (late) => {
      const options = late === "consent" ? { before: "" } : { isLate: true };
      const { go, consent, arrive, received } = await open({ urls, ...options });
      await go("/account");
      await consent(ALL(true));
      await arrive();
      expect((await received()).filter(({ url }) => url.endsWith("/account"))).toEqual([]);
    });

    test("sends nothing after a withdrawal, replays nothing at the next grant, and then goes on", async () => {
      const { go, act, consent, received } = await open();
      await received();
      await consent(ALL(false));
      await go("/private");
      await act();
      await go("/public");
      expect(await received()).toEqual([]);
      await consent(ALL(true));
      expect(await received()).toEqual([]);
      await act();
      expect(await received()).not.toEqual([]);
    });
  }

  if (!row.hasNoLibrary) {
    test("sends and stores nothing when its library comes after a withdrawal", async () => {
      const { go, act, consent, arrive, received, stored, errors } = await open({ isLate: true });
      await act();
      await consent(ALL(false));
      await arrive();
      expect([await received(), await stored()]).toEqual([[], ""]);
      await consent(ALL(true));
      expect(await received()).toEqual([]);
      await go("/later");
      await act();
      const hits = await received();
      expect(hits).not.toEqual([]);
      expect(hits.filter(({ url }) => url && !url.endsWith("/later"))).toEqual([]);
      expect(await errors()).toEqual([]);
    });
  }

  if (user) {
    // Sentry gives the errors that it was handed to the user of its start.
    const whens = template === "sentry" ? ["before"] : ["before", "after"];
    test.each(whens)("follows a change of user and a sign-out, when its library comes %s them", async (when) => {
      const { go, push, page, rest, arrive, received } = await open({ isLate: when === "after" });
      await rest();
      for (const name of ["ann", "bob", null]) {
        await push({ user: name });
        await go(`/${name}`);
        await push({ event: "buy" });
        await page.evaluate(() => reportError(Error(`buy at ${location.pathname}`)));
      }
      await arrive();
      const events = (await received()).filter(({ name }) => !/^(view|start)$/.test(name));
      // A conversion tag reports each page view too.
      const each = view && view !== "view" ? events.slice(1).filter((_, index) => index % 2) : events;
      expect(each.map((hit) => hit.user ?? "nobody")).toEqual(["ann", "bob", "nobody"]);
    });
  }
});
