import { expect, test } from "vitest";
import {
  ALL_PAGES,
  CONSENT_INITIALIZATION,
  dataVariable,
  INITIALIZATION,
  imported,
  onEvent,
  parameterOf,
  rows,
  tag,
  trigger,
  variable,
  witness,
} from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";

const needs = (...purposes) => ({ consentSettings: { consentStatus: "NEEDED", consentType: parameterOf(purposes) } });

test("each kind of vendor tag keeps its settings", async () => {
  const floodlight = { advertiserId: "5", groupTag: "g", activityTag: "a" };
  const { tags, report } = await imported({
    tag: [
      [
        "Config",
        "gaawc",
        { measurementId: "G-1", sendPageView: false, fieldsToSet: rows({ a: "b" }, "name", "value") },
      ],
      [
        "Event",
        "gaawe",
        { measurementId: "Config", eventName: "go", eventParameters: rows({ c: "d" }, "name", "value") },
      ],
      [
        "Audience",
        "sp",
        {
          conversionId: "9",
          customParamsFormat: "USER_SPECIFIED",
          customParams: rows({ e: "f" }, "key", "value"),
          rdp: true,
        },
      ],
      [
        "Linker",
        "gclidw",
        {
          enableCrossDomain: true,
          linkerDomains: "a.example, b.example",
          enableCookieOverrides: false,
          cookiePrefix: "x",
        },
      ],
      ["Counter", "flc", { ...floodlight, ordinalType: "UNIQUE", ordinalUnique: "1", useImageTag: true }],
      ["Sale", "fls", { ...floodlight, countingMethod: "ITEM_SOLD", revenue: "3", quantity: "2" }],
      [
        "UET",
        "baut",
        {
          tagId: "4",
          eventType: "PAGE_LOAD",
          uetqName: "uetq",
          c_enableAutoSpaTracking: true,
          c_storeConvTrackCookies: true,
        },
      ],
      ["Revenue", "baut", { eventType: "VARIABLE_REVENUE", goalValue: "3", p_currency: "EUR" }],
      ["Hotel", "baut", { eventType: "hotel", customEventAction: "book", p_hct_total_price: "80" }],
      ["Insight", "bzi", { id: "6" }],
      ["Hotjar", "hjtc", { hotjar_site_id: "77" }],
    ].map((each) => tag(...each, [ALL_PAGES])),
  });
  const activity = { id: "5", group: "g", activity: "a", ecommerce: false };
  const linker = {
    domains: ["a.example", "b.example"],
    accept_incoming: true,
    decorate_forms: false,
    url_position: "query",
  };
  expect(
    Object.fromEntries(Object.values(tags).map(({ name, template, params }) => [name, [template, params]])),
  ).toEqual({
    Config: ["googleTag", { id: "G-1", config: { a: "b", send_page_view: false } }],
    Event: ["ga4Event", { id: "G-1", event: "go", data: { c: "d" } }],
    Audience: [
      "googleAdsRemarketing",
      { id: "9", ecommerce: false, data: { e: "f", restricted_data_processing: true } },
    ],
    Linker: ["conversionLinker", { linker }],
    Counter: ["floodlight", { ...activity, counting: "unique", data: { allow_custom_scripts: false } }],
    Sale: ["floodlight", { ...activity, counting: "items_sold", data: { value: "3", quantity: "2" } }],
    UET: ["microsoftUet", { id: "4", event: "page_view", ecommerce: false, options: { enableAutoSpaTracking: true } }],
    Revenue: ["microsoftUet", { event: "", ecommerce: false, data: { revenue_value: "3", currency: "EUR" } }],
    Hotel: ["microsoftUet", { event: "book", ecommerce: false, data: { hct_total_price: "80" } }],
    Insight: ["linkedIn", { id: "6" }],
    Hotjar: ["hotjar", { id: "77" }],
  });
  expect(report.counts).toEqual({ converted: 11, partial: 0, skipped: 0 });
});

