import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { stage } from "../support/stage.js";

describe("set", () => {
  test("makes the parents of a dotted path", () => {
    const { ddm } = stage();
    ddm.set("a.b.c", 1);
    expect(ddm.get()).toEqual({ a: { b: { c: 1 } } });
  });

  test("merges plain objects deeply", () => {
    const { ddm } = stage();
    ddm.set("user", { id: 1, address: { city: "Delft", zip: "2611" } });
    ddm.set("user", { tier: "gold", address: { city: "Breda" } });
    ddm.set("user", {});
    expect(ddm.get("user")).toEqual({ id: 1, tier: "gold", address: { city: "Breda", zip: "2611" } });
  });

  test("merges objects with no prototype, and those of another realm", () => {
    const { ddm } = stage();
    ddm.set("user", { a: 1 });
    ddm.set("user", Object.assign(Object.create(null), { b: 2 }));
    ddm.set("user", runInNewContext("({ c: 3 })"));
    expect(ddm.get("user")).toEqual({ a: 1, b: 2, c: 3 });
  });

  test.each([
    [[1, 2, 3], [9]],
    [[1], []],
    [[{ a: 1 }], [{ b: 2 }]],
    [{ a: 1 }, [1]],
    [[1], { a: 1 }],
    [{}, []],
    [{ a: 1 }, null],
    [{ a: 1 }, new Date(5)],
    [new Date(5), new Date(6)],
    ["text", { a: 1 }],
    ["text", ""],
    [1, 0],
    [1, "1"],
    [true, false],
    [1, undefined],
  ])("replaces %j with %j", (old, next) => {
    const { ddm } = stage();
    ddm.set("top", old);
    ddm.set("top", next);
    ddm.set("nested", { value: old });
    ddm.set("nested", { value: next });
    expect([ddm.get("top"), ddm.get("nested.value")]).toStrictEqual([next, next]);
  });

  test.each([null, 5, "text"])("writes through a parent that is %j", (parent) => {
    const { ddm } = stage();
    ddm.set("a", parent);
    ddm.set("a.b", 1);
    expect(ddm.get("a")).toEqual({ b: 1 });
  });

  test("writes into a list by index", () => {
    const { ddm } = stage();
    ddm.set("items", [{ sku: "a" }, { sku: "b" }]);
    ddm.set("items.1.sku", "c");
    expect(ddm.get("items")).toEqual([{ sku: "a" }, { sku: "c" }]);
  });

  test("stores a copy, and never writes to the caller's object", () => {
    const { ddm } = stage();
    const cart = { items: [{ sku: "a" }] };
    ddm.set("cart", cart);
    cart.items[0].sku = "changed";
    ddm.set("cart.total", 5);
    expect(ddm.get("cart")).toEqual({ items: [{ sku: "a" }], total: 5 });
    expect(cart).toEqual({ items: [{ sku: "changed" }] });
  });

  test("keeps two paths apart that were given one object", () => {
    const { ddm } = stage();
    const address = { city: "Delft" };
    ddm.set("order", { billing: address, shipping: address });
    ddm.set("order.billing.city", "Breda");
    expect(ddm.get("order")).toEqual({ billing: { city: "Breda" }, shipping: { city: "Delft" } });
  });
});

describe("get, has and empty", () => {
  test("get returns a copy", () => {
    const { ddm } = stage();
    ddm.set("cart", { items: [1] });
    ddm.get("cart").items.push(2);
    ddm.get().cart.items.push(3);
    ddm.getDDMState().props.state.cart.items.push(4);
    expect(ddm.get("cart.items")).toEqual([1]);
  });

  test("get copies its own branch only", () => {
    const { ddm, window } = stage();
    const read = vi.fn();
    ddm.set("wanted", { a: 1 });
    Object.defineProperty(window._dd, "other", { get: read, enumerable: true });
    expect(ddm.get("wanted")).toEqual({ a: 1 });
    expect(read).not.toHaveBeenCalled();
  });

  test("get gives the fallback under a missing or null parent", () => {
    const { ddm, faults } = stage();
    ddm.set("user", null);
    expect(ddm.get("nobody.address.city")).toBeUndefined();
    expect([ddm.get("user.address.city", "none"), ddm.get("nobody.id", 0)]).toEqual(["none", 0]);
    expect(faults).toEqual([]);
  });

  test.each([0, false, "", null])("%j is a value, and needs no fallback", (value) => {
    const { ddm } = stage();
    ddm.set("a", value);
    expect([ddm.get("a", "fallback"), ddm.has("a")]).toEqual([value, true]);
  });

  test.each(["b", "a.b.c", "toString", "a.constructor", "list.map", "__proto__"])("there is nothing at %s", (path) => {
    const { ddm } = stage();
    ddm.set("a", {});
    ddm.set("list", []);
    expect([ddm.has(path), ddm.get(path)]).toEqual([false, undefined]);
  });

  test.each([
    ...[undefined, null, "", [], {}].map((value) => [value, true]),
    ...[0, false, " ", [0], { a: null }].map((value) => [value, false]),
  ])("empty of %j is %s", (value, expected) => {
    const { ddm } = stage();
    ddm.set("a", value);
    expect(ddm.empty("a")).toBe(expected);
  });

  test("the methods work when taken off the data layer", () => {
    const { set, get, trigger, isTriggered } = stage().ddm;
    set("a", 1);
    trigger("e");
    expect([get("a"), isTriggered("e")]).toEqual([1, true]);
  });
});

