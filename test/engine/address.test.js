import { isTokenString, isTokenURL, tokenize } from "@csstools/css-tokenizer";
import { parseFragment } from "parse5";
import { describe, expect, test } from "vitest";
import { compileHtml } from "../../src/authoring/html/compile.ts";
import { compileManifest } from "../../src/engine/compile/manifest.ts";
import { ManifestError } from "../../src/manifest/error.ts";
import { linkNow } from "../../src/manifest/match.ts";
import { PLUGINS } from "../../src/plugins.ts";
import { problemsOf, tag } from "../support/checking.js";
import { forSeeds } from "../support/random.js";

const inCss = (css) =>
  tokenize({ css }).flatMap((token) => (isTokenURL(token) || isTokenString(token) ? token[4].value : []));
const attributeOf = ({ html }) => parseFragment(html).childNodes[0].attrs.at(-1).value;
const inHtml = (before, after, read = (value) => [value]) => ({
  template: "html",
  params: (address) => ({ html: before + address + after }),
  addresses: (params) => read(attributeOf(params)),
});
const inStyle = (before, after) => ({
  template: "style",
  params: (address) => ({ css: before + address + after }),
  addresses: ({ css }) => inCss(css),
});
const inParam = (template, runOn) => ({ template, runOn, params: (url) => ({ url }), addresses: ({ url }) => [url] });

/** Each place where an address can stand, and how to read it back as a browser or a server would. */
const PLACES = {
  pixel: inParam("pixel"),
  script: inParam("script"),
  request: inParam("request"),
  "server's request": inParam("request", "server"),
  "relay's webhook": inParam("webhook", "relay"),
  image: inHtml('<img src="', '">'),
  frame: inHtml('<iframe src="', '"></iframe>'),
  form: inHtml('<form action="', '"></form>'),
  "script element": inHtml('<script src="', '"></script>'),
  srcset: inHtml('<img srcset="/a.png 1x, ', ' 2x">', (value) => value.split(/\s+/).filter((one) => !/^\dx/.test(one))),
  refresh: inHtml('<meta http-equiv=refresh content="1; url=', '">', (value) => [value.slice(7)]),
  "style attribute": inHtml('<p style="background: url(', ')">', inCss),
  "style element": {
    template: "html",
    params: (address) => ({ html: `<style>a { background: url('${address}') }</style>` }),
    addresses: ({ html }) => inCss(parseFragment(html).childNodes[0].childNodes[0].value),
  },
  "url()": inStyle("a { background: url(", ") }"),
  "@import": inStyle('@import "', '";'),
};

const VARIABLES = {
  host: { type: "lookup", input: "data.key", table: { eu: "eu.cdn.test", us: "us.cdn.test" } },
  label: { type: "lookup", input: "data.key", table: { eu: "EU", us: "US" }, convert: "lower" },
  base: { type: "regex", input: "data.key", table: [{ match: "^eu$", value: "https://eu.cdn.test" }] },
  baseOr: { type: "lookup", input: "data.key", table: { eu: "//eu.cdn.test" }, default: "https://t.test" },
  whole: { type: "lookup", input: "data.key", table: { eu: "https://eu.cdn.test/{{data.a}}" } },
  path: { type: "lookup", input: "data.key", table: { eu: "/eu" } },
};

/** The addresses that a tag contacts for some values, or the error that drops its firing. */
function contacts(place, address, { path = "/", ...state } = {}) {
  const { template, runOn, params, addresses } = PLACES[place];
  const tags = [{ id: 1, triggers: [{ type: "event", name: "e" }], template, runOn, params: params(address) }];
  const toolchain = { link: linkNow, plugins: PLUGINS, compileHtml };
  const { plan } = compileManifest({ variables: VARIABLES, tags }, toolchain, () => true);
  const secrets = { HOOK: "https://hook.test", HOST: "hook.test" };
  const engine = {
    core: { state, guard: (work) => work() },
    host: { secret: (name) => secrets[name] },
    page: () => ({ url: `https://shop.test${path}`, path }),
  };
  try {
    return addresses(plan.tags[0].params({ engine, tag: plan.tags[0] }));
  } catch (error) {
    return error;
  }
}

