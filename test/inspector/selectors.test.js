import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { newPage } from "../support/browser.js";
import { ROOT } from "../support/project.js";

/** Markup in which the element says "It", and its selectors with their numbers of matches. */
const CASES = [
  ['<button id="buy" class="btn" data-testid="checkout">It</button>', { "[data-testid=checkout]": 1 }],
  [
    '<button id=":r1:" class="css-1x2y3z sc-bdVaJa kXyZab Button_root__a1B2c addToCart">It</button>',
    { ".addToCart": 1 },
  ],
  ['<button id="ember412" class="is-active px-4 md:flex text-sm btn-primary">It</button>', { ".btn-primary": 1 }],
  ['<header><a class="cta">It</a></header><footer><a class="cta"></a></footer>', { "header .cta": 1, ".cta": 2 }],
  [
    '<p id="row-1041"><button class="add">It</button></p><p id="row-1042"><button class="add"></button></p>',
    { ".add": 2, "p:nth-child(1) > .add": 1 },
  ],
  [
    '<form id="join"><input name="id"><input name="attributes"><button>It</button></form><button></button>',
    { "#join button": 1 },
  ],
  ['<a href="/cart" class="_3xKp9">It</a><a href="/help"></a>', { 'a[href="/cart"]': 1 }],
  ["<div></div><div>It</div>", { "body > div:nth-child(2)": 1, div: 2 }],
];

test("a selector has no generated name, and no position while there is another way", async () => {
  const entryPoints = [join(ROOT, "src/inspector/selectors.ts")];
  const [{ text }] = (await build({ entryPoints, bundle: true, write: false, globalName: "found" })).outputFiles;
  const page = await newPage();
  await page.addScriptTag({ content: text });
  const results = await page.evaluate(
    (all) =>
      all.map((markup) => {
        document.body.innerHTML = markup;
        const element = [...document.querySelectorAll("*")].findLast((each) => each.textContent === "It");
        return window.found
          .selectorsFor(element)
          .map(({ selector, matches }) => [selector.replace(/^body > (?=p)/, ""), matches]);
      }),
    CASES.map(([markup]) => markup),
  );
  expect(results).toEqual(CASES.map(([, expected]) => Object.entries(expected)));
});
