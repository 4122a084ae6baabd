import { describe, expect, test, vi } from "vitest";
import { fakeTime, stage } from "../support/stage.js";

/** Subscribes, and gives the list that fills with what the handler is called with. */
function hear(subscribe, ...args) {
  const heard = [];
  subscribe(...args, (value) => void heard.push(value));
  return heard;
}
const names = (events) => events.map(({ name }) => name);

describe("trigger", () => {
  test("delivers the payload with the event's name and time", () => {
    fakeTime();
    const { ddm } = stage();
    const heard = hear(ddm.listen, "buy");
    const payload = Object.freeze({ data: { sum: 5 }, extra: true, name: "other", timestamp: 1 });
    ddm.trigger("buy", payload);
    ddm.trigger("buy");
    expect(heard).toMatchObject([
      { name: "buy", timestamp: Date.now(), data: { sum: 5 }, extra: true },
      { name: "buy", timestamp: Date.now() },
    ]);
  });

  test("merges dd into the state before anyone hears the event, and leaves data out of it", () => {
    const { ddm } = stage();
    let seen;
    ddm.set("user.id", 1);
    ddm.listen("login", () => {
      seen = ddm.get();
    });
    ddm.trigger("login", { dd: { user: { tier: "gold" } }, data: { method: "mail" } });
    expect(seen).toEqual({ user: { id: 1, tier: "gold" } });
  });

  test("an event that a listener raises waits for the other listeners", () => {
    const { ddm } = stage();
    ddm.listen("first", () => ddm.trigger("second"));
    const heard = hear(ddm.listen, "*", false);
    ddm.trigger("first");
    expect(names(heard)).toEqual(["first", "second"]);
  });

  test.each(["constructor", "__proto__", "step", "consent", "dispose", "gtm.js", "é ü"])(
    "%s is a name like any other",
    (name) => {
      const { ddm } = stage();
      const heard = hear(ddm.listen, name);
      ddm.trigger("other");
      expect(ddm.isTriggered(name)).toBe(false);
      ddm.trigger(name);
      expect([names(heard), ddm.isTriggered(name)]).toEqual([[name], true]);
    },
  );
});

describe("listen", () => {
  test("replays past matches in order, unless told not to", () => {
    const { ddm } = stage();
    ddm.trigger("e", { data: 1 });
    ddm.trigger("e", { data: 2 });
    const all = [hear(ddm.listen, "e"), hear(ddm.listen, "e", true), hear(ddm.listen, "e", false)];
    ddm.trigger("e", { data: 3 });
    expect(all.map((heard) => heard.map(({ data }) => data))).toEqual([[1, 2, 3], [1, 2, 3], [3]]);
  });

  test("a listener added during an event hears it once", () => {
    const { ddm } = stage();
    let inner;
    ddm.listen("e", () => {
      inner = hear(ddm.listen, "e");
      return true;
    });
    ddm.trigger("e");
    expect(names(inner)).toEqual(["e"]);
  });

  test.each([
    [true, 1],
    [1, 4],
    ["true", 4],
    [false, 4],
  ])("a handler that returns %j is called %i times, past and live", (result, times) => {
    const { ddm } = stage();
    const [past, live] = [vi.fn(() => result), vi.fn(() => result)];
    ddm.listen("e", live);
    ddm.trigger("e");
    ddm.trigger("e");
    ddm.listen("e", past);
    ddm.trigger("e");
    ddm.trigger("e");
    expect([past.mock.calls.length, live.mock.calls.length]).toEqual([times, times]);
  });

  test("a list of names waits for all, in any order, and then for all again", () => {
    const { ddm } = stage();
    ddm.trigger("b");
    const heard = hear(ddm.listen, ["a", "b"]);
    ddm.trigger("b");
    expect(heard).toEqual([]);
    for (const name of ["a", "a", "a", "b"]) ddm.trigger(name);
    expect(names(heard)).toEqual(["a", "b"]);
  });

  test.each([
    ["cart", ["cart"]],
    ["cart.*", ["cart.add"]],
    ["cart.**", ["cart.add", "cart.item.add"]],
    ["cart.item.*", ["cart.item.add"]],
    ["cart.add.*", []],
  ])("%s matches %j, past and live", (pattern, expected) => {
    const { ddm } = stage();
    const live = hear(ddm.listen, pattern);
    for (const name of ["cart", "carts.add", "cart.add", "cart.item.add", "my.cart.add"]) ddm.trigger(name);
    expect([names(live), names(hear(ddm.listen, pattern))]).toEqual([expected, expected]);
    expect(ddm.isTriggered(pattern)).toBe(expected.length > 0);
  });

  test("a listener that throws stops no other, and is reported", () => {
    const { ddm } = stage();
    ddm.listen("e", () => {
      throw Error("broken");
    });
    const [heard, errors] = [hear(ddm.listen, "e"), hear(ddm.listen, "tag-manager:error")];
    ddm.trigger("e");
    ddm.trigger("e");
    expect(heard).toHaveLength(2);
    expect(errors.map(({ data }) => data.message)).toEqual(["broken", "broken"]);
  });
});

