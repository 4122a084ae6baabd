import { expect, test } from "vitest";
import { on, sharedSuite } from "../support/scenarios.js";

const { run, failure } = sharedSuite(
  {
    tags: [
      {
        id: "a",
        triggers: on("both"),
        params: { url: "https://t.example/p?id={{event.id}}&n={{data.n}}", item: { n: "{{data.n}}", list: [1, 2] } },
      },
      { id: 2, name: "Second", triggers: on("both") },
      { id: "throws", triggers: on("throws"), handler: "./throws.js" },
      { id: "next", after: ["throws"], triggers: on("throws") },
    ],
  },
  { "throws.js": "export default () => vendor.track();" },
);

const both = { push: { event: "both", n: 5 } };
const withParams = (params) => [{ ...both, expect: [{ tag: "a", params }] }];

test("lets other tags fire beside those expected, unless the step says only", async () => {
  await run([{ ...both, expect: ["a"] }]);
  expect(await failure([{ ...both, expect: ["a"], only: true }])).toMatchObject({ diff: ["  - a", '+ - "2"'] });
  await run([{ ...both, expect: ["a"], only: true }], { ignore: [2] });
});

test("an empty list expects that nothing fires", async () => {
  expect((await failure([{ ...both, expect: [] }])).message).toContain("a fired, and should not have");
});

test("holds the tags to their order", async () => {
  expect((await failure([{ ...both, expect: [2, "a"] }])).message).toBe(
    "step 2 (push both): the tags fired in another order.",
  );
});

test("notices a tag that fires twice, over all the steps since the last check", async () => {
  expect((await failure([both, { ...both, expect: ["a"] }])).message).toContain("a fired 2 times, not once");
  await run([
    { ...both, expect: ["a"] },
    { ...both, expect: ["a"], counts: { a: 2 } },
  ]);
  expect((await failure([both, { counts: { a: 2 } }])).message).toContain("a fired once, not 2 times");
});

test("compares only the params that are named, with {{any}} for any text and null for none", async () => {
  await run(withParams({ url: "https://t.example/p?id={{any}}&n=5", item: { n: 5, other: null } }));
  await run(withParams({ item: "{{any}}" }));
});

test.each([
  [{ url: "https://t.example/p?id={{any}}&n=6" }],
  [{ item: { n: "5" } }],
  [{ item: { list: [1] } }],
  [{ item: { n: null } }],
  [{ other: "{{any}}" }],
])("refuses the params %j", async (params) => {
  expect((await failure(withParams(params))).message).toContain("a fired with other params");
});

test("shows only the params that differ as a difference", async () => {
  const { diff } = await failure(withParams({ url: "{{any}}", item: { n: 6 } }));
  expect(diff.filter((line) => !line.startsWith(" "))).toEqual(["-       n: 6", "+       n: 5"]);
});

test("fails on a tag's error unless the scenario expects it", async () => {
  const { message, why } = await failure([{ trigger: "throws" }]);
  expect(message).toBe("step 2 (trigger throws): throws failed: vendor is not defined");
  expect(why[0]).toContain("stubs: { throws: finishes }");
  await run([{ trigger: "throws", failed: ["throws", "next"] }]);
  expect((await failure([{ ...both, failed: ["a"] }])).message).toContain("a did not fail");
});

test("a stub finishes, fails or hangs in place of a handler", async () => {
  const start = { trigger: "throws" };
  await run([{ ...start, expect: ["throws", "next"] }], { stubs: { throws: "finishes" } });
  await run([{ ...start, not: ["next"], failed: ["next"] }], { stubs: { throws: "fails" } });
  await run(
    [
      { ...start, not: ["next"] },
      { wait: "10s", failed: ["next"] },
    ],
    { stubs: { throws: "hangs" } },
  );
});

test.each([
  [{ click: ".none" }, 'nothing on the page matches ".none"'],
  [{ click: "a[" }, '"a[" is not a CSS selector'],
  [{ navigate: "https://other.example/" }, "a route stays on https://www.example.com"],
])("says why the step %j cannot be done", async (step, message) => {
  expect((await failure([step])).message).toContain(message);
});

test.each([
  [{ not: ["thorws"] }, 'scenario.steps.1.not.0: no tag has the id "thorws". Did you mean "throws"?'],
  [{ expect: ["Second"] }, `Write that tag's id, "2".`],
  [{ click: "a", wait: "1s" }, 'a step does one thing, and this has "click" and "wait"'],
  [{ click: "a", percent: 5 }, '"percent" belongs beside "see"'],
  [{ push: "both" }, "Write { event: both }"],
  [{ expcet: ["a"] }, 'Did you mean "expect"?'],
  [{ wait: "soon" }, "a duration such as"],
  [{ time: "03/04/2027" }, "is not a date"],
  [{ variables: { none: 1 } }, 'there is no variable "none"'],
])("refuses the step %j before it runs", async (step, message) => {
  await expect(run([step])).rejects.toThrow(message);
});
