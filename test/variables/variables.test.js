import { describe, expect, test } from "vitest";
import { memoryStorage, on, stage, tag } from "../support/stage.js";
import { visit } from "../support/visit.js";

/** The value of a variable for each value of the state's `x`. */
function values(variable, inputs, options) {
  const got = [];
  const handler = ({ params }) => got.push(params.value);
  const tags = [tag("t", on("e"), { params: { value: "{{var.v}}" }, handler })];
  const { push } = stage({ variables: { v: variable }, tags }, options);
  for (const x of inputs) push({ event: "e", x });
  return got;
}

const data = { type: "data", path: "x" };
const input = "{{data.x}}";

test.each([
  ["a default stands in for null only", { ...data, default: "-" }, [null, 0, "", false], ["-", 0, "", false]],
  ["a default may be a placeholder", { ...data, default: "{{event.name}}" }, [null], ["e"]],
  [
    "what is no number is missing",
    { ...data, convert: "number", default: -1 },
    [" 1.5 ", "1,5", "", 0],
    [1.5, -1, -1, 0],
  ],
  ["a missing value is not converted", { ...data, convert: "lower" }, ["AÉ", 1, null], ["aé", "1", undefined]],
  [
    "a capture comes before the conversion",
    { ...data, capture: "€(\\d+)", convert: "number" },
    ["at €12", "-"],
    [12, undefined],
  ],
  ["a capture with no group keeps the match", { ...data, capture: "\\d+" }, ["a12b"], ["12"]],
  ["a constant may hold placeholders", "x is {{data.x}}", [1], ["x is 1"]],
  [
    "a lookup compares whole text",
    { type: "lookup", input, table: { 1: "one", nl: { vat: 21 }, true: false } },
    [1, "nl", "NL", true, "constructor", null],
    ["one", { vat: 21 }, undefined, false, undefined, undefined],
  ],
  ["a lookup may ignore case", { type: "lookup", input, table: { Nl: 1 }, ignoreCase: true }, ["nL"], [1]],
  [
    "a regex table takes its first match, and fills in the groups that it has",
    {
      type: "regex",
      input,
      table: [
        { match: "^/p/(\\w+)(/x)?", value: "$1$2 on {{event.name}}" },
        { match: "^/sale", value: "$5 off" },
        { match: "^/", value: 0 },
      ],
    },
    ["/p/a", "/sale", "/else", "none", null],
    ["a on e", "$5 off", 0, undefined, undefined],
  ],
  [
    "a module gets its params, the event and the page",
    {
      type: "module",
      params: { x: input },
      module: ({ params, event, page }) => `${params.x} ${event.name} ${page.path}`,
    },
    [1],
    ["1 e /"],
  ],
  ["a default survives a fault", { type: "module", module: ({ params }) => params.a.b, default: "-" }, [1], ["-"]],
])("%s", (_, variable, inputs, expected) => {
  expect(values(variable, inputs)).toEqual(expected);
});

test("a global is read by a path with dots or brackets", () => {
  const globals = { app: { "a-b": [{ id: 7 }] } };
  expect(values({ type: "global", path: "app['a-b'][0].id" }, [1], { globals })).toEqual([7]);
  expect(values({ type: "global", path: "none.deeper" }, [1], { globals })).toEqual([undefined]);
});

test("a faulty variable harms only its own tag", () => {
  const variables = { bad: { type: "module", module: () => JSON.parse("{") } };
  const tags = [tag("a", on("e"), { show: "{{var.bad}}" }), tag("b", on("e"))];
  const { push, fired, faults } = stage({ variables, tags });
  push({ event: "e" });
  expect([fired(), faults.length]).toEqual([["b"], 1]);
});

test("a dom variable gives text, an attribute, or what a field holds now", async () => {
  const variables = {
    text: { type: "dom", selector: "h1" },
    sku: { type: "dom", selector: "h1", attribute: "data-sku" },
    typed: { type: "dom", selector: "input", attribute: "value" },
    none: { type: "dom", selector: "h2", default: "-" },
  };
  const tags = [tag("t", on("e"), { show: "{{var.text}}|{{var.sku}}|{{var.typed}}|{{var.none}}" })];
  const { page, run, fires } = await visit(
    { variables, tags },
    { html: "<h1 data-sku=A1>\n Moon <b>vase</b> </h1><input value=old>" },
  );
  await page.fill("input", "new");
  await run("_ddm.trigger('e')");
  await fires("t:Moon vase|A1|new|-");
});

describe("a bucket", () => {
  const bucket = { type: "bucket", buckets: { a: 90, b: 10, never: 0 } };

  test("shares visitors out by weight, the same way in every release", () => {
    const ids = Array.from({ length: 5000 }, (_, id) => id);
    const got = values({ ...bucket, input }, ids);
    expect(got.filter((name) => name === "b").length / 5000).toBeCloseTo(0.1, 1.5);
    expect(got).not.toContain("never");
    expect(got.slice(0, 30).join("")).toMatchInlineSnapshot(`"baaaaaaaaaaaaaaaabbaaaaaaaaaaa"`);
    expect(values({ ...bucket, input }, [null])).toEqual([undefined]);
  });

  test("keeps a browser's place across reloads", () => {
    const storage = memoryStorage();
    const many = { type: "bucket", buckets: Array.from({ length: 1000 }, (_, name) => name) };
    expect(new Set([1, 2, 3].flatMap(() => values(many, [1, 2], { storage }))).size).toBe(1);
  });

  test("stores nothing until its tag has consent", () => {
    const tags = [tag("t", on("e"), { show: "{{var.bucket}}", consent: ["tests"] })];
    const { ddm, storage } = stage({ variables: { bucket }, tags });
    ddm.trigger("e");
    expect(storage.length).toBe(0);
    ddm.consent({ tests: true });
    expect(storage.length).toBe(1);
  });
});
