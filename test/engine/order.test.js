import { describe, expect, test, vi } from "vitest";
import { INSTANTLY, on, settled, stage, state, tag } from "../support/stage.js";

const raises =
  (...names) =>
  ({ dataLayer }) => {
    for (const name of names) dataLayer.trigger(name);
  };
const throws = (error) => () => {
  throw error;
};

describe("order", () => {
  test("priority 1 starts first, ties keep manifest order, and no priority comes last", () => {
    const priorities = { none: undefined, ten: 10, twoB: 2, alsoNone: undefined, twoA: 2, one: 1 };
    const { ddm, fired } = stage(
      Object.entries(priorities).map(([id, priority]) => tag(id, [INSTANTLY, on("e")], { priority })),
    );
    const order = ["one", "twoB", "twoA", "ten", "none", "alsoNone"];
    expect(fired()).toEqual(order);
    ddm.trigger("e");
    expect(fired()).toEqual(order);
  });

  test("an event and its state are one step, whatever completes each tag", () => {
    const { ddm, push, fired } = stage([
      tag("d", state("cart.n"), { priority: 4 }),
      tag("c", on("cart.add"), { priority: 3 }),
      tag("b", state("cart"), { priority: 2 }),
      tag("a", on("cart.**"), { priority: 1 }),
    ]);
    ddm.trigger("cart.add", { dd: { cart: { n: 1 } } });
    push({ event: "cart.add", cart: { n: 2 } });
    expect(fired().join("")).toBe("abcdabcd");
  });

  test("an event that a handler raises waits until all tags of the current one have started", () => {
    const { ddm, fired } = stage([
      tag("z", on("z"), { priority: 1 }),
      tag("x", on("x"), { priority: 1, handler: raises("z") }),
      tag("y", on("y"), { priority: 1 }),
      tag("raises", on("first"), { priority: 2, handler: raises("x", "y") }),
      tag("sibling", on("first"), { priority: 3 }),
    ]);
    ddm.trigger("first");
    expect(fired()).toEqual(["raises", "sibling", "x", "y", "z"]);
  });

  test("so does a push from a handler", () => {
    const page = stage([
      tag("inner", on("second")),
      tag("pushes", on("first"), { handler: () => page.push({ event: "second" }) }),
      tag("sibling", on("first")),
    ]);
    page.push({ event: "first" });
    expect(page.fired()).toEqual(["pushes", "sibling", "inner"]);
  });

  test("a handler's write is readable at once, and the tags that it completes come after", () => {
    const read = [];
    const { ddm, fired } = stage([
      tag("watches", state("a")),
      tag("writes", on("e"), { handler: ({ dataLayer }) => read.push(dataLayer.set("a", 1) && dataLayer.get("a")) }),
      tag("reads", on("e"), { handler: ({ dataLayer }) => read.push(dataLayer.get("a")) }),
    ]);
    ddm.trigger("e");
    expect([read, fired()]).toEqual([
      [1, 1],
      ["writes", "reads", "watches"],
    ]);
  });

  test("a handler's write does not undo a round that the same step completed", () => {
    const { ddm, fired } = stage([
      tag("erases", on("e"), { handler: ({ dataLayer }) => dataLayer.erase("a") }),
      tag("t", [on("e"), state("a")]),
    ]);
    ddm.trigger("e", { dd: { a: 1 } });
    expect(fired()).toEqual(["erases", "t"]);
  });

  test("a promise delays nobody", () => {
    const { ddm, fired } = stage([tag("slow", on("e"), { handler: () => new Promise(() => {}) }), tag("t", on("e"))]);
    ddm.trigger("e");
    ddm.trigger("e");
    expect(fired()).toEqual(["slow", "t", "slow", "t"]);
  });
});

describe("a handler", () => {
  test("is given its tag, event, params, page, count and data layer", () => {
    const handler = vi.fn();
    const keys = { name: "Purchase", urls: [{ path: "/checkout/:step" }], params: { sum: "{{event.data.sum}}" } };
    const { ddm } = stage([tag(7, on("buy"), { ...keys, handler })], { url: "/checkout/pay?a=1#top" });
    ddm.trigger("buy", { data: { sum: 4 } });
    ddm.trigger("buy", { data: { sum: 5 } });
    expect(handler.mock.lastCall[0]).toEqual({
      tag: expect.objectContaining({ id: 7, name: "Purchase" }),
      event: expect.objectContaining({ name: "buy", data: { sum: 5 } }),
      params: { sum: 5 },
      page: {
        title: "",
        url: "https://shop.test/checkout/pay?a=1#top",
        path: "/checkout/pay",
        params: { step: "pay" },
      },
      count: 2,
      dataLayer: ddm,
    });
  });

  test("gets the id as the name, and empty params, by default", () => {
    const handler = vi.fn();
    stage([tag("t", INSTANTLY, { handler })]);
    const [{ tag: given, params, page, count }] = handler.mock.lastCall;
    expect([given.name, params, page.params, count]).toEqual(["t", {}, {}, 1]);
  });

  test("cannot change the state, or its next firing, through its params", () => {
    const seen = [];
    const handler = ({ params }) => {
      seen.push(structuredClone(params));
      params.user.id = "changed";
      params.list.push("more");
    };
    const { ddm } = stage([tag("t", on("e"), { params: { user: "{{data.user}}", list: [] }, handler })]);
    ddm.trigger("e", { dd: { user: { id: 1 } } });
    ddm.trigger("e");
    expect(seen).toEqual(Array(2).fill({ user: { id: 1 }, list: [] }));
  });
});