describe("push and erase", () => {
  test("push appends a value and concatenates an array", () => {
    const { ddm } = stage();
    ddm.push("list", 1);
    ddm.push("list", [2, [3]]);
    ddm.push("list", { a: 1 });
    ddm.push("list", []);
    expect(ddm.get("list")).toEqual([1, 2, [3], { a: 1 }]);
  });

  test("push stores a copy", () => {
    const { ddm } = stage();
    const item = { sku: "a" };
    ddm.push("list", item);
    item.sku = "b";
    expect(ddm.get("list")).toEqual([{ sku: "a" }]);
  });

  test("erase deletes its key alone", () => {
    const { ddm } = stage();
    ddm.set("user", { id: 1, address: { city: "Delft" } });
    ddm.erase("user.address");
    expect(ddm.get()).toStrictEqual({ user: { id: 1 } });
  });

  test("erase of a missing path changes nothing", () => {
    const { ddm, faults } = stage();
    ddm.set("a", 5);
    ddm.erase("a.b.c");
    ddm.erase("x.y");
    expect([ddm.get(), faults]).toStrictEqual([{ a: 5 }, []]);
  });
});

describe("awkward data", () => {
  test("no key reaches a prototype", () => {
    const { ddm, push } = stage();
    const parsed = () => JSON.parse('{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}');
    ddm.set("__proto__.polluted", 1);
    ddm.set("constructor.prototype.polluted", 1);
    ddm.set("a", parsed());
    ddm.set("a", parsed());
    ddm.push("__proto__.polluted", 1);
    ddm.trigger("e", { dd: parsed() });
    push(parsed(), { "a.__proto__.polluted": 1 }, ["__proto__.constructor.assign", {}, 1]);
    ddm.erase("__proto__.toString");
    expect([{}.polluted, ddm.get().polluted, ddm.get("a").polluted]).toEqual([undefined, undefined, undefined]);
    expect({}.toString).toBeTypeOf("function");
  });

  test("a cycle is stored, merged and read without a fault", () => {
    const { ddm, push, faults } = stage();
    const loop = { name: "loop", list: [] };
    loop.self = loop;
    loop.list.push(loop);
    ddm.set("a", loop);
    ddm.set("a", loop);
    push({ b: loop }, { b: loop, event: "e" });
    expect([ddm.get("a.name"), ddm.get("b").name, faults]).toEqual(["loop", "loop", []]);
  });

  test("writing the same cycle again changes nothing", () => {
    const { ddm } = stage();
    const loop = { name: "loop" };
    loop.self = loop;
    ddm.set("a", loop);
    const first = ddm.get("a");
    ddm.set("a", loop);
    expect(ddm.get("a")).toEqual(first);
  });

  test("a graph in which every node links to every other does not hang", () => {
    const { ddm } = stage();
    const nodes = Array.from({ length: 30 }, (_, id) => ({ id }));
    for (const node of nodes) node.links = [...nodes];
    ddm.set("graph", nodes[0]);
    expect(ddm.get("graph.id")).toBe(0);
  });

  test("no call throws, whatever it is given", () => {
    const { ddm } = stage();
    const throwing = {
      get a() {
        throw Error("getter");
      },
    };
    const odd = [undefined, null, 5, "", {}, [], throwing, () => {}];
    const calls = "set get has empty push erase persist unpersist trigger listen unlisten change consent".split(" ");
    for (const call of calls) {
      for (const first of [...odd, "a"]) for (const second of odd) expect(() => ddm[call](first, second)).not.toThrow();
    }
    ddm.set("alive", true);
    expect(ddm.get("alive")).toBe(true);
  });
});
