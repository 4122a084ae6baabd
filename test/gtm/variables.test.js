import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ALL_PAGES, dataVariable, imported, onEvent, tag, variable, witness } from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";
import { script, VALUES, VALUES_PAGE } from "../support/gtm-values.js";

const seen = (name, elementId, more) => variable(name, "vis", { selectorType: "ID", elementId, ...more });

const CASES = [
  ...VALUES,
  [variable("Stored", "k", { name: "note" }), "a%20b"],
  [variable("Decoded", "k", { name: "note", decodeCookie: true }), "a b"],
  [script("Cookie's name", "function() { return 'note'; }"), "note"],
  [variable("Decoded, by a variable", "k", { name: "{{Cookie's name}}", decodeCookie: true }), "a b"],
  [variable("Never set", "uv"), undefined],
  [seen("In view", "h", { outputMethod: "BOOLEAN", onScreenRatio: "100" }), true],
  [seen("Partly in view", "edge", { outputMethod: "PERCENT" }), 25],
  [seen("Not enough in view", "edge", { outputMethod: "BOOLEAN", onScreenRatio: "50" }), false],
  [seen("Transparent", "faded", { outputMethod: "PERCENT" }), 0],
  [seen("Absent", "gone", { outputMethod: "BOOLEAN" }), null],
  [variable("Found", "awec", { mode: "AUTO" }), { email: "ada@example.org" }],
  [
    variable("Kept out", "awec", { mode: "AUTO", enableElementBlocking: true, disabledElements: [{ column1: "p" }] }),
    {},
  ],
  [
    variable("Settings", "gtes", { eventSettingsTable: [{ parameter: "{{Item}}", parameterValue: "{{Total}}" }] }),
    { B: 20 },
  ],
  [script("Inside", "function() { return window.google_tag_manager[{{Container ID}}].dataLayer.get('yes'); }"), true],
  [script("In a comment", "function() { return 1; // {{Gone}}\n}"), 1],
];

test("each kind of variable has the value that it had", async () => {
  const { act, html, ...options } = VALUES_PAGE;
  const placeholders = CASES.map(([{ name }]) => `{{${name}}}`);
  const { fired, page } = await importedSite(
    {
      variable: CASES.map(([definition]) => definition),
      trigger: [onEvent("go")],
      tag: [witness("It", ["go"], {}, placeholders)],
    },
    {
      ...options,
      html: `${html}<div id="edge" style="position: fixed; top: -75px; width: 10px; height: 100px"></div>
        <div style="opacity: 0"><div id="faded">Faded</div></div>`,
    },
  );
  await page.evaluate(`{ ${act} }; undefined`);
  const [[, ...values]] = await fired();
  expect(CASES.map(([{ name }], index) => [name, values[index]])).toEqual(
    CASES.map(([{ name }, value]) => [name, value]),
  );
  expect(page.uncaught).toEqual([]);
});

test("a variable and a tag keep their folder, and unused settings for Universal Analytics are left out", async () => {
  const { folder } = await imported({
    folder: [{ folderId: "5", name: "Shop" }],
    variable: [
      variable("Id", "c", { value: "7" }, { parentFolderId: "5" }),
      variable("UA", "gas", {}, { parentFolderId: "5" }),
      dataVariable("Loose"),
    ],
    tag: [tag("Hotjar", "hjtc", { hotjar_site_id: "{{Id}}" }, [ALL_PAGES], { parentFolderId: "5" })],
  });
  const { variables, tags } = parse(folder.read("out/folders/shop.yaml"));
  expect(variables).toEqual({ Id: { type: "constant", value: "7", folder: "Shop" } });
  expect(tags).toMatchObject([{ id: "hotjar", folder: "Shop" }]);
});

