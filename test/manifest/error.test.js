import { expect, test } from "vitest";
import { TagManager } from "../../src/index.ts";
import { emptyPage, INSTANTLY, on, state, tag } from "../support/stage.js";

const load = (manifest) => () => new TagManager(manifest, { host: emptyPage().host });
const good = tag("good", INSTANTLY, { handler() {} });

test.each([undefined, {}, { tags: {} }])("a manifest of %j is refused for its missing tags", (manifest) => {
  expect(load(manifest)).toThrow('"tags" is missing');
});

test.each([
  [{ triggers: undefined }, 'tags[1]: "triggers" is missing'],
  [{ triggers: [{ type: "evnt" }] }, 'tags[1].triggers[0].type: unknown trigger "evnt"'],
  [{ triggers: [{ type: "event" }] }, 'tags[1].triggers[0]: "name" is missing'],
  [{ triggers: [state("a", { matches: "(" })] }, 'tags[1].triggers[0].matches: "(" is not a regular expression'],
  [{ triggers: [state("a", { gt: "ten" })] }, 'tags[1].triggers[0].gt: "ten" is not a number'],
  [{ triggers: [on("e", { where: [{ equals: 1 }] })] }, 'tags[1].triggers[0].where[0]: "variable" is missing'],
  [{ handler: undefined }, 'tags[1]: a tag needs either a "template" or a "handler"'],
  [{ handler: "./send.js" }, 'tags[1].handler: the path "./send.js" needs the compiler'],
  [
    { handler: undefined, template: "html", params: { html: "<p>{{data.a}}</p>" } },
    /tags\[1\]\.params\.html: .*compiler/,
  ],
  [{ urls: [{ url: "[" }] }, 'tags[1].urls[0].url: "[" is not a regular expression'],
  [{ urls: [{ path: "https://shop.test/cart" }] }, /tags\[1\]\.urls\[0\]\.path: .*"\/cart"/],
  [{ urls: [{ path: "/p/(a|b)" }] }, 'tags[1].urls[0].path: "/p/(a|b)" is not a path pattern'],
  [{ firingAmount: "twice" }, 'tags[1].firingAmount: "twice" is not a count'],
  [{ per: "day" }, 'tags[1].per: unknown period "day"'],
  [{ from: "2027-02-30" }, 'tags[1].from: "2027-02-30" is not a date'],
  [{ after: ["nobody"] }, 'tags[1].after[0]: no tag has the id "nobody"'],
  [{ after: ["good", "bad"] }, "tags[1].after[1]: these tags wait for each other in a cycle: bad → bad"],
  [{ params: { a: ["{{var.renamed}}"] } }, 'tags[1].params.a[0]: there is no variable "renamed"'],
  [{ params: { a: "{{env.host}}" } }, 'tags[1].params.a: {{env.host}} has no value in "production"'],
  [{ params: { a: "{{dta.user}}" } }, 'tags[1].params.a: unknown placeholder "dta"'],
])("a tag with %j is refused with its place", (keys, message) => {
  expect(load({ tags: [good, { ...good, id: "bad", ...keys }] })).toThrow(message);
});

test("variables that need each other are refused", () => {
  const manifest = { variables: { a: "{{var.b}}", b: "{{var.a}}" }, tags: [{ ...good, params: { a: "{{var.a}}" } }] };
  expect(load(manifest)).toThrow("a → b → a");
});

test("a refused manifest leaves the page as it was", () => {
  const { host, window } = emptyPage();
  expect(() => new TagManager({ tags: [{ ...good, per: "day" }] }, { host })).toThrow();
  expect([window._ddm, window.dataLayer]).toEqual([undefined, undefined]);
});
