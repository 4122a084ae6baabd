import { CmpApi as GppApi } from "@iabgpp/cmpapi";
import { CmpApi, CmpApiModel } from "@iabtechlabtcf/cmpapi";
import { GVL, PurposeRestriction, TCModel, TCString } from "@iabtechlabtcf/core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { emptyPage, fakeTime, INSTANTLY, on, PAGE_VIEW, tag } from "../support/stage.js";

/** A page in which the IAB's own libraries run. They put their functions on the global `window`. */
function iabPage(options) {
  fakeTime();
  const page = emptyPage({ ...options, host: { loadScript: async () => {}, createElement() {}, ...options?.host } });
  vi.stubGlobal("window", page.window);
  onTestFinished(() => vi.unstubAllGlobals());
  return page;
}

const IDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const INTERESTS = [7, 8, 9, 10];
const byId = (ids, fields) => Object.fromEntries(ids.map((id) => [id, { id, name: `${id}`, ...fields }]));
const LIST = {
  ...{ gvlSpecificationVersion: 3, vendorListVersion: 1, tcfPolicyVersion: 4, lastUpdated: "2026-01-01T00:00:00Z" },
  ...{ specialPurposes: {}, features: {}, specialFeatures: {}, stacks: {}, dataCategories: {} },
  purposes: byId(IDS),
  vendors: byId([12, 755, 800], {
    ...{ purposes: [1, 3, 4], legIntPurposes: INTERESTS, flexiblePurposes: INTERESTS },
    ...{ specialPurposes: [], features: [], specialFeatures: [] },
  }),
};
const ALL = { consents: IDS, interests: INTERESTS, vendors: [12, 755, 800], interested: [12, 755, 800] };

/** Starts a TCF platform, and gives the function that tells it a choice, or `null` where the GDPR does not apply. */
function startTcf() {
  CmpApiModel.reset();
  const api = new CmpApi(2, 1, true);
  return (choice, isShown = false) => {
    if (!choice) return api.update(null);
    const { consents, interests, vendors, interested, restrictions = [], ...fields } = { ...ALL, ...choice };
    const model = Object.assign(
      new TCModel(new GVL(LIST)),
      { cmpId: 2, cmpVersion: 1, isServiceSpecific: true },
      fields,
    );
    model.purposeConsents.set(consents);
    model.purposeLegitimateInterests.set(interests);
    model.vendorConsents.set(vendors);
    model.vendorLegitimateInterests.set(interested);
    for (const [vendor, purpose, type] of restrictions) {
      model.publisherRestrictions.add(vendor, new PurposeRestriction(purpose, type));
    }
    api.update(TCString.encode(model), isShown);
  };
}

/** Starts a GPP platform, and gives the function that sets the sections that apply, and their fields. */
function startGpp() {
  // The library asks the stub for the calls that it has queued.
  window.__gpp = () => [];
  const api = new GppApi(2, 1);
  api.setCmpStatus("loaded");
  return (applicable, sections = {}) => {
    api.setSignalStatus("not ready");
    api.setApplicableSections(applicable);
    for (const [section, fields] of Object.entries(sections)) {
      for (const [field, value] of Object.entries(fields)) api.setFieldValue(section, field, value);
    }
    api.setSignalStatus("ready");
  };
}

describe("the TCF's vendors", () => {
  const PURPOSES = ["ad_storage", "ad_user_data", "ad_personalization", "analytics_storage"];
  const [STORAGE, DATA, PERSONAL, STATS] = PURPOSES;
  const google = (keys) => tag("google", INSTANTLY, { template: "googleTag", params: { id: "G-1" }, ...keys });
  const commands = ({ window }, name) => window.dataLayer.filter((message) => message[0] === name);
  const toldGranted = (page) => {
    const told = Object.assign({}, ...commands(page, "consent").map((command) => command[2]));
    return PURPOSES.filter((purpose) => told[purpose] === "granted");
  };
  function open(choice, tags, sources = ["tcf"]) {
    const page = iabPage();
    const tell = startTcf();
    tell(choice);
    page.load({ consent: { sources }, tags }).render();
    return { ...page, tell };
  }

  test.each([
    ["all is accepted", {}, PURPOSES],
    ["Google is refused", { vendors: [12], interested: [12] }, []],
    ["Google has only its interest", { vendors: [12] }, []],
    ["measuring rests on legitimate interest", { consents: [1, 3, 4] }, PURPOSES],
    ["the visitor objects to that", { consents: [1, 3, 4], interests: [] }, [STORAGE, PERSONAL]],
    ["the visitor objects to Google's interest", { interested: [800] }, [STORAGE, PERSONAL, STATS]],
    [
      "the publisher asks for consent",
      { consents: [1, 3, 4], restrictions: [[755, 7, 1]] },
      [STORAGE, PERSONAL, STATS],
    ],
    ["the visitor gives that consent", { interests: [9], restrictions: [[755, 7, 1]] }, PURPOSES],
    ["the publisher forbids a purpose", { restrictions: [[755, 4, 0]] }, [STORAGE, DATA, STATS]],
    ["it forbids that to another vendor", { restrictions: [[12, 4, 0]] }, PURPOSES],
    [
      "Switzerland does not ask for storage",
      { consents: [], purposeOneTreatment: true, publisherCountryCode: "CH" },
      [STORAGE, DATA, STATS],
    ],
    ["Germany does not", { consents: [], purposeOneTreatment: true, publisherCountryCode: "DE" }, []],
    ["the GDPR does not apply", null, PURPOSES],
  ])("decide what Google is told where %s", (_, choice, expected) => {
    expect(toldGranted(open(choice, [google({ consent: [] })]))).toEqual(expected);
  });

  test("keep Google's templates from firing, and bind no tag that names none", () => {
    const page = open({ vendors: [12], interested: [] }, [google(), tag("own", INSTANTLY, { consent: [STATS] })]);
    expect([commands(page, "config").length, page.fired()]).toEqual([0, ["own"]]);
    page.tell({});
    expect(commands(page, "config").length).toBe(1);
    page.tell({ vendors: [12], interested: [] });
    expect(toldGranted(page)).toEqual([]);
  });

  test("bind a tag that names one, with purposes or without, and in a template of the team's own", () => {
    const ran = [];
    const template = { consent: [STORAGE], run: () => ran.push("own") };
    const tags = [
      tag("ad", on("e"), { consent: [STORAGE], tcfVendor: 12 }),
      tag("bare", on("e"), { tcfVendor: 12 }),
      tag("own", on("e"), { template, tcfVendor: 12 }),
      tag("other", on("e"), { consent: [STORAGE], tcfVendor: 800 }),
    ];
    const { push, tell, fired } = open({ vendors: [800], interested: [800] }, tags);
    push({ event: "e" });
    tell({});
    expect([fired(), ran]).toEqual([["other"], []]);
    push({ event: "e" });
    expect([fired(), ran]).toEqual([["ad", "bare", "other"], ["own"]]);
  });

  test("are waited for while a platform has not decided, whatever else grants", () => {
    const page = iabPage();
    const tell = startTcf();
    page.load({ consent: { sources: ["tcf", "gtag"] }, tags: [google()] }).render();
    page.gtag("consent", "update", { analytics_storage: "granted" });
    expect(commands(page, "config").length).toBe(0);
    tell({});
    expect(commands(page, "config").length).toBe(1);
  });

  test("are not waited for on a page with no platform", () => {
    const page = iabPage();
    page.load({ consent: { sources: ["tcf", "gtag"] }, tags: [google()] }).render();
    page.gtag("consent", "update", { analytics_storage: "granted" });
    expect(commands(page, "config").length).toBe(1);
  });

  test("cannot be named without the source", () => {
    expect(() => iabPage().load([tag("ad", INSTANTLY, { tcfVendor: 12 })])).toThrow(/tcfVendor.*Add "tcf"/);
  });
});

