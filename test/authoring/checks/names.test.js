import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert } from "../../../src/authoring/convert.ts";
import { build, diff } from "../../../src/build/index.ts";
import { checkFiles, problemsOf, tag } from "../../support/checking.js";
import { project } from "../../support/project.js";
import { sharedSuite } from "../../support/scenarios.js";

const use = (name, keys) => ({ use: name, ...keys });
const Buy = { type: "event", name: "buy" };
const Member = [
  { type: "datalayer", name: "user.id" },
  {
    any: [
      { type: "datalayer", name: "user.tier", value: "gold" },
      { type: "persisted", name: "vip" },
    ],
  },
];
const using = (...uses) => uses.map((triggers, n) => tag({ id: `t${n}`, triggers: [triggers].flat() }));

test.each([
  [{ Buy }, [use("buy ")], /^tags.0.triggers.0.use error: .* Did you mean "Buy"\?$/],
  [{ Buy, Spare: Buy }, [use("Buy")], /^triggers.Spare warning: the trigger "Spare" is unused/],
  [{ A: [use("B")], B: use("A") }, [use("A"), use("B")], /^triggers.B.use error: .* cycle: A → B → A/],
  [{ A: [Buy, { type: "clik" }] }, [use("A"), use("A")], /^triggers.A.1.type error: unknown trigger type/],
  [{ A: { type: "clik" } }, [use("A"), use("A")], /^triggers.A.type error: unknown trigger type/],
  [
    { A: [Buy, { any: [{ type: "datalayer", name: "a", matches: "(" }] }] },
    [use("A"), use("A")],
    /^triggers.A.1.any.0.matches error/,
  ],
  [
    { A: { ...Buy, where: [{ any: [{ variable: "var.none" }] }] } },
    [use("A"), use("A")],
    /^triggers.A.where.0.any.0.variable error: there is no variable/,
  ],
  [{ Member }, [[use("Member"), { type: "timer", delay: "soon" }]], /^tags.0.triggers.1.delay error/],
  [
    { Member },
    [[use("Member"), { ...Buy, where: [{ variable: "{{nothing.x}}" }] }]],
    /^tags.0.triggers.1.where.0.variable error/,
  ],
  [{ Buy }, [{ type: "event", use: "Buy" }], /^tags.0.triggers.0.type error: .* either a "type", or "use"/],
  [{}, [{ type: "group", triggers: Member }], /^tags.0.triggers.0.type error: unknown trigger type/],
])("a mistake is told once, where it was written: %#", async (triggers, uses, told) => {
  const problems = await problemsOf({ triggers, tags: using(...uses) });
  expect(problems).toEqual([expect.stringMatching(told)]);
});

test("a name's mistake is an error if any tag that uses it is not paused", async () => {
  const triggers = { A: { ...Buy, where: [{ variable: "{{event.data.a}}", matches: "(" }] } };
  const [paused, live] = using(use("A"), use("A"));
  const problems = await problemsOf({ triggers, tags: [{ ...paused, paused: true }, live] });
  expect(problems).toEqual([expect.stringMatching(/^triggers.A.where.0.matches error/)]);
});

test("so is a variable's", async () => {
  const variables = { v: { type: "regex", input: "page.path", table: [{ match: "(", value: 1 }] } };
  const tags = [true, false].map((paused, id) => tag({ id, paused, params: { url: "/p?{{var.v}}" } }));
  expect(await problemsOf({ variables, tags })).toEqual([expect.stringMatching(/^variables.v.table.0.match error/)]);
});

test("a policy finds code inside a named list, however it is used", async () => {
  const triggers = { A: [Buy, { type: "./own.js", reverse: true }] };
  const tags = using({ type: "anyOf", triggers: [use("A")] });
  const problems = await problemsOf(
    { policy: { customCode: false }, triggers, tags },
    { "own.js": "export default function* () {}" },
  );
  expect(problems).toEqual([expect.stringMatching(/^triggers.A.1.type error: .*polic/)]);
});

