import { expect, test } from "vitest";
import { canBacktrackBadly } from "../../../src/authoring/checks/backtracking.ts";
import { problemsOf, tag } from "../../support/checking.js";

const state = (keys) => ({ type: "datalayer", name: "a", ...keys });
const event = (keys) => ({ type: "event", name: "buy", ...keys });
const url = (text) => ({ params: { url: text } });
const NEVER = /warning: this tag can never fire/;

test.each([
  ["no firings", { firingAmount: 0 }, NEVER],
  ["no triggers", { triggers: [] }, NEVER],
  ["dates in the wrong order", { from: "2127-02-01", until: "2127-01-01" }, NEVER],
  ["an end that has passed", { until: "2001-01-01" }, NEVER],
  ["a rule and its reverse", { urls: [{ path: "/a" }, { path: "/a", reverse: true }] }, NEVER],
  ["every page excluded", { urls: [{ url: ".*", reverse: true }] }, NEVER],
  ["two values at once", { triggers: [state({ value: "x" }), state({ value: "y" })] }, NEVER],
  ["an empty range", { triggers: [state({ gt: 5 }), state({ lt: 5 })] }, NEVER],
  ["an event and its reverse", { triggers: [event(), event({ reverse: true })] }, NEVER],
  ["its own trigger as an exception", { triggers: [event()], except: [event()] }, NEVER],
  [
    "clashing filters",
    { triggers: [event({ where: [1, 2].map((equals) => ({ variable: "data.a", equals })) })] },
    NEVER,
  ],
  ["instantly beside another trigger", { triggers: [{ type: "instantly" }, event()] }, /warning: "instantly" fires/],
  ["a pattern that backtracks", { urls: [{ url: "(a+)+$" }] }, /url warning: .*backtrack/],
  ["a value that backtracks", { triggers: [state({ value: "(\\w+\\s?)+" })] }, /value warning: .*backtrack/],
  ["a value that is also a pattern", { triggers: [state({ value: "1.0" })] }, /warning: .*"1x0". Write equals: "1.0"/],
  ["a param that the template does not read", { params: { url: "/p", account: 1 } }, /warning: .*no param "account"/],
  ["a value on an event", { triggers: [event({ value: "x" })] }, /warning: "value" has no effect/],
  ["a wildcard in a url", { urls: [{ url: "/shop/*" }] }, /warning: .*Write path: \/shop\/\*/],
  ["a query in a url", { urls: [{ url: "/search?q=" }] }, /warning: .*'\/search\\\?q='/],
  ["a url anchored at its path", { urls: [{ url: "^/shop" }] }, /warning: .*can never match/],
  ["a pattern's dot in a path", { urls: [{ path: "/shop/.*" }] }, /warning: .*Write "\/shop\/\*"/],
  ["a purpose with no source", { consent: ["ad_storage"] }, /consent.0 warning: .*no declared source/],
  ["personal data by its name", url("/p?u={{data.user.emailAddress}}"), /url warning: .*personal data/],
  ["personal data by its key", url("/p?phone={{query.p}}"), /url warning: .*personal data/],
  ["personal data in HTML", { template: "html", params: { html: '<img src="/p?{{data.email}}">' } }, /personal data/],
  ["a placeholder that is not closed", url("/p?{{data.a}"), /warning: .*never closed/],
  ["a part that no path has", { urls: [{ path: "/:step" }], ...url("/{{page.params.stpe}}") }, /mean "step"/],
  ["an event's field with no event", { triggers: [state()], ...url("/{{event.data.a}}") }, /always empty/],
])("warns of %s", async (_, keys, pattern) => {
  expect(await problemsOf({ tags: [tag(keys)] })).toEqual([expect.stringMatching(pattern)]);
});

test.each([
  ["a wildcard in a path", { urls: [{ path: "/shop/*" }, { path: "/shop/cart", reverse: true }] }],
  ["a pattern that is meant as one", { triggers: [state({ value: ".*" }), state({ value: "gold|silver" })] }],
  ["text that is no pattern", { triggers: [state({ value: "C++" })] }],
  ["tests that agree", { triggers: [state({ in: [1, 7] }), state({ gt: 5 }), state({ value: 3, reverse: true })] }],
  ["an exception that is narrower", { triggers: [event()], except: [event({ where: [{ variable: "data.a" }] })] }],
  ["hashed data", url("/p?email={{data.user.emailSha256}}&n={{data.product.name}}")],
  ["D-CAT's spare keys", { triggers: [{ id: "1", type: "INSTANTLY", name: "", value: "", reverse: false }] }],
])("says nothing of %s", async (_, keys) => {
  expect(await problemsOf({ tags: [tag(keys)] })).toEqual([]);
});

test("warns of a manifest with no id, an unused variable, and a wait for a paused tag", async () => {
  const tags = [tag({ paused: true }), tag({ id: "b", after: ["a"] })];
  expect(await problemsOf({ id: undefined, variables: { spare: 1 }, tags })).toEqual([
    expect.stringContaining('has no "id"'),
    expect.stringContaining('"spare" is unused'),
    expect.stringContaining('waits for "a", which is paused'),
  ]);
});

test.each([
  [["gtag"], "newsletter", []],
  [["tcf"], "ad_storage", []],
  [["tcf"], "newsletter", [/no declared source/]],
  [["gpc"], "ad_storage", [/no declared source/]],
  [[{ type: "cookie", name: "c", purposes: { ads: "1" } }], "stats", [/no declared source/]],
  [["gtag"], "analytic_storage", [/Did you mean "analytics_storage"/]],
])("knows whether %j decides %s", async (sources, purpose, patterns) => {
  const problems = await problemsOf({ consent: { sources }, tags: [tag({ consent: [purpose] })] });
  expect(problems).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
});

test("tells patterns that can freeze a page from those that cannot", () => {
  const slow = ["(a+)+$", "(.*)*x", "^(a|aa)+$", "(\\w|\\d)*!", "(.*,){20}x", ".*.*.*x", "^(/[^?]+)+$"];
  const quick = [".*", ".*shop.*", "^/(a|b)+$", "(/[^/]+)+$", "(\\d+\\.)+\\d+", "[?&]a=([^&]*)", "(jpg|jpeg)+"];
  expect([...slow, ...quick].filter(canBacktrackBadly)).toEqual(slow);
});
