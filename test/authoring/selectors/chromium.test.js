import { expect, test } from "vitest";
import { scriptFault } from "../../../src/authoring/html/syntax.ts";
import { readYaml } from "../../../src/authoring/read/yaml.ts";
import { faultOf } from "../../../src/authoring/selectors/grammar.ts";
import { selectorProblem } from "../../../src/authoring/selectors/index.ts";
import { PSEUDO_CLASSES } from "../../../src/authoring/selectors/names.ts";
import { newPage } from "../../support/browser.js";
import { randomSelectors, SELECTORS } from "../../support/selectors.js";

async function refusedByChromium(selectors) {
  return (await newPage()).evaluate(
    (all) =>
      all.map((selector) => {
        try {
          document.querySelector(selector);
          return false;
        } catch {
          return true;
        }
      }),
    selectors,
  );
}

test("a selector is said to be refused exactly when Chromium refuses it", async () => {
  const all = [
    ...SELECTORS,
    ...PSEUDO_CLASSES.map((name) => `a:${name}`),
    ...randomSelectors(20_000 * (process.env.RUNS ?? 1), 1),
  ];
  const refused = await refusedByChromium(all);
  // A pseudo-element is told of whether Chromium knows it or not.
  const differing = all.filter((selector, index) => {
    const fault = faultOf(selector);
    return !!fault?.isRefused !== refused[index] && !(fault && selector.includes("::"));
  });
  expect(differing.slice(0, 40)).toEqual([]);
  expect(refused.filter((each) => !each).length).toBeGreaterThan(1000);
  expect(SELECTORS.filter((selector, index) => !refused[index] && selectorProblem(selector))).toEqual([]);
});

test("Chromium takes every selector that is advised", async () => {
  const advised = [...SELECTORS, ...randomSelectors(5000, 2)].flatMap((selector) => {
    const [, quoted] = /\. Write (["'].*["'])\.$/.exec(selectorProblem(selector) ?? "") ?? [];
    return quoted ? readYaml(quoted, "").value : [];
  });
  const refused = await refusedByChromium(advised);
  expect(advised.length).toBeGreaterThan(100);
  expect(advised.filter((_, index) => refused[index])).toEqual([]);
});

test("a script is said to be refused exactly when Chromium refuses it", async () => {
  const scripts = [
    ...["track('a')", "<!--\ntrack()\n//-->", "with (a) b = 010", "a?.b ?? `x`", "x = /(?<y>a)/v", "// ‘a’\nb('“')"],
    ...["class A { #b = 1; static {} }", "for (var a = 1 in b);", "if (a) function b() {}", "var await, yield, let"],
    ...[
      "track(‘a’)",
      "return",
      "function () {}",
      "await a()",
      "import a from 'b'",
      "x = /(/",
      "let a; let a",
      "a('b\nc')",
    ],
    ...["if (a) {", "a = 1 – 2", "a\u200b()", "<script>a()", "a &amp;&amp; b", "x = { a: 1 b: 2 }", "break"],
  ];
  const refused = await (await newPage()).evaluate(
    (all) =>
      all.map((text) => {
        let isRefused = false;
        window.onerror = (...[, , , , error]) => {
          isRefused = error instanceof SyntaxError;
        };
        document.head.append(Object.assign(document.createElement("script"), { text }));
        return isRefused;
      }),
    scripts,
  );
  expect(scripts.filter((code) => scriptFault(code, "script"))).toEqual(scripts.filter((_, index) => refused[index]));
});
