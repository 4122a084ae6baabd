import { describe, expect, test } from "vitest";
import { formatBriefly } from "../../../src/authoring/groups.ts";
import { readYaml } from "../../../src/authoring/read/yaml.ts";
import { check } from "../../../src/build/check.ts";
import { TEMPLATES } from "../../../src/definitions/index.ts";
import { checkFiles, problemsOf, tag } from "../../support/checking.js";
import { project } from "../../support/project.js";

const manifest = (keys, more) => ({ consent: { sources: ["gtag"] }, tags: [tag(keys)], ...more });
const on = (trigger, more) => manifest({ triggers: [trigger] }, more);
const where = (filter) => on({ type: "click", where: [filter] });
const using = (template, params, more) => manifest({ template, params }, more);
const html = (text) => using("html", { html: text });
const BAD = "a:contains(Buy)";

test.each([
  ["a trigger", on({ type: "video", selector: BAD })],
  ["an exception", manifest({ except: [{ type: "click", selector: BAD }] })],
  ["a filter", where({ any: [{ variable: "{{element}}", selector: BAD }] })],
  ["a named trigger", on({ use: "Buy" }, { triggers: { Buy: { type: "visible", selector: BAD } } })],
  ["a variable", manifest({ dedupe: "{{var.a}}" }, { variables: { a: { type: "dom", selector: BAD } } })],
  ["a template's param", using("html", { html: "<p>", into: BAD })],
  ["a script", html(`<script>document.querySelector("${BAD}")</script>`)],
])("warns of a selector that is not CSS in %s", async (_, written) => {
  expect(await problemsOf(written)).toEqual([expect.stringMatching(/warning: .*belongs to jQuery.*element\.text/)]);
});

