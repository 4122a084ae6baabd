import { expect, test } from "vitest";
import { ALL_PAGES, dataVariable, imported, onEvent, tag, variable } from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";
import { script } from "../support/gtm-values.js";

const TEXT = `a"b'\\</script>&{{x}} é`;

/** Code in a tag's script, with what it gives in Google Tag Manager. */
const IN_SCRIPTS = [
  ["{{Id}}", "G-1&2"],
  ['"\\\\{{Id}}"', "\\G-1&2"],
  ["{{Text}}", TEXT],
  ['"{{Text}}"', TEXT],
  ["typeof {{Gone}}", "undefined"],
  ['"{{Gone}} {{None}} {{List}}"', "undefined null a,b"],
  ["{{Joined}}", "-20-a,b"],
  ["{{Total}}.toFixed(1)", "-20.0"],
  ["{{List}}.length", 2],
  ["{{Click Element}}.id", "buy"],
  ["{{Double}}(4)", 8],
  ["{{Shop}} === window.shop", true],
  ["{{Day}}.getFullYear()", 2020],
  ["{{HTML ID}}", "html"],
];

test("HTML and an image's address get values as they did, and never as code", async () => {
  const html = `<p id="out" title="{{Gone}}" onclick="fired.push({{Click Element}}.id)">{{Id}} {{List}} {{Text}}</p>
    <script>window.fired = [[${IN_SCRIPTS.map(([code]) => code)}]]</script>`;
  const url = "/hit/{{Section}};u1={{Gone}}?id={{Id}}&text={{Text}}&list={{List}}&gone={{Gone}}";
  const { fired, page, hits } = await importedSite(
    {
      variable: [
        variable("Id", "c", { value: "G-1&2" }),
        variable("Joined", "c", { value: "{{Total}}-{{List}}" }),
        variable("Shop", "j", { name: "shop" }),
        script("Double", "function() { return function(number) { return 2 * number; }; }"),
        script("Day", "function() { return new Date(2020, 5); }"),
        ...["Text", "Gone", "None", "List", "Total", "Section"].map((name) => dataVariable(name)),
      ],
      trigger: [onEvent("go")],
      tag: [tag("Html", "html", { html }, ["go"]), tag("Image", "img", { url, useCacheBuster: true }, ["go"])],
    },
    { html: '<button id="buy"></button>', before: "window.shop = {};" },
  );
  await page.evaluate((Text) => {
    const values = { Text, None: null, List: ["a", "b"], Total: -20, Section: "men/shoes?" };
    dataLayer.push({ event: "go", "gtm.element": document.getElementById("buy"), ...values });
  }, TEXT);
  expect(await fired()).toEqual([IN_SCRIPTS.map(([, value]) => value)]);
  expect(await page.evaluate(() => [out.title, out.textContent])).toEqual(["undefined", `G-1&2 a,b ${TEXT}`]);
  await page.evaluate(() => out.click());
  expect(await fired()).toEqual(["buy"]);

  await expect.poll(() => hits).toHaveLength(1);
  const { pathname, searchParams } = new URL(hits[0].url, "http://127.0.0.1");
  expect(pathname).toBe("/hit/men/shoes%3F;u1=undefined");
  expect(Object.fromEntries(searchParams)).toEqual({
    id: "G-1&2",
    text: TEXT,
    list: "a,b",
    gone: "undefined",
    gtmcb: expect.stringMatching(/^\d+$/),
  });
  expect(page.uncaught).toEqual([]);
});

test("HTML may use its container's data layer, and is paused if it uses more of Google Tag Manager", async () => {
  const codes = {
    converted: [
      "google_tag_manager[{{Container ID}}].dataLayer.get('a')",
      "var gtm = window.google_tag_manager['GTM-TEST']; gtm.onHtmlSuccess({{HTML ID}})",
      "if (window.google_tag_manager) go()",
    ],
    partial: [
      "google_tag_manager.dataLayer.gtmDom",
      "google_tag_manager['rm'][1](2)",
      "google_tag_manager['GTM-TEST'].macro(3)",
    ],
  };
  const all = Object.values(codes).flat();
  const { reports } = await imported({
    tag: all.map((code) => tag(code, "html", { html: `<script>${code}</script>` }, [ALL_PAGES])),
  });
  const having = (wanted) => all.filter((code) => reports[code].status === wanted);
  expect({ converted: having("converted"), partial: having("partial") }).toEqual(codes);
  expect(all.filter((code) => reports[code].paused)).toEqual(codes.partial);
});
