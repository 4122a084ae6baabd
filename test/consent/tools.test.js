import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { diffSnapshots } from "../../src/authoring/diff/index.ts";
import { snapshotOf } from "../../src/authoring/diff/snapshot.ts";
import { CONSENT_SOURCES } from "../../src/definitions/index.ts";
import { problemsOf, tag } from "../support/checking.js";
import { ROOT } from "../support/project.js";
import { sharedSuite } from "../support/scenarios.js";

const PAGE_VIEW = [{ type: "pageView" }];

describe("a scenario", () => {
  const { fired, failure } = sharedSuite(
    {
      consent: {
        sources: CONSENT_SOURCES.map(({ name }) => name).filter((name) => name !== "cookie"),
        pageViewOnGrant: true,
      },
      tags: [
        { id: "view", triggers: PAGE_VIEW, consent: ["ad_storage"] },
        { id: "vendor", triggers: PAGE_VIEW, consent: ["ad_storage"], tcfVendor: 12 },
        { id: "bare", triggers: PAGE_VIEW, tcfVendor: 91 },
        { id: "own", triggers: PAGE_VIEW, template: "./own.js", tcfVendor: 12 },
      ],
    },
    { "own.js": 'export default { consent: ["surveys"], run() {} };' },
  );

  test("gives its own consent, whatever the sources", async () => {
    const steps = [{ open: "/", consent: { ad_storage: "denied" } }, { consent: { ad_storage: "granted" } }];
    expect(await fired(steps)).toEqual(["view", "vendor"]);
  });

  test("can give a platform's cookie, and a vendor's consent", async () => {
    const consent = { "ad_storage@12": "denied", "vendor@91": "granted" };
    expect(await fired([{ open: "/", cookies: { cmplz_marketing: "allow" }, consent }])).toEqual(["view", "bare"]);
  });

  test.each([
    ["vendor", "consent to `?ad_storage`? for TCF vendor 12 to be granted"],
    ["bare", "consent for TCF vendor 91 to be granted"],
    ["own", "consent to `?surveys`? for TCF vendor 12 to be granted"],
  ])("says which vendor keeps the tag %s from firing", async (id, words) => {
    const consent = { ad_storage: "granted", surveys: "granted", "ad_storage@12": "denied", "surveys@12": "denied" };
    expect(JSON.stringify(await failure([{ open: "/", consent, expect: [id] }]))).toMatch(RegExp(words));
  });
});

describe("check", () => {
  const problems = (consent, keys) => problemsOf({ consent, tags: [tag({ consent: ["ad_storage"], ...keys })] });

  test.each([
    [{ sources: ["cookiebot"] }, { consent: ["statistics"] }, undefined],
    [{ sources: ["cookiebot"] }, { consent: ["surveys"] }, /consent.0 warning: .*"surveys" has no declared source/],
    [{ sources: ["klaro"] }, { consent: ["surveys"] }, undefined],
    [{ sources: ["one trust"] }, {}, undefined],
    [{ sources: [{ type: "onetrust", purposes: { ad_storage: [] } }] }, {}, /purposes.ad_storage error/],
    [{ sources: ["gtag"] }, { tcfVendor: 12 }, /tags.0.tcfVendor error: .*Add "tcf"/],
    [{ sources: ["tcf"] }, { tcfVendor: 0 }, /tags.0.tcfVendor error/],
    [{ sources: ["gtag"], region: "{{cooky.geo}}" }, {}, /consent.region error/],
    [{ sources: ["gtag"], region: "{{var.geo}}" }, {}, /consent.region error/],
    [{ sources: ["gtag"], region: "{{secret.GEO}}" }, {}, /consent.region error/],
  ])("of %j and a tag with %j says %s", async (consent, keys, expected) => {
    expect(await problems(consent, keys)).toEqual(expected ? [expect.stringMatching(expected)] : []);
  });

  test("counts the region among the users of a variable", async () => {
    const variables = { geo: { type: "data", path: "geo" } };
    expect(await problemsOf({ variables, consent: { region: "var.geo" }, tags: [] })).toEqual([]);
  });

  test("finds nothing wrong with the manual's recipes", async () => {
    const manual = readFileSync(`${ROOT}/docs/consent.md`, "utf8");
    const recipes = [...manual.matchAll(/^```yaml\n(.*?)^```/gms)].map(([, text]) => parse(text));
    expect(recipes.length).toBeGreaterThan(5);
    for (const recipe of recipes) expect(await problemsOf(recipe)).toEqual([]);
  });
});

test("a diff tells of a vendor, and of the settings", () => {
  const before = { consent: { sources: ["tcf"] }, tags: [tag()] };
  const after = { consent: { sources: ["tcf"], pageViewOnGrant: true }, tags: [tag({ tcfVendor: 12 })] };
  const changes = diffSnapshots(...[before, after].map((manifest) => snapshotOf({ written: manifest, dir: "." })));
  expect(changes.flatMap(({ details }) => details)).toEqual([
    "Now needs consent for TCF vendor 12 (before: names no TCF vendor)",
    "consent.pageViewOnGrant is set to true",
  ]);
});