test("a variable that cannot come along keeps its place, with the reason", async () => {
  const cases = [
    [script("With", "function() { with (document) return title; }"), "cannot be a module"],
    [script("Two", "function() {}, function() {}"), "not one function"],
    [script("Called", "(function() { return 1; })()"), "not one function"],
    [script("This", "function() { return (function() { return this.name; })(); }"), '"this"'],
    [script("Block", "function() { if (1) { function f() {} } return f(); }"), "outside the block"],
    [script("Pattern", "function() { return /a{{Loop}}/; }"), "regular expression"],
    [variable("Loop", "smm", { input: "{{Loop}}" }), "refers to itself"],
    [variable("Seen", "novel"), '"novel"'],
  ];
  const { report, manifest } = await imported({ variable: cases.map(([definition]) => definition) });
  expect(report.variables).toEqual(
    cases.map(([{ name }, reason]) => ({ name, reason: expect.stringContaining(reason) })),
  );
  expect(manifest.variables.Seen.notes).toContain("Not imported");
});

test("constants that double at each step are cut off, and the rest is imported", async () => {
  const doubling = Array.from({ length: 40 }, (_, step) =>
    variable(`c${step}`, "c", { value: step ? `{{c${step - 1}}}{{c${step - 1}}}` : "x" }),
  );
  const { report } = await imported({ variable: doubling, tag: [witness("It", [ALL_PAGES])] });
  expect(report.variables[0]).toEqual({ name: "c12", reason: expect.stringContaining("add up to more than") });
  expect(report.counts.converted).toBe(1);
});

test("an undefined variable is a warning", async () => {
  const { report } = await imported({
    tag: [witness("It", [ALL_PAGES], { notes: "{{Note}}" }, ['"{{Gone}}"']), tag("Old", "ua", { id: "{{Lost}}" }, [])],
  });
  expect(report.warnings).toEqual(
    ["Gone", "Lost"].map((name) => `{{${name}}} is used, and the export does not define it.`),
  );
});

test("none of the export's code runs, and no name leads out of the folder", async () => {
  const code = "function() { globalThis.importRan = true; }";
  const { folder, manifest } = await imported({
    variable: [
      script("../../up", code),
      script("UP", code),
      script("__proto__", code),
      script("Breaks out", `${code}]; globalThis.importRan = true; [0`),
    ],
  });
  expect(globalThis.importRan).toBeUndefined();
  const modules = Object.values(manifest.variables).flatMap(({ module }) => module ?? []);
  expect(modules.toSorted()).toEqual(["./variables/proto.js", "./variables/up-2.js", "./variables/up.js"]);
  for (const module of modules) expect(existsSync(folder.path(`out/${module}`))).toBe(true);
});

test("an auto-event type may be named as the form labels it, such as ELEMENT_URL", async () => {
  const types = ["URL", "ID", "TEXT", "CLASSES"];
  const withPrefix = async (prefix) => {
    const { manifest, report } = await imported({
      variable: types.map((type) => variable(type, "aev", { varType: prefix + type })),
      tag: [tag("Reads", "img", { url: `/p?${types.map((type) => `{{${type}}}`).join("&")}` }, [ALL_PAGES])],
    });
    expect(report.variables).toEqual([]);
    return manifest;
  };
  expect(await withPrefix("ELEMENT_")).toEqual(await withPrefix(""));
});

test("what google_tag_manager's dataLayer.set writes is read by version 2 only", async () => {
  const inVersion = (version) => variable(`V${version}`, "v", { name: "tier", dataLayerVersion: version });
  const html = `<script>window.fired = [...(window.fired ?? []), [{{V1}}, {{V2}}]];
    google_tag_manager["GTM-TEST"].dataLayer.set("tier", "set");</script>`;
  const { fired, push } = await importedSite({
    variable: [inVersion("1"), inVersion("2")],
    trigger: [onEvent("go")],
    tag: [tag("Reads", "html", { html }, ["go"])],
  });
  await push({ event: "go", tier: "pushed" });
  await push({ event: "go" });
  expect(await fired()).toEqual([
    ["pushed", "pushed"],
    ["pushed", "set"],
  ]);
});