describe("faults", () => {
  test("a handler that throws or rejects is reported, and harms nobody", async () => {
    const [thrown, rejected] = [Error("now"), Error("later")];
    const { ddm, fired } = stage([
      tag("throws", on("e"), { handler: throws(thrown) }),
      tag("rejects", on("e"), { handler: () => Promise.reject(rejected) }),
      tag("fine", on("e")),
    ]);
    const reports = [];
    ddm.listen("tag-manager:error", ({ data }) => void reports.push(data));
    ddm.trigger("e");
    await settled();
    expect(reports).toMatchObject([
      { tag: "throws", error: thrown, message: "now" },
      { tag: "rejects", error: rejected, message: "later" },
    ]);
    ddm.trigger("e");
    expect(fired()).toEqual(["throws", "rejects", "fine", "throws", "rejects", "fine"]);
  });

  test.each([undefined, null, "text", Object.create(null)])("a handler may throw %j", (thrown) => {
    const { fired } = stage([
      tag("throws", INSTANTLY, { handler: throws(thrown) }),
      tag("hears", on("tag-manager:error"), { show: "{{event.data.tag}}" }),
    ]);
    expect(fired()).toEqual(["throws", "hears:throws"]);
  });

  test("a firing that fails still counts", () => {
    const { ddm, fired } = stage([tag("t", on("e"), { firingAmount: 1, handler: throws(Error("broken")) })]);
    ddm.trigger("e");
    ddm.trigger("e");
    expect(fired()).toEqual(["t"]);
  });

  test.each([
    ["throws", throws(Error("again"))],
    ["rejects", () => Promise.reject(Error("again"))],
  ])("a tag on the error event that %s does not report itself for ever", async (_, handler) => {
    const { fired } = stage([
      tag("broken", INSTANTLY, { handler: throws(Error("first")) }),
      tag("reporter", on("tag-manager:error"), { handler, firingAmount: 50 }),
    ]);
    await settled();
    expect(fired()).toEqual(["broken", "reporter"]);
  });

  test("a faulty variable harms only its own tags", () => {
    const { ddm, fired, faults } = stage({
      variables: { broken: { type: "module", module: throws(Error("variable")) } },
      tags: [
        tag("params", on("e"), { show: "{{var.broken}}" }),
        tag("where", on("e", { where: [{ variable: "{{var.broken}}" }] })),
        tag("condition", [on("e"), { type: "variable", name: "{{var.broken}}" }]),
        tag("except", on("e"), { except: [{ type: "variable", name: "{{var.broken}}" }] }),
        tag("dedupe", on("e"), { dedupe: "{{var.broken}}" }),
        tag("fine", on("e")),
      ],
    });
    ddm.trigger("e");
    ddm.trigger("e");
    expect(fired()).toEqual(["fine", "fine"]);
    expect(new Set(faults)).toEqual(new Set(["variable"]));
  });

  test.each([
    [
      "raise each other's events",
      [tag("a", on("go"), { handler: raises("b") }), tag("b", on("b"), { handler: raises("go") })],
    ],
    ["multiply", [tag("a", on("go"), { handler: raises("go", "go", "go") })]],
  ])("tags that %s are cut and reported, and the manager lives on", (_, chain) => {
    const { ddm, fired } = stage([...chain, tag("report", on("tag-manager:error")), tag("later", on("later"))]);
    ddm.trigger("go");
    expect(fired().filter((id) => id === "report")).toEqual(["report"]);
    ddm.trigger("later");
    expect(fired()).toEqual(["later"]);
  });

  test("a tag that writes its own condition is cut, and the next event does not start it again", () => {
    const handler = ({ dataLayer, count }) => dataLayer.set("n", count);
    const { ddm, fired, faults } = stage([tag("a", state("n"), { handler }), tag("later", on("later"))]);
    ddm.set("n", 0);
    expect(faults).toEqual([expect.stringMatching(/chain/)]);
    fired();
    ddm.trigger("later");
    expect(fired()).toEqual(["later"]);
  });

  test("a chain that the report of its cut starts again still ends", () => {
    const { ddm, fired } = stage([
      tag("all", on("**", { where: [{ variable: "{{data.on}}" }] }), { handler: raises("go") }),
    ]);
    ddm.trigger("go", { dd: { on: true } });
    expect(fired().length).toBeLessThan(10_000);
  });

  test("a long chain that ends, and a handler that raises thousands of events, are not cut", () => {
    const { ddm, fired, faults } = stage([
      tag("chain", on("next"), { firingAmount: 200, handler: raises("next") }),
      tag("wide", on("all"), { handler: raises(...Array(5000).fill("item")) }),
      tag("item", on("item")),
    ]);
    ddm.trigger("next");
    expect(fired()).toHaveLength(200);
    ddm.trigger("all");
    expect([fired().length, faults]).toEqual([5001, []]);
  });
});