test("includes and sheets define and use names, and each name stands once", async () => {
  const { told, loaded } = await checkFiles({
    "m.yaml": { id: 1, include: ["ads/a.yaml", "b.csv"], triggers: { Buy } },
    "ads/a.yaml": { triggers: { Buy, Own: { type: "./own.js", folder: "Ads" } } },
    "ads/own.js": "export default function* () {}",
    "b.csv":
      "id,folder,use,where,gt,except,template,params.url\nb,Ads/Meta,Buy,{{event.data.n}},5,,pixel,/b\n,,Own,,,yes,,",
  });
  expect(told).toEqual([expect.stringMatching(/^ads\/a.yaml:\d+:\d+ error: the trigger "Buy" is already defined in/)]);
  expect(loaded.manifest.tags[0]).toMatchObject({
    folder: "Ads/Meta",
    triggers: [{ ...Buy, where: [{ variable: "{{event.data.n}}", gt: 5 }] }],
    except: [{ type: "./ads/own.js" }],
  });
});

test("diff shows a changed name as one change with its tags, and convert keeps the names", async () => {
  const manifest = (name, folder) => ({
    id: 1,
    triggers: { Buy: { ...Buy, name, folder }, Both: [use("Buy"), ...Member] },
    tags: using(use("Buy"), { type: "pageView" }, use("Both")),
  });
  const { path } = project({ "a.json": manifest("buy"), "b.json": manifest("order", "Shop") });
  expect(await diff(path("a.json"), path("b.json"))).toMatchObject([
    {
      subject: "trigger",
      title: 'Changed trigger "Buy"',
      details: [
        expect.stringMatching(/"order".*before.*"buy"/),
        'Moved to the folder "Shop"',
        'This affects 2 tags: "t0", "t2"',
      ],
    },
  ]);
  expect(JSON.parse((await convert(path("b.json"), "json")).text)).toEqual(manifest("order", "Shop"));
});

test("names and folders cost no byte, and no folder is in a release", async () => {
  const folder = "Folder-for-people";
  const variables = (more) => ({ v: { type: "data", path: "v", ...more } });
  const params = { url: "/p?{{var.v}}" };
  const { path } = project({
    "named.json": {
      id: 1,
      variables: variables({ folder }),
      triggers: { Buy: { ...Buy, folder } },
      tags: [tag({ folder, params, triggers: [use("Buy")] })],
    },
    "plain.json": { id: 1, variables: variables(), tags: [tag({ params, triggers: [Buy] })] },
  });
  for (const name of ["named", "plain"]) await build(path(`${name}.json`), { out: path(name) });
  expect(readFileSync(path("named/container.js"), "utf8")).toBe(readFileSync(path("plain/container.js"), "utf8"));
  const files = readdirSync(path("named"), { recursive: true, withFileTypes: true }).filter((each) => each.isFile());
  expect(
    files.filter(({ parentPath, name }) => readFileSync(`${parentPath}/${name}`, "utf8").includes(folder)),
  ).toEqual([]);
});

const large = [{ any: [{ variable: "{{event.data.n}}", gt: 9 }, { variable: "{{event.data.gift}}" }] }];
const suite = sharedSuite({
  triggers: { Buy, Member, "Member buys": [use("Buy"), use("Member")] },
  tags: [
    { id: "spread", triggers: [use("Member buys")] },
    { id: "one", triggers: [{ type: "anyOf", triggers: [use("Member buys")] }] },
    { id: "large", triggers: [use("Buy", { where: large })] },
  ],
});

test("a container plays names, and a failed scenario says which name and which alternatives were lacking", async () => {
  const buy = { push: { event: "buy", n: 1, user: { id: 1 } } };
  expect(await suite.fired([buy, { push: { user: { tier: "gold" } } }, { push: { event: "buy", gift: 1 } }])).toEqual([
    "spread",
    "spread",
    "one",
    "large",
  ]);
  const why = async (id) => JSON.stringify(await suite.failure([buy, { expect: [id] }]));
  expect(await why("spread")).toMatch(/user.tier.*gold.*, or .*vip/);
  expect(await why("one")).toMatch(/trigger `Buy`.*at the last one, it needed `user.tier`.*, or .*vip/);
  expect(await why("large")).toMatch(/it needed `event.data.n` to be over `9`; it was `1`, or `event.data.gift`/);
});