describe("the Global Privacy Platform", () => {
  const tags = [
    tag("ad", PAGE_VIEW, { consent: ["ad_storage"] }),
    tag("stats", PAGE_VIEW, { consent: ["analytics_storage"] }),
  ];
  const OUT = { usnat: { SaleOptOut: 1 } };

  test.each([
    [[7], { usnat: { SaleOptOut: 2, SharingOptOut: 2, TargetedAdvertisingOptOut: 2 } }, ["ad", "stats"]],
    [[7], OUT, ["stats"]],
    [[7], { usnat: { TargetedAdvertisingOptOut: 1 } }, ["stats"]],
    [[7], { usnat: { SaleOptOut: 2, Gpc: true } }, ["stats"]],
    [[8], { usca: { SharingOptOut: 1 } }, ["stats"]],
    [[27], { usri: { SaleOptOut: 1 } }, ["stats"]],
    [[6], { uspv1: { OptOutSale: "Y" } }, ["stats"]],
    [[8], { ...OUT, usca: { SaleOptOut: 2 } }, ["ad", "stats"]],
    [[-1], {}, ["ad", "stats"]],
    [[2], {}, []],
  ])("with the sections %j and %j lets %j fire", (applicable, sections, expected) => {
    const { load, fired } = iabPage();
    const tell = startGpp();
    load({ consent: { sources: ["gpp"] }, tags }).render();
    expect(fired()).toEqual([]);
    tell(applicable, sections);
    expect(fired()).toEqual(expected);
  });

  test("an opt-out outranks any grant, until the visitor takes it back", () => {
    const { load, fired, gtag, push } = iabPage();
    const tell = startGpp();
    tell([7], OUT);
    load({ consent: { sources: ["gpp"] }, tags: [tag("ad", on("e"), { consent: ["ad_storage"] })] }).render();
    gtag("consent", "update", { ad_storage: "granted" });
    push({ event: "e" });
    tell([7], { usnat: { SaleOptOut: 2 } });
    expect(fired()).toEqual([]);
    push({ event: "e" });
    expect(fired()).toEqual(["ad"]);
  });

  const ORDERS = [
    "container tcf gpp",
    "container gpp tcf",
    "tcf container gpp",
    "gpp container tcf",
    "tcf gpp container",
  ];
  describe.each([[["tcf", "gpp"]], [["gpp", "tcf"]]])("with the sources %j", (sources) => {
    test.each(ORDERS)("`gdprApplies: false` does not outrank an opt-out in the order %s", (order) => {
      const { load, fired } = iabPage();
      const start = {
        container: () => load({ consent: { sources }, tags }).render(),
        tcf: () => startTcf()(null),
        gpp: () => startGpp()([7], OUT),
      };
      for (const name of order.split(" ")) {
        start[name]();
        vi.advanceTimersByTime(500);
      }
      expect(fired()).toEqual(["stats"]);
    });

    test.each([
      ["a stub that never comes is waited for two seconds", () => {}, ["ad"]],
      ["a platform that is not ready is waited for", startGpp, []],
    ])("%s", (_, begin, expected) => {
      const { load, fired } = iabPage();
      startTcf()(null);
      begin();
      load({ consent: { sources }, tags }).render();
      expect(fired()).toEqual(["stats"]);
      vi.advanceTimersByTime(2000);
      expect(fired()).toEqual(expected);
    });
  });
});