describe("unlisten", () => {
  test("takes the subscription or the handler, of listen and of change", () => {
    const { ddm } = stage();
    const [gone, alsoGone, kept] = [vi.fn(), vi.fn(), vi.fn()];
    ddm.unlisten(ddm.listen("e", gone));
    ddm.unlisten(ddm.change("a", gone));
    ddm.listen("e", alsoGone);
    ddm.change("a", alsoGone);
    ddm.listen("e", kept);
    ddm.unlisten(alsoGone);
    ddm.unlisten(alsoGone);
    ddm.trigger("e", { dd: { a: 1 } });
    expect([gone, alsoGone, kept].map(({ mock }) => mock.calls.length)).toEqual([0, 0, 1]);
  });

  test("takes effect within the current event, and skips nobody else", () => {
    const { ddm } = stage();
    const [second, third] = [vi.fn(), vi.fn()];
    ddm.listen("e", () => ddm.unlisten(second));
    ddm.listen("e", second);
    ddm.listen("e", third);
    ddm.trigger("e");
    expect([second.mock.calls.length, third.mock.calls.length]).toEqual([0, 1]);
  });
});

describe("change", () => {
  test("runs at once if there is a value, unless it wants only changes", () => {
    const { ddm } = stage();
    ddm.set("a", 0);
    const all = [hear(ddm.change, "a"), hear(ddm.change, "a", false), hear(ddm.change, "a", true)];
    ddm.set("a", 1);
    expect(all).toEqual([[0, 1], [0, 1], [1]]);
    expect(hear(ddm.change, "missing")).toEqual([]);
  });

  test("runs only on real differences", () => {
    const { ddm } = stage();
    const value = () => ({ list: [1, { b: Number.NaN }], at: new Date(5) });
    ddm.set("a", value());
    const heard = hear(ddm.change, "a", true);
    ddm.set("a", value());
    ddm.set("a.list", value().list);
    ddm.set("ab", 1);
    ddm.erase("a.missing");
    expect(heard).toEqual([]);
  });

  test("hears writes at its path, below it and above it", () => {
    const { ddm, push } = stage();
    const heard = hear(ddm.change, "user.address");
    ddm.set("user.address", { city: "Delft" });
    ddm.set("user.address.city", "Breda");
    ddm.set("user", { address: { city: "Gouda" } });
    ddm.set("user.name", "x");
    push({ "user.address.city": "Assen" });
    ddm.erase("user");
    expect(heard.map((address) => address?.city)).toEqual(["Delft", "Breda", "Gouda", "Assen", undefined]);
  });

  test("runs once for a write that changes several values, with a copy", () => {
    const { ddm } = stage();
    ddm.set("user", { a: 0, b: 0 });
    const heard = hear(ddm.change, "user", true);
    ddm.trigger("e", { dd: { user: { a: 1, b: 2 } } });
    expect(heard).toEqual([{ a: 1, b: 2 }]);
    heard[0].a = 9;
    expect(ddm.get("user.a")).toBe(1);
  });

  test("hears a list grow", () => {
    const { ddm, push } = stage();
    const heard = hear(ddm.change, "list.length");
    ddm.push("list", "a");
    ddm.set("list.1", "b");
    push({ list: ["a", "b", "c"] });
    expect(heard).toEqual([1, 2, 3]);
  });

  test("a.* hears one level down, and a.** any", () => {
    const { ddm } = stage();
    ddm.set("a", { b: 0, c: { d: 0 } });
    const [one, any] = [hear(ddm.change, "a.*", true), hear(ddm.change, "a.**", true)];
    ddm.set("a.b", 1);
    ddm.set("a.c.d", 1);
    ddm.set("other.b", 1);
    expect([one.length, any.length]).toEqual([1, 2]);
  });

  test("a handler that returns true is retired, and one that throws stops no other", () => {
    const { ddm, faults } = stage();
    const once = vi.fn(() => true);
    ddm.change("a", () => {
      throw Error("broken");
    });
    ddm.change("a", once);
    ddm.set("a", 1);
    ddm.set("a", 2);
    expect([once.mock.calls, faults]).toEqual([[[1]], ["broken", "broken"]]);
  });

  test("a handler that writes its own path for ever is cut", () => {
    const { ddm, faults } = stage();
    ddm.change("n", (n) => void ddm.set("n", n + 1));
    ddm.set("n", 0);
    expect(faults).toEqual([expect.stringMatching(/chain/)]);
  });
});

describe("the log", () => {
  test("events and getDDMState list what happened, in order", () => {
    const { ddm } = stage();
    ddm.trigger("a", { dd: { n: 1 } });
    ddm.trigger("b");
    expect(names(ddm.events)).toEqual(["tag-manager:start", "a", "b"]);
    expect(ddm.getDDMState()).toEqual({ props: { state: { n: 1 }, events: ddm.events } });
  });

  test("keeps the latest 1,000 to 1,100 events, and isTriggered remembers older ones", () => {
    const { ddm } = stage();
    const lengths = [];
    ddm.trigger("first.one");
    for (let n = 1; n <= 5000; n++) {
      ddm.trigger("e", { data: n });
      if (n >= 1000) lengths.push(ddm.events.length);
    }
    expect(Math.min(...lengths)).toBeGreaterThanOrEqual(1000);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(1100);
    expect([ddm.events.at(-1000).data, ddm.events.at(-1).data]).toEqual([4001, 5000]);
    expect([ddm.isTriggered("first.one"), ddm.isTriggered("first.*")]).toEqual([true, true]);
  });
});

test("a wildcard's change does not run for a value at the path before it", () => {
  const { ddm } = stage();
  const seen = [];
  ddm.change("a.*", (value) => void seen.push(value));
  ddm.set("a", 5);
  ddm.set("a", { b: 1 });
  expect(seen).toEqual([{ b: 1 }]);
});
