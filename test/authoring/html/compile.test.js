import { expect, test } from "vitest";
import { compileHtml } from "../../../src/authoring/html/compile.ts";
import { createContext } from "../../../src/engine/compile/context.ts";
import { linkNow } from "../../../src/manifest/match.ts";
import { PLUGINS } from "../../../src/plugins.ts";
import { newPage } from "../../support/browser.js";
import { forSeeds } from "../../support/random.js";
import { on, tag } from "../../support/stage.js";
import { visit } from "../../support/visit.js";

/** The markup with the state's `x` filled in wherever it says `§`. */
function fill(markup, x, manifest) {
  const context = createContext({ tags: [], ...manifest }, { link: linkNow, plugins: PLUGINS });
  const compiled = compileHtml(markup.replaceAll("§", "{{data.x}}"), context);
  return typeof compiled === "string" ? compiled : compiled({ engine: { core: { state: { x } } } });
}

test("a product name stays the same string in a container, and makes no element", async () => {
  const name = `"It's" \\ \n </script><img src=x> \${a} {{data.name}}`;
  const markup = `<p id=p title={{data.name}}>{{data.name}}</p>
    <script>window.got = [{{data.name}}, "{{data.name}}", '{{data.name}}', p.title, p.textContent]</script>`;
  const { run } = await visit([tag("t", on("e"), { template: "html", params: { html: markup } })]);
  await run(`dataLayer.push({ event: "e", name: ${JSON.stringify(name)} })`);
  expect(await run("got")).toEqual(Array(5).fill(name));
  expect(await run("document.images.length")).toBe(0);
});

test.each([
  ["<script>f(§)</script>", { a: [1, "<"] }, '<script>f({"a":[1,"\\u003c"]})</script>'],
  ["<script>f(§, '§')</script>", undefined, "<script>f(undefined, '')</script>"],
  ["<script>a-§</script>", -1, "<script>a- -1</script>"],
  ['<script type="application/json">[§]</script>', undefined, '<script type="application/json">[null]</script>'],
  ["<script>// §\n/* § */</script><!-- § -->", "\n*/ -->", "<script>// \n/*  */</script><!--  -->"],
  ['<a href="§">', "https://a.test/?b=1&c", '<a href="https://a.test/?b=1&#38;c">'],
  ['<a href="§">', " java\tscript:alert(1)", '<a href="about:invalid">'],
  ['<a href="§:§">', "javascript", '<a href="about:invalid">'],
  ['<svg><a xlink:href="§"></svg>', "javascript:a", '<svg><a xlink:href="about:invalid"></svg>'],
  ['<a href="/§">', "/other.test", '<a href="/%2Fother.test">'],
  ['<script src="https://a.test/§.js"></script>', "../b", '<script src="https://a.test/..%2Fb.js"></script>'],
])("%s is filled with %j", (markup, x, expected) => {
  expect(fill(markup, x)).toBe(expected);
});

test("the author's own values are written in as they are", () => {
  const manifest = {
    environments: { production: { cdn: "https://a.test" } },
    variables: { badge: "<b>{{data.x}}</b>" },
  };
  const markup = '<script src="{{env.cdn}}/a.js"></script>{{var.badge}}';
  expect(fill(markup, "<", manifest)).toBe('<script src="https://a.test/a.js"></script><b>&#60;</b>');
});

test.each([
  ["<p §>", "in the name of an element or attribute"],
  ["<§>", "in the name of an element or attribute"],
  ["<script>a.§</script>", "inside a name or a regular expression"],
  ["<script>/§/.test(a)</script>", "inside a name or a regular expression"],
  ["<script>'§</script>", "cannot be read"],
  ['<script src="§"></script>', "choose the host"],
  ['<link rel=stylesheet href="//§/a.css">', "choose the host"],
  ['<a href="javascript:f(§)">', "code of its own"],
  ['<iframe srcdoc="§">', "code of its own"],
  ["<svg><script>f(§)</script></svg>", "in the code of an SVG"],
])("%s is refused", (markup, message) => {
  expect(() => fill(markup, "x")).toThrow(message);
});

