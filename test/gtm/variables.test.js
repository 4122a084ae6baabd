import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import {
  ALL_PAGES,
  dataVariable,
  imported,
  onEvent,
  parameterOf,
  rows,
  tag,
  variable,
  witness,
} from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";

const script = (name, javascript) => variable(name, "jsm", { javascript });
const table = (values) => rows(values, "key", "value");
const formatted = (source, formatValue) => ({ ...source, formatValue });

/** Each variable, with the value that Google Tag Manager gives it on the page below. */
const CASES = [
  [dataVariable("Name.of | a: thing?", "user.name"), "Ada"],
  [dataVariable("Item", "items.0.id"), "B"],
  [dataVariable("Merged", "user"), { name: "Ada", tier: "gold" }],
  [variable("Unmerged", "v", { name: "user", dataLayerVersion: 1 }), { tier: "gold" }],
  [dataVariable("Default", "gone", { setDefaultValue: true, defaultValue: "{{Item}}!" }), "B!"],
  [formatted(dataVariable("Upper", "user.name"), { caseConversionType: "UPPERCASE" }), "ADA"],
  [formatted(dataVariable("Flipped", "yes"), { convertTrueToValue: parameterOf("no") }), "no"],
  [variable("Constant", "c", { value: "007" }), "007"],
  [variable("Global", "j", { name: "shop.open" }), 9],
  [variable("Stored", "k", { name: "note" }), "a%20b"],
  [variable("Decoded", "k", { name: "note", decodeCookie: true }), "a b"],
  [variable("Query", "u", { component: "QUERY", queryKey: "q" }), "x y"],
  [variable("Fragment", "u", { component: "FRAGMENT" }), "top"],
  [variable("Path", "u", { component: "PATH", defaultPages: ["index.html"] }), "/shop/"],
  [variable("Address", "c", { value: "https://www.example.com:8/a.pdf" }), "https://www.example.com:8/a.pdf"],
  [variable("Host", "u", { component: "HOST", stripWww: true, customUrlSource: "{{Address}}" }), "example.com"],
  [variable("Heading", "d", { selectorType: "ID", elementId: "h" }), "Hello there"],
  [variable("Language", "d", { selectorType: "CSS", elementSelector: "h1", attributeName: "lang" }), "nl"],
  [variable("Lookup", "smm", { input: "{{Item}}", map: table({ A: "1", B: "{{Constant}}" }) }), "007"],
  [variable("Missing", "smm", { input: "{{Nothing}}", map: table({ undefined: "none" }) }), "none"],
  [variable("Keyed", "smm", { input: "{{Item}}!", map: table({ "{{Default}}": "same" }) }), "same"],
  [
    variable("Whole", "remm", { input: "{{Page Path}}", map: table({ "/SHOP": "no", "/(SHOP)/.*": "in $1" }) }),
    "in shop",
  ],
  [
    variable("Part", "remm", { input: "{{Page Path}}", fullMatch: false, map: table({ shop: "store" }) }),
    "/store/index.html",
  ],
  [variable("Nothing", "uv"), undefined],
  [script("No hash", "function() { return {{Page URL}}.slice(-5); }"), "x%20y"],
  [script("Sloppy", "function() { total = {{Global}} + 1; // {{Gone}}\n return [total, this.total]; };"), [10, 10]],
  [
    script("Quoted", `function() { var variables = 'a {{Item}}'.length; return variables + "{{Nothing}}"; }`),
    "3undefined",
  ],
  [script("Throws", "function() { return {{Nothing}}.length; }"), undefined],
  [script("Inside", "function() { return window.google_tag_manager[{{Container ID}}].dataLayer.get('yes'); }"), true],
];

test("each kind of variable has the value that it had", async () => {
  const { fired, push, page } = await importedSite(
    {
      variable: CASES.map(([definition]) => definition),
      trigger: [onEvent("go")],
      tag: [
        witness(
          "It",
          ["go"],
          {},
          CASES.map(([{ name }]) => `{{${name}}}`),
        ),
      ],
    },
    {
      path: "/shop/index.html?q=x%20y#top",
      html: `<h1 id="h" lang="nl"> Hello <span hidden>no</span> there</h1>`,
      before: `window.shop = { open: 9 }; document.cookie = "note=a%20b"; dataLayer.push({ user: { name: "Ada" } });`,
    },
  );
  await push({ event: "go", user: { tier: "gold" }, items: [{ id: "B" }], yes: true });
  const [[, ...values]] = await fired();
  expect(CASES.map(([{ name }], index) => [name, values[index]])).toEqual(
    CASES.map(([{ name }, value]) => [name, value]),
  );
  expect(page.uncaught).toEqual([]);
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
    [variable("Seen", "vis"), '"vis"'],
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
