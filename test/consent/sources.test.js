import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { describe, expect, test, vi } from "vitest";
import { ROOT } from "../support/project.js";
import { pixel, renderPage } from "../support/server.js";
import { fakeTime, INSTANTLY, on, stage, state, tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const AD = tag("ad", on("e"), { consent: ["ad_storage"] });
const STATS = tag("stats", on("e"), { consent: ["analytics_storage"] });
const from = (sources, tags = [AD, STATS]) => ({ consent: { sources }, tags });

describe("a consent cookie", () => {
  const source = { type: "cookie", name: "choice" };

  test.each([
    ["ad_storage,analytics_storage", ["ad", "stats"]],
    ["analytics_storage", ["stats"]],
    ['["ad_storage"]', ["ad"]],
    ['{"ad_storage": true, "analytics_storage": false}', ["ad"]],
    ['{"ad_storage":"denied","analytics_storage":"granted"}', ["stats"]],
    ["ad_storage=0&analytics_storage=1", ["stats"]],
    ["no-ad_storage,analytics_storage_2", []],
    ["", []],
  ])("of %s lets %j fire", (choice, expected) => {
    const { ddm, fired } = stage(from([source]), { cookies: { choice } });
    ddm.trigger("e");
    expect(fired()).toEqual(expected);
  });

  test("can be read by patterns, and is undecided until it is there", () => {
    fakeTime();
    const purposes = { ad_storage: "C0004:1", analytics_storage: "C0002:1" };
    const { ddm, fired, cookies } = stage(from([{ ...source, purposes }]));
    ddm.trigger("e");
    cookies.choice = "groups=C0002:1,C0004:0";
    vi.advanceTimersByTime(1000);
    expect(fired()).toEqual(["stats"]);
  });

  test("withdraws before the very next event or write", () => {
    const tags = [AD, tag("user", state("user"), { consent: ["analytics_storage"] })];
    const { ddm, fired, cookies } = stage(from([source], tags), {
      cookies: { choice: "ad_storage,analytics_storage" },
    });
    cookies.choice = "ad_storage";
    ddm.set("user", 1);
    delete cookies.choice;
    ddm.trigger("e");
    expect(fired()).toEqual([]);
  });

  test.each([
    ["ad_storage,analytics_storage", "analytics_storage"],
    ["analytics_storage", "ad_storage,analytics_storage"],
  ])("that comes twice, as %s and as %s, grants only what both do", async (inner, outer) => {
    const before = `document.cookie = "choice=${inner}; path=/shop"; document.cookie = "choice=${outer}; path=/"; gtag("event", "e");`;
    await (await visit(from([source]), { path: "/shop/shoes", before })).fires("stats");
    const tags = [AD, STATS].map(({ id, consent }) => pixel(id, INSTANTLY, { consent }));
    const headers = { cookie: `choice=${inner}; choice=${outer}` };
    expect((await renderPage(from([source], tags), { headers })).fired).toEqual(["stats"]);
  });

  test("releases what was held when the page sets it", async () => {
    const { run, fires } = await visit(from([source]));
    await run("_ddm.trigger('e'); document.cookie = 'choice=' + encodeURIComponent('[\"ad_storage\"]')");
    await fires("ad");
  });
});

describe("Global Privacy Control", () => {
  test.each([
    [["gpc"], true, ["stats"]],
    [["gpc"], false, ["ad", "stats"]],
    [["api"], true, ["ad", "stats"]],
  ])("with the sources %j and the signal %s, a grant lets %j fire", async (sources, signal, expected) => {
    const { fires } = await visit(from(sources), {
      before: `navigator.globalPrivacyControl = ${signal};
        gtag("consent", "update", { ad_storage: "granted", analytics_storage: "granted" }); gtag("event", "e");`,
    });
    await fires(...expected);
  });
});

describe("vanilla-cookieconsent", () => {
  const routes = {
    "/cc.js": readFileSync(`${ROOT}/node_modules/vanilla-cookieconsent/dist/cookieconsent.umd.js`, "utf8"),
  };
  const html = '<script src="/cc.js"></script>';
  const banner = (revision) => `CookieConsent.run({ hideFromBots: false, revision: ${revision},
    categories: { necessary: { enabled: true, readOnly: true }, analytics: {}, marketing: {} },
    language: { default: "en", translations: { en: { consentModal: { acceptAllBtn: "Yes" }, preferencesModal: { sections: [] } } } } })`;

  test("grants, withdraws and is remembered, but not past a new revision", async () => {
    const { page, run, fires } = await visit(from(["cookieconsent"]), { html, routes });
    await run(`_ddm.trigger('e'); ${banner(1)}`);
    await fires();
    await page.click("text=Yes");
    await fires("ad", "stats");
    await run("CookieConsent.acceptCategory(['analytics']); _ddm.trigger('e')");
    await fires("stats");
    for (const [revision, ...ids] of [[1, "stats"], [2]]) {
      await page.reload();
      await run(`_ddm.trigger('e'); ${banner(revision)}`);
      await fires(...ids);
    }
  });

  test("in opt-out mode runs the enabled categories until the visitor says no", async () => {
    const { run, fires } = await visit(from(["cookieconsent"]), { html, routes });
    const optOut = banner(0)
      .replace("analytics: {}", "analytics: { enabled: true }")
      .replace("{", '{ mode: "opt-out",');
    await run(`_ddm.trigger('e'); ${optOut}`);
    await fires("stats");
    await run("CookieConsent.acceptCategory([]); _ddm.trigger('e')");
    await fires();
  });

  const choice = (categories, revision = 0) => JSON.stringify({ categories, revision });

  test.each([
    [{}, choice(["necessary", "marketing"]), ["ad"]],
    [{ purposes: { ad_storage: "targeting" } }, choice(["targeting", "analytics"]), ["ad", "stats"]],
    [{ revision: 2 }, choice(["marketing"], 2), ["ad"]],
    [{ revision: 2 }, choice(["marketing"], 1), []],
    [{}, "{broken", []],
    [{ optOut: ["analytics"] }, undefined, ["stats"]],
    [{ optOut: ["analytics"] }, choice(["necessary"]), []],
    [{ purposes: { ad_storage: "meta" } }, '{"categories":["ads"],"services":{"ads":["meta"]}}', ["ad"]],
    [{ purposes: { ad_storage: "meta" } }, '{"categories":["ads"],"services":{"ads":["bing"]}}', []],
  ])("with %j and no library yet, the cookie %s lets %j fire", (keys, cc_cookie, expected) => {
    const { ddm, fired, faults } = stage(from([{ type: "cookieconsent", ...keys }]), { cookies: { cc_cookie } });
    ddm.trigger("e");
    expect([fired(), faults]).toEqual([expected, []]);
  });

  test("a withdrawal in another tab holds in this one, with no timer", () => {
    fakeTime();
    const { ddm, fired, cookies } = stage(from(["cookieconsent"]), { cookies: { cc_cookie: choice(["marketing"]) } });
    cookies.cc_cookie = choice(["analytics"]);
    ddm.trigger("e");
    expect([fired(), vi.getTimerCount()]).toEqual([["stats"], 0]);
  });
});

describe("IAB TCF", async () => {
  const platform = `import { CmpApi } from "@iabtechlabtcf/cmpapi";
    import { GVL, TCModel, TCString } from "@iabtechlabtcf/core";
    const list = { gvlSpecificationVersion: 3, vendorListVersion: 1, tcfPolicyVersion: 4, lastUpdated: "2026-01-01T00:00:00Z",
      purposes: {}, specialPurposes: {}, features: {}, specialFeatures: {}, stacks: {}, dataCategories: {}, vendors: {} };
    let api;
    window.tell = (purposes, isShown = false) => {
      const model = Object.assign(new TCModel(new GVL(list)), { cmpId: 2, cmpVersion: 1, isServiceSpecific: true });
      for (const purpose of purposes ?? []) model.purposeConsents.set(purpose);
      api ??= new CmpApi(2, 1, true);
      api.update(purposes && TCString.encode(model), isShown);
    };`;
  const { outputFiles } = await build({ stdin: { contents: platform, resolveDir: ROOT }, bundle: true, write: false });
  const open = (before) =>
    visit(from(["tcf"], [AD, STATS, tag("personal", on("e"), { consent: ["ad_personalization"] })]), {
      html: '<script src="/tcf.js"></script>',
      routes: { "/tcf.js": outputFiles[0].text },
      before: `gtag("event", "e"); ${before}`,
    });

  test("a dialog that is shown decides nothing, and each later choice does", async () => {
    const { run, fires } = await open("tell([1, 3, 4, 8], true)");
    await fires();
    await run("tell([1, 3])");
    await fires("ad");
    await run("tell([1, 3], true); tell([3, 4]); _ddm.trigger('e')");
    await fires("personal");
  });

  test("a stored choice counts from the start", async () => {
    await (await open("tell([1, 8])")).fires("ad", "stats");
  });

  test("where the GDPR does not apply all is granted but the visitor's own denial, though the platform is late", async () => {
    const { run } = await open("gtag('consent', 'update', { ad_storage: 'denied' })");
    await run("tell(null)");
    await soon(() => run("fired.map(([id]) => id)")).toEqual(["stats", "personal"]);
  });

  test("the search for a platform that never comes ends", () => {
    fakeTime();
    const { fired } = stage(from(["tcf"], [tag("ad", INSTANTLY, { consent: ["ad_storage"] })]));
    vi.advanceTimersByTime(11_000);
    expect([fired(), vi.getTimerCount()]).toEqual([[], 0]);
  });
});
