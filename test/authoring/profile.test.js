import { describe, expect, test } from "vitest";
import { diffSnapshots } from "../../src/authoring/diff/index.ts";
import { asReleased, modulesIn } from "../../src/authoring/diff/snapshot.ts";
import { loadSuite } from "../../src/testing/index.ts";
import { checkFiles, problemsOf, tag } from "../support/checking.js";
import { filesShownIn } from "../support/manual.js";
import { project } from "../support/project.js";
import { on } from "../support/stage.js";

const when = on("buy");
const reader = tag({ params: { url: "https://t.example.com/p?n={{profile.n}}" } });
const banner = (slot) => tag({ slot, template: "html", params: { html: "<p>Hello</p>" } });
const consent = { sources: ["gtag"] };

describe("check", () => {
  test("counts what only a field uses as used", async () => {
    const fields = { n: { when: [{ use: "Buy" }, { type: "variable", name: "var.b" }], sum: "{{var.a}}" } };
    const variables = { a: { type: "data", path: "a" }, b: { type: "data", path: "b" } };
    const manifest = { consent, variables, triggers: { Buy: when }, profile: { fields }, tags: [reader] };
    expect(await problemsOf(manifest)).toEqual([]);
  });

  test.each([
    [{ when, sum: "{{var.none}}" }, /n\.sum error: there is no variable "none"/],
    [{ when, sum: "{{secret.KEY}}" }, /error: .*would reach the browser/],
    [{ when, sum: "event.data.value" }, /n\.sum warning: .*Write "\{\{event.data.value\}\}"/],
    [{ when }, /n error: this field keeps nothing/],
    [{ when, count: true, last: "a" }, /n\.last error: a field has one of/],
    [{ count: true }, /n\.when error: "when" is missing/],
    [{ when: { use: "None" }, count: true }, /n\.when\.use error: .*"None"/],
    [{ when: on("buy", { wehre: [] }), count: true }, /n\.when\.wehre error: unknown key/],
    [{ when: { type: "evnt" }, count: true }, /n\.when\.type error: .*"event"/],
    [{ when: { type: "click", selector: "a:contains(b)" }, count: true }, /n\.when\.selector warning/],
    [{ when: on("buy", { where: [{ variable: "page.path", equals: "cart" }] }), count: true }, /can never match/],
  ])("tells of the field %j once, and not of the tag that reads it", async (n, told) => {
    expect(await problemsOf({ consent, profile: { fields: { n } }, tags: [reader] })).toEqual([
      expect.stringMatching(told),
    ]);
  });

  test.each([
    [{ slots: { hero: { selector: "#a" } }, tags: [banner("herro")] }, /slot error: .*Did you mean "hero"/],
    [{ slots: { hero: { selector: "a:contains(b)" } }, tags: [banner("hero")] }, /hero\.selector warning/],
    [{ slots: { hero: {} }, tags: [banner("hero")] }, /hero\.selector error: "selector" is missing/],
    [{ slots: { hero: { selector: "#a" } }, tags: [] }, /no tag asks for the slot "hero"/],
    [{ slots: { hero: { selector: "#a" } }, tags: [tag({ slot: "hero" })] }, /not "pixel"/],
    [{ profile: { fields: { n: { when, count: true } } }, tags: [] }, /"personalization_storage" has no declared/],
    [{ tags: [reader] }, /the profile has no field "n"/],
  ])("finds one problem in %j", async (manifest, told) => {
    expect(await problemsOf(manifest)).toEqual([expect.stringMatching(told)]);
  });
});

describe("diff", () => {
  const detailsOf = (...manifests) =>
    diffSnapshots(...manifests.map((manifest) => ({ manifest, modules: {} }))).flatMap(({ details }) => details);
  const withField = (n, more) => ({ profile: { fields: { n } }, ...more });

  test("says what a field and a slot do, and when visitors' values start afresh", () => {
    const seen = { when, recent: "{{data.sku}}" };
    const afresh = `The profile field "n" starts afresh for every visitor`;
    expect(
      detailsOf({}, withField({ when, count: true, within: "30d" }, { slots: { a: { selector: "#a" } } })),
    ).toEqual([
      `The new profile field "n" counts each time the event "buy" happens, within the last 30d`,
      `The new slot "a" shows at most 1 of its tags in "#a"`,
    ]);
    expect(detailsOf(withField(seen), withField({ ...seen, keep: 3 }))).toEqual([
      expect.stringMatching(/now lists the latest 3 .*before: lists the latest 10/),
    ]);
    expect(detailsOf(withField(seen), withField({ ...seen, recent: "{{data.id}}" }))).toContain(afresh);
    const named = (Buy) => withField({ ...seen, when: { use: "Buy" } }, { triggers: { Buy } });
    expect(detailsOf(named(when), named(on("order")))).toContain(afresh);
    expect(detailsOf(named(when), named({ ...when, notes: "Ours" }))).not.toContain(afresh);
  });

  test("knows the modules of fields, and a release keeps none of their notes", () => {
    const manifest = withField({ when: { type: "./own.js" }, count: true, notes: "Private" });
    expect([...modulesIn(manifest)]).toEqual(["./own.js"]);
    expect(JSON.stringify(asReleased({ manifest }, "production"))).not.toContain("Private");
  });
});

test("the manual's audiences have no problem and pass their scenarios, and a scenario cannot give an unknown field", async () => {
  const files = filesShownIn("profile.md", "#");
  expect((await checkFiles(files)).told).toEqual([]);
  const suite = await loadSuite(project(files).path("audiences.yaml"));
  expect(suite.scenarios).toHaveLength(4);
  for (const { run } of suite.scenarios) await run();
  const html = `<div id="hero"></div>`;
  await suite.run({
    html,
    steps: [{ open: "/" }, { navigate: "/a", profile: { spent: 500 }, expect: ["welcome", "early-access"] }],
  });
  await expect(suite.run({ profile: { spend: 1 }, steps: [{ open: "/" }] })).rejects.toThrow(`Did you mean "spent"?`);
});