/** Starts of addresses in which the author has left no host to a visitor, each with the hosts that it names. */
const STARTS = [
  ["https://t.test", "t.test"],
  ["HTTP://t.test:8080", "t.test:8080"],
  ["//t.test", "t.test"],
  ["https:///t.test", "t.test"],
  ["https://{{var.host}}", "eu.cdn.test", "us.cdn.test"],
  ["//{{var.host}}", "eu.cdn.test", "us.cdn.test"],
  ["https://{{var.label}}.cdn.test", "eu.cdn.test", "us.cdn.test"],
  ["{{var.base}}", "eu.cdn.test"],
  ["{{var.baseOr}}", "eu.cdn.test", "t.test"],
  ["{{var.whole}}", "eu.cdn.test"],
  ["{{var.path}}", "shop.test"],
  ["{{page.path}}", "shop.test"],
  ["/", "shop.test"],
  ["hit", "shop.test"],
  ["{{secret.HOOK}}", "hook.test"],
  ["https://{{secret.HOST}}", "hook.test"],
];
const HOLES = ["{{data.a}}", "{{data.b}}", "{{page.path}}", "{{var.path}}", "{{data.none}}"];
const HOSTILE = [
  ..."/\\@.:?#,;()'\"\t\n ",
  "//",
  "..",
  "%2F",
  "evil.test",
  "https:",
  "javascript:",
  "data:",
  "。",
  "</style>",
];

test("no value leads an address to an origin that its author did not give", async () => {
  const made = Object.fromEntries(Object.keys(PLACES).map((place) => [place, 0]));
  let dropped = 0;
  await forSeeds(3000, ({ pick, list }) => {
    const place = pick(Object.keys(PLACES));
    const [start, ...hosts] = pick(STARTS);
    const rest = list(0, 3, () => pick(["/", "/", "/x", "?q=", "#", ""]) + pick(HOLES)).join("");
    const address = start === "/" ? start + rest.replace(/^\/+/, "") : start + rest;
    const hostile = () => list(0, 4, () => pick(HOSTILE)).join("");
    const path = new URL(`https://shop.test/${hostile()}`).pathname;
    const values = { key: pick(["eu", "eu", "us", "zz", undefined]), a: hostile(), b: hostile(), path };
    let found;
    try {
      found = contacts(place, address, values);
    } catch (error) {
      if (error instanceof ManifestError) return;
      throw error;
    }
    if (found instanceof Error) {
      expect(found.message).toMatch(/^Dropped a firing|^Refused "\.\.?"/);
      return dropped++;
    }
    const allowed = place === "srcset" ? [...hosts, "shop.test"] : hosts;
    for (const one of found.filter((each) => each && each !== "about:invalid")) {
      const { protocol, host } = new URL(one, "https://shop.test/a");
      expect(allowed, `${place} ${address} gave ${one}`).toContain(host);
      expect(protocol).toMatch(/^https?:$/);
      made[place]++;
    }
  });
  expect(Math.min(dropped, ...Object.values(made))).toBeGreaterThan(20);
});

describe.each(Object.keys(PLACES))("in a %s", (place) => {
  const address = "https://{{var.host}}/{{data.a}}/w.js";

  test("a table's output is the host", () => {
    expect(contacts(place, address, { key: "eu", a: "nl" }).at(-1)).toBe("https://eu.cdn.test/nl/w.js");
  });

  test("a table that misses drops the firing", () => {
    expect(contacts(place, address, { key: "zz", a: "evil.test" }).message).toMatch(
      "a host that the tag does not name",
    );
  });
});

test.each(["pixel", "request", "image", "frame", "url()"])("a %s goes where the author plainly left it to", (place) => {
  expect(contacts(place, "{{data.a}}", { a: "https://any.test/p?a=(1)" })).toEqual(["https://any.test/p?a=(1)"]);
  expect(contacts(place, "https://{{data.a}}.cdn.test/p", { a: "nl" })).toEqual(["https://nl.cdn.test/p"]);
  expect(contacts(place, "{{data.none}}/p")).toEqual(["/p"]);
  expect(contacts(place, "https://{{data.none}}/{{data.a}}", { a: "evil.test" })).toBeInstanceOf(Error);
});

test.each(["server's request", "@import"])("a %s does not, and check says so", async (place) => {
  const { template, runOn, params } = PLACES[place];
  expect(contacts(place, "https://{{data.a}}/p", { a: "any.test" })).toBeInstanceOf(Error);
  expect(await problemsOf({ tags: [tag({ template, runOn, params: params("https://{{data.a}}/p") })] })).toEqual([
    expect.stringContaining("warning: a firing is dropped if {{data.a}} gives it a host"),
  ]);
});

test("a secret gives a server its host", () => {
  expect(contacts("server's request", "{{secret.HOOK}}{{page.path}}", { path: "/a" })).toEqual(["https://hook.test/a"]);
  expect(contacts("relay's webhook", "https://{{secret.HOST}}/{{data.a}}", { a: "b" })).toEqual([
    "https://hook.test/b",
  ]);
  expect(contacts("relay's webhook", "https://{{secret.NONE}}cdn.test/")).toBeInstanceOf(Error);
});

test("an image with no address leaves the rest of its HTML", () => {
  expect(contacts("image", "{{var.base}}", { key: "zz" })).toEqual([""]);
});