test("tags start in Google's order: consent, initialization, priority, and each sequence", async () => {
  const urgent = (value) => ({ priority: { type: "INTEGER", value } });
  const sequence = { setupTag: [{ tagName: "setup" }], teardownTag: [{ tagName: "cleanup" }] };
  const { fired, push, page } = await importedSite({
    trigger: [onEvent("go"), trigger("DOM", "DOM_READY"), trigger("Loaded", "WINDOW_LOADED")],
    tag: [
      witness("loaded", ["Loaded"], urgent("99")),
      witness("dom", ["DOM"], urgent("50")),
      witness("last", [ALL_PAGES], urgent("-1")),
      witness("plain", [ALL_PAGES]),
      witness("first", [ALL_PAGES], urgent("10")),
      witness("init", [INITIALIZATION], urgent("5")),
      witness("consent", [CONSENT_INITIALIZATION]),
      witness("cleanup", []),
      witness("main", ["go"], { ...sequence, ...urgent("3") }),
      witness("setup", [], { tagFiringOption: "ONCE_PER_LOAD" }),
    ],
  });
  const all = () => page.evaluate(() => window.fired.flat());
  await expect.poll(all).toEqual(["consent", "init", "first", "plain", "last", "dom", "loaded"]);
  await fired();
  await push({ event: "go" });
  await expect.poll(all).toEqual(["setup", "main", "cleanup"]);
  await push({ event: "go" });
  await expect.poll(all).toEqual(["setup", "main", "cleanup", "main", "cleanup"]);
});

test("options carry over, and a tag that needed no consent is listed with advice", async () => {
  const schedule = { scheduleStartMs: "1798761600000", scheduleEndMs: "1798848000000" };
  const { tags, reports, manifest } = await imported({
    tag: [
      witness("Sale", [ALL_PAGES], {
        ...schedule,
        ...needs("ad_storage"),
        notes: "Ask the agency.\n{{first}}",
        tagFiringOption: "ONCE_PER_LOAD",
      }),
      tag("Old", "bzi", { id: "6" }, [ALL_PAGES], { paused: true }),
    ],
  });
  expect(tags.Sale).toMatchObject({
    from: "2027-01-01T00:00Z",
    until: "2027-01-02T00:00Z",
    firingAmount: 1,
    consent: ["ad_storage"],
    notes: "Ask the agency.\n{{first}}",
  });
  expect(tags.Old).toMatchObject({ paused: true, consent: [] });
  expect(reports.Old).toEqual({
    name: "Old",
    id: "old",
    status: "converted",
    reasons: [],
    paused: true,
    advisedConsent: ["ad_storage"],
  });
  expect(reports.Sale.advisedConsent).toBeUndefined();
  expect(manifest.consent).toBeUndefined();
});

test("Universal Analytics is skipped as discontinued, and an unknown type by its name", async () => {
  const types = ["ua", "cvt_GONE", "constructor"];
  const { report, manifest } = await imported({
    tag: types.map((type) => tag(type, type, {}, [CONSENT_INITIALIZATION])),
  });
  expect(report.tags.map(({ status, reasons }) => [status, ...reasons])).toEqual(
    ["discontinued", '"cvt_GONE"', '"constructor"'].map((word) => ["skipped", expect.stringContaining(word)]),
  );
  expect(report.warnings).toEqual([expect.stringContaining("may have set consent")]);
  expect(manifest.tags).toEqual([]);
});

const conversionWith = (settings) =>
  tag("It", "awct", { conversionId: "9", conversionLabel: "L", ...settings }, [ALL_PAGES]);
const htmlWith = (html) => tag("It", "html", { html }, [ALL_PAGES]);
const stops = (tagName) => ({ setupTag: [{ tagName, stopOnSetupFailure: true }] });

test.each([
  ["a setting that has no counterpart", [conversionWith({ novel: true })], "novel", false],
  ["a param from a variable that was lost", [conversionWith({ orderId: "{{Chat}}" })], "cvt_CHAT", false],
  ["an id from a variable that was lost", [conversionWith({ conversionId: "{{Chat}}" })], "cvt_CHAT", true],
  ["an undefined variable", [htmlWith("<p>{{mustache}}</p>")], "does not define", false],
  [
    "a script whose host a visitor chooses",
    [htmlWith('<script src="https://{{Host}}/x.js"></script>')],
    "choose the host",
    true,
  ],
  [
    "a needed setup tag that is skipped",
    [witness("It", [ALL_PAGES], stops("UA")), tag("UA", "ua", {}, [])],
    "skipped",
    true,
  ],
  ["a setup tag that is its own", [witness("It", [ALL_PAGES], stops("It"))], "each other", true],
  ["a leader that is skipped", [witness("It", []), tag("UA", "ua", {}, [ALL_PAGES], stops("It"))], '"UA"', true],
])("a tag with %s is partial", async (_, tags, reason, paused) => {
  const result = await imported({
    tag: tags,
    variable: [variable("Chat", "cvt_CHAT"), dataVariable("Host")],
  });
  expect(result.reports.It).toMatchObject({
    status: "partial",
    reasons: expect.arrayContaining([expect.stringContaining(reason)]),
  });
  expect(!!result.tags.It.paused).toBe(paused);
});