test.each([
  ["<script>track(‘Lead’)</script>", /straight quotes/],
  ["<script>track({{data.a}} {{data.b}})</script>", /at "track\({{data.a}} {{data.b}}\)"/],
  ["<script>function () { return 1 }</script>", /Call the function/],
  ['<script>import "/a.js"</script>', /type="module"/],
  ['<script type="module">with (a) {}</script>', /strict mode/],
  ['<script>document.write("<script></script>")</script>', /<\\\/script>/],
  ['<script type="application/ld+json">{ "a": {{data.a}}, }</script>', /not valid JSON/],
  ['<a onclick="go(">x</a>', /this "onclick"/],
  ['<a href="javascript:go(%27a)">x</a>', /link's code/],
  ["<script src=“/a.js”></script>", /curly quotes of "src"/],
  ['<script src="/a.js">start()</script>', /skips the code/],
  ['<script type="text/gtmscript">a()</script>', /does not run/],
  ["fbq('track', 'Lead');", /outside any <script>/],
  ['<script src="http://cdn.example.com/a.js"></script>', /page on https refuses/],
  ['<img src="t.example.com/p">', /has no https/],
  ['<a href="www.example.com">x</a>', /has no https/],
])("warns of %s", async (text, pattern) => {
  expect(await problemsOf(html(text))).toEqual([expect.stringMatching(RegExp(`html warning: .*${pattern.source}`))]);
});

test.each([
  html('<script>var a = {{data.a}}, b = "‘{{data.b}}’"; document.querySelector("#{{data.c}}") // {{data.d}}</script>'),
  html('<script type="module">await import("/a.js")</script><a onclick="return false" href="mailto:a@example.com">'),
  html(
    '<script type="application/json">{ "a": {{data.a}}, "b": "{{data.b}}" }</script><script type="text/template"><%</script>',
  ),
  html('<script>x("http://www.w3.org/2000/svg", "https://" + a)</script><a href="javascript:;">Call us (free)</a>'),
  ...["pixel.gif?a=1", "v1.2/p", "//t.example.com/p", "http://localhost:3000/p", "index.php/a"].map((url) =>
    using("pixel", { url }),
  ),
  ...["shop.*", "shop.**", "**", "gtm.own", "Add to cart (1)", "Shop | Cart"].map((name) =>
    on({ type: "event", name }),
  ),
  on({ type: "event", name: "gtm.js" }, { compatibility: "gtm" }),
  {
    tags: [
      ...on({ type: "event", name: "gtm.dom" }).tags,
      tag({ id: "b", template: "gtm", consent: [], params: { id: "GTM-A1" } }),
    ],
  },
  where({ variable: "{{page.path}}", matches: "/shop/" }),
  using("metaPixel", { pixelId: "123, 456" }),
  using("ga4Event", { id: "{{data.id}}" }),
])("says nothing of %j", async (written) => {
  expect(await problemsOf(written)).toEqual([]);
});

describe("a vendor's id", () => {
  const withIds = TEMPLATES.filter(({ ids }) => ids);

  test.each(withIds)("of another product is noticed in $name", async ({ name, ids, example, runOn }) => {
    for (const [param, { example: right }] of Object.entries(ids)) {
      const told = async (id) => {
        const problems = await problemsOf(
          manifest({ template: name, runOn: runOn[0], params: { ...example, [param]: id } }),
        );
        return problems.filter((each) => each.includes(`params.${param} `));
      };
      expect(await told(name === "gtm" ? "G-ABC123" : "GTM-5ABC12")).toEqual([
        expect.stringMatching(/warning: .* is not/),
      ]);
      expect(await told(right)).toEqual([]);
    }
  });

  test.each([
    ["{{var.id}}", { variables: { id: "UA-1-1" } }],
    ["{{env.id}}", { environments: { production: { id: "G-A" }, test: { id: "UA-1-1" } } }],
    ["{{var.id}}", { variables: { id: { type: "lookup", input: "{{page.host}}", table: { a: "G-A", b: "UA-1-1" } } } }],
  ])("is judged behind %s", async (id, more) => {
    expect(await problemsOf(using("ga4Event", { id }, more))).toEqual([expect.stringContaining("Universal Analytics")]);
  });
});

test("finds the line of what a browser refuses in a module, or leaves unfilled", async () => {
  const files = {
    "a.js": "export default () =>\n  /(/.test(1);",
    "b.ts": `type A = 1;\nexport default (a: A) => [a, "{{Page URL}}"];`,
    "m.json": { id: 1, tags: [tag({ handler: "./a.js" }), tag({ id: "b", handler: "./b.ts" })] },
  };
  expect(await check(project(files).path("m.json"))).toMatchObject([
    { severity: "error", kind: "script", line: 2 },
    { severity: "warning", kind: "placeholder", line: 2 },
  ]);
});

describe("advice", () => {
  const url = (text) => manifest({ urls: [{ url: text }] });
  const pixel = (text) => using("pixel", { url: text });
  const event = (name) => on({ type: "event", name });
  const anyTrigger = (trigger) => on(trigger);
  const cases = (make, apply, ...texts) => texts.map((text) => [text, make, apply]);
  const same = (make, ...texts) => cases(make, make, ...texts);
  const filter = (variable, key) => (text) => where({ variable, [key]: text });
  const named = { variables: { "Order id (GA4)": { type: "data", path: "a" } } };

  test.each([
    ...same(
      (selector) => on({ type: "click", selector }),
      "#1 > :checkbox[a=1],",
      "$('.a')",
      "li:nth-child(0)",
      "[a=“b”]",
    ),
    ...same(pixel, "t.example.com/p?a={{data.a}}", "www.example.com", "https//t.example.com/", "htps://t.example.com/"),
    ...same(pixel, "https:/t.example.com/", "https://https://t.example.com/", "localhost:3000/p"),
    ...same(url, "*.example.com/a?b=*", "^/shop", "/a?b=1", "example.com/*/a/*"),
    ...same((dedupe) => manifest({ dedupe }), "orderId", "data.order.id", "{order}"),
    ...same((dedupe) => manifest({ dedupe, params: { url: "/{{var.Order id (GA4)}}" } }, named), "Order id (GA4)"),
    ...same(filter("page.path", "equals"), "https://example.com/a", "cart"),
    ...same(filter("page.hostname", "equals"), "https://example.com/"),
    ...same(filter("element.classes", "contains"), ".buy"),
    ...same(filter("page.url", "matches"), "/^https.*\\d$/i"),
    ...same((name) => on({ type: "domEvent", name }), "onClick"),
    ...same((element) => on({ type: "domEvent", name: "play", element }), "#intro"),
    ...cases(event, anyTrigger, "^(a|b)$", "shop_*", ".*", "view_.+", "a|b.*", "buy "),
    ...cases(
      event,
      anyTrigger,
      ..."js init dom load click linkClick formSubmit historyChange scrollDepth elementVisibility timer video pageError"
        .split(" ")
        .map((name) => `gtm.${name}`),
    ),
    ...cases(
      (type) => on({ type }),
      anyTrigger,
      ..."customEvent allPages init domReady windowLoaded linkClick allElements formSubmission scrollDepth elementVisibility youTube jsError".split(
        " ",
      ),
    ),
    ...cases(
      (type) => manifest({ dedupe: "{{var.a}}" }, { variables: { a: { type } } }),
      (a) => manifest({ dedupe: "{{var.a}}" }, { variables: { a } }),
      ..."dataLayer javaScript domElement cookie url".split(" "),
    ),
  ])("for %s leaves nothing to mend", async (text, make, apply) => {
    const [problem, ...others] = await problemsOf(make(text));
    const [, advised] = /(?:Write|written as in) (["'{].*?["'}])(?:\.$|, with|, or use)/.exec(problem);
    expect([others, await problemsOf(apply(readYaml(advised, "").value))]).toEqual([[], []]);
  });

  test.each([
    ["{{Page URL}}", "{{page.url}}"],
    ["{{Click Text}}", "{{element.text}}"],
    ["{{Order id (GA4)}}", "{{var.Order id (GA4)}}"],
    ["{{var.Order id (GA4)&b=1", "{{var.Order id (GA4)}}"],
  ])("for %s is %s", async (text, meant) => {
    expect((await problemsOf(using("pixel", { url: `/p?a=${text}` }, named))).join()).toContain(`Write ${meant}.`);
  });

  test.each([
    ...["notEquals", "not_equals", "doesNotEqual", "ne", "!="].map((key) => [key, "equals", true]),
    ...["notContains", "doesn't contain", "excludes"].map((key) => [key, "contains", true]),
    ["notIn", "in", true],
    ["nin", "in", true],
    ["notExists", "exists", true],
    ["doesNotMatchRegex", "matches", true],
    ["notStartsWith", "startsWith", true],
    ["greaterThan", "gt"],
    ["ge", "gte"],
    ["le", "lte"],
    ["regex", "matches"],
  ])("for the test %s keeps its meaning", async (key, meant, isReversed) => {
    const advice = isReversed ? `Write "${meant}", with "reverse: true" beside it.` : `Did you mean "${meant}"?`;
    expect(await problemsOf(where({ variable: "data.a", [key]: 1 }))).toEqual([expect.stringContaining(advice)]);
  });

  test.each([
    [{ exclude: "a.yaml", tags: [] }, "include"],
    [manifest({ unpaused: true }), "paused"],
    [manifest({ noConsent: true }), "consent"],
    [manifest({ params: { url: "/a", ur: "/b" } }), "url"],
    [manifest({ dedupe: "{{var.isNotMember}}" }, { variables: { isMember: 1 } }), "isMember"],
    [manifest({ dedupe: "{{var.maxPrice}}" }, { variables: { minPrice: 1 } }), "minPrice"],
  ])("for %j is not %s", async (written, name) => {
    const told = (await problemsOf(written)).join();
    expect(told).toContain("error");
    expect(told).not.toContain(`mean "${name}"`);
  });

  test("for a column that denies a test is not that test", async () => {
    const { errors } = await checkFiles({ "m.csv": "id,trigger,not equals,exclude path,never value\n" });
    expect(errors).toEqual(
      [/"equals", and "yes" in a column "reverse"/, /mean "not path"/, /To deny/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });
});

test("a fault in a script is placed at its line, in the file and in the value", async () => {
  const text =
    "id: 1\ntags:\n- id: a\n  triggers: [{ type: click }]\n  template: html\n  params:\n    html: |\n      <script>\n      a(;\n      </script>";
  expect((await checkFiles({ "m.yaml": text })).problems).toMatchObject([
    { line: 9, within: { offset: 9, length: 3 } },
  ]);
});

test("a name of any length may hold spaces", async () => {
  const name = `Consent ${"and a few more words ".repeat(20)}here`;
  expect(await problemsOf(using("pixel", { url: `/p?{{var.${name}}}` }, { variables: { [name]: 1 } }))).toEqual([]);
});

test("every problem has a kind, and a command prints one line for a kind with many", async () => {
  const variables = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`v${index}`, 1]));
  const { problems } = await checkFiles({ "m.json": manifest({ priority: "x" }, { variables }) });
  expect(new Set(problems.map(({ kind }) => kind))).toEqual(new Set(["container-id", "cannot-be", "unused-variable"]));
  expect(problems).toHaveLength(42);
  const [, , folded, more] = formatBriefly(problems);
  expect(more).toBeUndefined();
  expect(folded).toMatch(/^.*"v0" is unused.*\[unused-variable: 40 warnings\]\n.*--kind unused-variable\.$/);
});
