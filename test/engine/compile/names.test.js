import { expect, test } from "vitest";
import { createContainer } from "../../../src/ssr/index.ts";
import { hook, receiver, relayOf, soon } from "../../support/relay.js";
import { emptyPage, on, stage, state, tag } from "../../support/stage.js";

const use = (name, keys) => ({ use: name, ...keys });
const data = (field, match) => ({ variable: `{{event.data.${field}}}`, ...match });
const Member = [state("user.id"), { any: [state("user.tier", { value: "gold" }), { type: "persisted", name: "vip" }] }];
const triggers = {
  Buy: { ...on("buy"), folder: "Shop", notes: "An order" },
  Member,
  "Member buys": [use("Buy"), use("Member")],
};
const GOLD = { user: { id: 1, tier: "gold" } };

test("a list is spread out in a tag's triggers, so its occurrence is remembered", () => {
  const { push, fired } = stage({ triggers, tags: [tag("t", use("Member buys"))] });
  push({ event: "buy" }, { user: { id: 1, tier: "silver" } });
  expect(fired()).toEqual([]);
  push(GOLD);
  expect(fired()).toEqual(["t"]);
});

test("in anyOf, sequence and except a list is one trigger, judged at its occurrence", () => {
  const tags = [
    tag("any", { type: "anyOf", triggers: [use("Member buys"), on("other")] }),
    tag("steps", { type: "sequence", triggers: [on("view"), use("Member buys")] }),
    tag("guest", use("Buy"), { except: [use("Member buys")] }),
    tag("not member", use("Buy"), { except: [use("Member")] }),
  ];
  const { push, fired } = stage({ triggers, tags });
  push({ event: "view" }, { event: "buy", user: { id: 1 } }, GOLD);
  expect(fired()).toEqual(["guest", "not member"]);
  push({ event: "buy" });
  expect(fired()).toEqual(["any", "steps"]);
});

test("any holds by either member, and fires a tag once as it comes to hold", () => {
  const either = { any: [state("a"), { all: [state("b"), state("c")] }] };
  const { push, fired } = stage([tag("t", either), tag("neither", [on("go"), { ...either, reverse: true }])]);
  push({ event: "go", b: 1 });
  expect(fired()).toEqual(["neither"]);
  push({ c: 1 }, { a: 1 }, { event: "go" });
  expect(fired()).toEqual(["t"]);
  expect(
    stage(
      { triggers, tags: [tag("t", use("Member"))] },
      { cookies: { vip: "1" }, globals: { dataLayer: [{ user: { id: 1 } }] } },
    ).fired(),
  ).toEqual(["t"]);
});

test("any and all work among filters", () => {
  const where = [
    { any: [data("n", { gte: 500 }), { all: [data("n", { gte: 100 }), data("coupon", { exists: false })] }] },
  ];
  const { push, fired } = stage([tag("t", on("buy", { where }), { show: "{{event.data.n}}" })]);
  for (const order of [{ n: 5 }, { n: 100 }, { n: 101, coupon: "x" }, { n: 500, coupon: "x" }])
    push({ event: "buy", ...order });
  expect(fired()).toEqual(["t:100", "t:500"]);
});

test("a use's where and reverse touch that use alone", () => {
  const tags = [
    tag("large", use("Buy", { where: [data("n", { gt: 9 })] })),
    tag("all", use("Buy")),
    tag("here", [on("buy"), use("Member", { where: [{ any: [{ variable: "{{page.path}}", equals: "/" }] }] })]),
    tag("there", [on("buy"), use("Member", { where: [{ variable: "{{page.path}}", equals: "/there" }] })]),
    tag("guest", [on("buy"), use("Member", { reverse: true })]),
    tag("no order", [on("leave"), use("Buy", { reverse: true })]),
  ];
  const { push, fired } = stage({ triggers, tags });
  push({ event: "leave" }, { event: "buy", n: 1 });
  expect(fired()).toEqual(["no order", "all", "guest"]);
  push({ event: "buy", n: 10, ...GOLD }, { event: "leave" });
  expect(fired()).toEqual(["large", "all", "here"]);
});

test("the author's manifest is left as it is, and one without names is the manager's own", () => {
  const written = {
    id: 1,
    triggers,
    tags: [{ ...tag("t", use("Member buys")), template: "push", params: { event: "x" } }],
  };
  const before = structuredClone(written);
  const { manifest } = emptyPage().load(written);
  expect(written).toEqual(before);
  expect(manifest.tags[0].triggers.map(({ type }) => type)).toEqual(["event", "datalayer", "group"]);
  const plain = { ...written.tags[0], triggers: [on("a")] };
  expect(emptyPage().load({ triggers, tags: [plain] }).tags[0]).toBe(plain);
});

test.each([
  [{}, use("constructor"), 'tags[0].triggers[0].use: there is no trigger named "constructor"'],
  [{ A: use("B"), B: [use("A")] }, use("A"), "in a cycle: A → B → A"],
  [{ A: [on("a"), { type: "clik" }] }, use("A"), 'manifest.triggers.A[1].type: unknown trigger "clik"'],
  [{}, { any: [state("a"), on("b")] }, 'any[1]: "any" takes conditions'],
  [{ A: [on("a"), on("b")] }, { type: "anyOf", triggers: [use("A")] }, "only one occurrence"],
  [{ A: [] }, use("A"), "is empty"],
])("a mistake is thrown with the place where it was written: %#", (names, trigger, message) => {
  expect(() => stage({ triggers: names, tags: [tag("t", trigger)] })).toThrow(message);
});

test("names that double each other are refused before they fill the memory", () => {
  const names = { n0: state("a") };
  for (let n = 1; n < 45; n++) names[`n${n}`] = [use(`n${n - 1}`), use(`n${n - 1}`)];
  expect(() => stage({ triggers: names, tags: [tag("t", use("n44"))] })).toThrow("grows to more than 1000");
});

test("a server decides a tag with names, and leaves to the browser what its storage may turn round", async () => {
  const pixel = (id, ...list) => ({ ...tag(id, list), template: "pixel", params: { url: `/${id}` } });
  const tags = [pixel("member", use("Member buys")), pixel("guest", use("Buy"), use("Member", { reverse: true }))];
  const container = createContainer({ id: 1, triggers, tags });
  const fired = async (dd) => {
    const page = container.page(new Request("https://shop.test/"));
    page.dataLayer.trigger("buy", { dd });
    return (await page.render()).fired;
  };
  expect(await fired(GOLD)).toEqual(["member"]);
  expect(await fired({ user: { id: 1 } })).toEqual([]);
});

test("the relay judges names and groups by each event's own state", async () => {
  const vendor = await receiver();
  const either = {
    type: "anyOf",
    triggers: [use("Member buys"), on("join", { where: [{ any: [data("a"), data("b")] }] })],
  };
  const { send } = await relayOf({ triggers, tags: [hook(vendor.url, "{{event.id}}", { triggers: [either] })] });
  const { queued } = await send(
    { id: "gold", state: GOLD },
    { id: "plain", state: { user: { id: 1 } } },
    { id: "b", name: "join", data: { b: 1 } },
    { id: "none", name: "join" },
  );
  await soon(() => vendor.bodies().sort()).toEqual(["b", "gold"]);
  expect(queued).toBe(2);
});