/** Markup, and how a script finds the value again from its last element `e`, or in `got` if the markup puts it there. */
const PLACES = [
  ["<p>§</p>", "e.textContent"],
  ["<textarea>[§]</textarea>", "e.textContent.slice(1, -1)"],
  ["<svg><text>§</text></svg>", "e.textContent"],
  ["<table><tr><td>§</table>", "e.textContent"],
  ["<p>&§</p>", "e.textContent.slice(1)"],
  ['<p title="§"></p>', "e.title"],
  ["<p title='§'></p>", "e.title"],
  ["<p TITLE=§ id=a></p>", "e.title"],
  ['<p title="&quot;§"></p>', "e.title.slice(1)"],
  ['<a href="https://a.test/?a=1&amp;q=§&b=2"></a>', "new URL(e.href).searchParams.get('q')"],
  ["<a href=https://a.test/p-§/x></a>", "decodeURIComponent(e.pathname.slice(3, -2))"],
  ["<script>got = §</script>", "got"],
  ["<script>got = /'/ && [§][0] // it's</script>", "got"],
  ['<script>got = "§"</script>', "got"],
  ["<script>got = '\\'§'.slice(1)</script>", "got"],
  ["<script>got = `$§`.slice(1)</script>", "got"],
  ["<script>got = `$" + "{ §}`</script>", "got"],
  ['<script>got = "<§".slice(1)</script>', "got"],
  ['<script>got = "<!--<§ ".slice(5, -1)</script>', "got"],
  ['<script type="application/ld+json">{"a": "§"}</script>', "JSON.parse(e.text).a"],
  ['<script type="application/ld+json">{"a": § }</script>', "JSON.parse(e.text).a"],
  ["<button onclick=\"got = '§'\"></button>", "e.click() ?? got"],
  ["<button onclick='got = §'></button>", "e.click() ?? got"],
  ["<style>b { --a: '§' }</style>", "e.sheet.cssRules.length + e.sheet.cssRules[0].style.length === 2 && x"],
  ["<p style=\"--a: '§'\"></p>", "e.style.length === 1 && x"],
];
const PIECES = [
  ...`"'\`\\<>&/=;:{}()$%#?+-* \n\r\t\f\u2028\u00a0é😀aZ0`,
  ...["</script>", "<!--", "-->", "</style>", "</textarea>", "&amp;", "amp;", "lt", "script", "{a}", "\\u0022", "%41"],
  ...["<img src=x>", " onclick=a", "hole0e", "{{data.x}}", "]]>", "*/"],
];

/** In the page: the value that each piece of markup gives back, or a note if its elements are not those of `plain`. */
function readBack(cases) {
  const insert = (markup) => {
    document.body.replaceChildren(document.createRange().createContextualFragment(`${markup}<hr>`));
    return [...document.body.querySelectorAll("*")].map((e) => [e.tagName, ...e.getAttributeNames()]).join();
  };
  return cases.map(({ plain, markup, read, x }) => {
    const shape = insert(plain);
    window.got = undefined;
    if (insert(markup) !== shape) return `other elements in ${markup}`;
    return new Function("e", "x", `return ${read}`)(document.body.lastElementChild.previousElementSibling, x);
  });
}

test("any text comes back unchanged from any place in Chromium, and adds no element or attribute", async () => {
  const page = await newPage();
  await forSeeds(10, async ({ list, pick }) => {
    const cases = list(100, 100, () => {
      const [markup, read] = pick(PLACES);
      const whole = `${pick(["", "<!-- § -->", "<b><i>§</b></i>", "<script>'</p>'</script>", "a < b"])}${markup}`;
      const x = list(0, 6, () => pick(PIECES)).join("");
      return { plain: fill(whole.replace("<i>§", "<i>"), "x"), markup: fill(whole, x), read, x };
    });
    const got = await page.evaluate(readBack, cases);
    expect(cases.filter(({ x }, index) => got[index] !== x).map(({ markup, x }) => [markup, x])).toEqual([]);
  });
  expect(page.uncaught).toEqual([]);
});
