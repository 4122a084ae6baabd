import { expect, test } from "vitest";
import { wayFinder } from "../../../src/authoring/samples/index.ts";
import { textsFor } from "../../../src/authoring/samples/patterns.ts";
import { resolveNames } from "../../../src/engine/compile/names.ts";
import { PLUGINS } from "../../../src/plugins.ts";
import { on, stage, state, tag } from "../../support/stage.js";

const variables = {
  tier: { type: "data", path: "user.tier" },
  plan: { type: "data", path: "plan", default: "free" },
  total: { type: "data", path: "total", convert: "number" },
  sku: { type: "constant", value: "{{page.path}}", capture: "^/p/([^/]+)$" },
  market: { type: "lookup", input: "{{page.hostname}}", table: { "shop.nl": "NL", "shop.no": "NO" }, default: "other" },
  kind: {
    type: "regex",
    input: "{{page.path}}",
    table: [
      { match: "^/blog/\\d{4}/", value: "post" },
      { match: "^/shop/(\\w+)", value: "$1" },
    ],
  },
  level: { type: "lookup", input: "{{var.tier}}", table: { gold: "{{var.plan}}" } },
  address: { type: "constant", value: "{{page.url}}", capture: "^[^#]*" },
  wanted: "gold",
};
const is = (variable, match) => ({ variable: `{{${variable}}}`, ...match });
const buy = (...where) => on("buy", { where });

function wayFor(triggers, keys) {
  const written = { variables, tags: [tag("t", triggers, keys)] };
  const { manifest } = resolveNames(written, PLUGINS);
  return [wayFinder(manifest, { site: "https://www.example.com/" })(manifest.tags[0]), written];
}

/** Takes the way on a page of the real engine. */
function firings([{ url, steps }, written]) {
  const { ddm, cookies, fired } = stage(written, { url });
  for (const { trigger, inputs } of steps) {
    const under = (start) =>
      [...inputs].flatMap(([name, value]) => (name.startsWith(start) ? [[name.slice(start.length), value]] : []));
    for (const [name, value] of under("cookie.")) cookies[name] = value;
    for (const [path, value] of under("data.")) ddm.set(path, value);
    if (trigger) ddm.trigger(inputs.get("event.name"), { data: Object.fromEntries(under("event.data.")) });
  }
  return fired();
}

test.each([
  [
    "each operator",
    buy(
      is("event.data.a", { startsWith: "x", contains: "y", endsWith: "z" }),
      is("event.data.b", { gt: 1, lt: 2 }),
      is("event.data.c", { in: [3, 4] }),
      is("event.data.c", { equals: 3, reverse: true }),
    ),
  ],
  [
    "a pattern",
    buy(is("event.data.id", { matches: "^[A-Z]{2}-\\d+(a|b)?$" }), is("event.data.e", { value: "sign_(in|up)" })),
  ],
  ["a data variable", buy(is("var.tier", { equals: "{{var.wanted}}" }), is("var.total", { gte: 100 }))],
  ["a default", buy(is("var.plan", { equals: "free", reverse: true }))],
  ["a lookup on the host", buy(is("var.market", { equals: "NO" }), is("query.q", { contains: "a b" }))],
  ["a lookup's default", buy(is("var.market", { equals: "other" }))],
  ["a chain of tables", buy(is("var.level", { equals: "pro" }))],
  ["a pattern table", buy(is("var.kind", { equals: "post" }))],
  ["a capture with no group", buy(is("var.address", { contains: "posted" }))],
  ["a captured part", buy(is("var.sku", { equals: "kettle" }))],
  ["an address in pieces", buy(is("page.url", { contains: "shop.example" }), is("page.path", { endsWith: "/done" }))],
  [
    "any, past an alternative that cannot be",
    buy({ any: [is("var.wanted", { equals: "no" }), is("cookie.vip", { equals: "1" })] }),
  ],
  ["conditions alone", [state("a.b", { gt: 5 }), { any: [state("c", { value: "x" })], reverse: true }]],
  ["a sequence and a wildcard", { type: "sequence", triggers: [on("shop.*"), buy(is("event.data.n", { equals: 2 }))] }],
  ["the choice that is not vetoed", { type: "anyOf", triggers: [on("a"), on("b")] }, { except: [on("a")] }],
  ["an exception's filter", on("buy"), { except: [buy(is("var.plan", { equals: "free" }))] }],
  ["URL rules", on("buy"), { urls: [{ path: "/shop/:name" }, { url: "preview=", reverse: true }] }],
])("finds a way that fires the tag: %s", (_, triggers, keys) => {
  const found = wayFor(triggers, keys);
  expect(found[0].unmet).toEqual([]);
  expect(firings(found)).toEqual(["t"]);
});

test("names what it cannot meet, and meets the rest", () => {
  const never = is("var.market", { equals: "SE" });
  const [{ unmet, steps }] = wayFor(buy(never, is("var.tier", { equals: "gold" })));
  expect(unmet).toEqual([never]);
  expect(steps[0].inputs.get("data.user.tier")).toBe("gold");
});

test("a pattern that asks for a vast text, or is none, gives no text", () => {
  expect([textsFor("(a{999}){999}"), textsFor("(")]).toEqual([[], []]);
});
