import { expect, test } from "vitest";
import { resolveNames } from "../../../../src/engine/compile/names.ts";
import { PLUGINS } from "../../../../src/plugins.ts";
import { hostsIn } from "../../../../src/studio/app/preview/hosts.ts";
import { suggestionsFor } from "../../../../src/studio/app/preview/suggestions.ts";

const origin = "https://shop.example";
const variables = {
  tier: { type: "data", path: "user.tier" },
  level: { type: "lookup", input: "{{var.tier}}", table: { silver: 1, gold: 2 } },
  width: { type: "global", path: "innerWidth" },
};

function suggest(triggers, more) {
  const { manifest } = resolveNames({ variables, ...more, tags: [{ id: "a", triggers }] }, PLUGINS);
  const { buttons, gaps } = suggestionsFor(manifest.tags[0], { manifest, env: "production", origin, purposes: [] });
  return { labels: buttons.map(({ label }) => label), buttons, gaps };
}
const order = (...where) => ({ type: "event", name: "order", where });

test("one Push meets filters on a lookup, a nested path, a list's item and a cookie", () => {
  const { labels, buttons } = suggest([
    order(
      { variable: "{{var.level}}", gt: 1 },
      { variable: "{{event.data.cart.items.0.sku}}", matches: "^A\\d{2}$" },
      {
        any: [
          { variable: "{{cookie.vip}}", equals: "yes" },
          { variable: "{{query.vip}}", exists: true },
        ],
      },
    ),
  ]);
  expect(labels).toEqual(["Push order"]);
  expect(buttons[0].actions).toMatchObject([
    { push: { "user.tier": "gold" } },
    { store: "cookie", name: "vip", value: "yes" },
    { push: { event: "order", cart: { items: [{ sku: expect.stringMatching(/^A\d\d$/) }] } } },
  ]);
});

test("a condition, each alternative and a pretended variable have buttons of their own, through named triggers", () => {
  const triggers = {
    Member: { type: "datalayer", name: "user.id", equals: 7 },
    Sale: {
      type: "anyOf",
      triggers: [order({ variable: "{{var.width}}", gte: 800 }), { type: "click", selector: ".buy" }],
    },
  };
  const { labels } = suggest([{ use: "Sale" }, { use: "Member" }], { triggers });
  expect(labels.slice(0, 2).sort()).toEqual(["Pretend width is 800", "Set user.id to 7"]);
  expect(labels.slice(2)).toEqual(["Push order", "Click .buy"]);
});

test("a button changes the address only where the open one will not do, and keeps its host", () => {
  const [, { at }] = suggest([order({ variable: "{{page.path}}", startsWith: "/cart" })]).buttons;
  expect([at(`${origin}/cart/2`), at("https://other.example/")]).toEqual([undefined, "https://other.example/cart"]);
});

test("a page view's filter is met before the container starts", () => {
  const { buttons } = suggest([{ type: "pageView", where: [{ variable: "{{var.tier}}", equals: "gold" }] }]);
  expect(buttons).toMatchObject([{ first: [{ push: { "user.tier": "gold" } }] }]);
});

test("what no button can do is said", () => {
  expect(suggest([order({ variable: "{{var.level}}", equals: 3 }), { type: "timer", delay: "5s" }]).gaps).toEqual([
    "No value was found for `var.level` to be `3`.",
    "Wait for a timer of 5s.",
  ]);
});

test("the site's host is the one that the manifest's rules, filters and tables want most", () => {
  const tags = [
    {
      urls: [
        { url: "^https://www\\.shop\\.(nl|be)/cart" },
        { url: "staging.shop.nl", reverse: true },
        { url: "thanks.html" },
      ],
    },
    {
      triggers: [order({ variable: "{{var.host}}", equals: "www.shop.be" })],
      params: { url: "https://vendor.example" },
    },
  ];
  const own = { host: "{{page.hostname}}", id: { type: "lookup", input: "{{var.host}}", table: { "a.b.shop.no": 1 } } };
  expect(hostsIn({ tags, variables: own })).toEqual(["www.shop.be", "www.shop.nl", "a.b.shop.no"]);
});
