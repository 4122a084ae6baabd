import { describe, expect, test, vi } from "vitest";
import { argumentsOf, emptyPage, fakeTime, on, settled, stage, tag } from "../support/stage.js";

const stateAfter = (...messages) => {
  const { ddm, push } = stage();
  push(...messages);
  return ddm.get();
};
const numbered = [tag("t", on("e"), { show: "{{event.data.n}}" })];

describe("a push", () => {
  test("stays in the array as it was, and gives the new length", () => {
    const { window, push } = stage([], { globals: { dataLayer: [{ a: 1 }] } });
    expect(push(Object.freeze({ event: "e", b: Object.freeze({}) }), { "b.c": 1 })).toBe(3);
    expect([...window.dataLayer]).toEqual([{ a: 1 }, { event: "e", b: {} }, { "b.c": 1 }]);
  });

  test("merges objects deeply and arrays by index", () => {
    const state = stateAfter({ a: { b: 1 }, list: [{ x: 1 }, 2, 3] }, { a: { c: 2 }, list: [{ y: 1 }] });
    expect(state).toEqual({ a: { b: 1, c: 2 }, list: [{ x: 1, y: 1 }, 2, 3] });
  });

  test("reads dotted keys as paths at the top level only", () => {
    expect(stateAfter({ "a.b": 1, c: { "d.e": 2 } })).toEqual({ a: { b: 1 }, c: { "d.e": 2 } });
  });

  test.each(["", 0, false, null, undefined])("overwrites with %j", (value) => {
    const state = stateAfter({ a: { b: 1 }, c: { d: "old" } }, { a: value, c: { d: value } });
    expect(state).toEqual({ a: value, c: { d: value } });
  });

  test("with _clear replaces the keys that it holds, and no others", () => {
    const state = stateAfter({ a: { b: 1 }, list: [1, 2], kept: 1 }, { a: { c: 2 }, list: [], _clear: true });
    expect(state).toEqual({ a: { c: 2 }, list: [], kept: 1 });
  });

  test("with _clear inside an object replaces that object's keys", () => {
    const state = stateAfter(
      { shop: { items: [1, 2], kept: 1 }, list: [1, 2] },
      { shop: { items: [9], _clear: true }, list: [9], fresh: { a: 1, _clear: true } },
    );
    expect(state).toEqual({ shop: { items: [9], kept: 1 }, list: [9, 2], fresh: { a: 1 } });
  });

  test("with an event is an event whose data is that push's other keys alone", () => {
    const { ddm, push } = stage();
    push({ event: "e", items: [1, 2, 3], note: "x" }, { event: "e", items: [9] }, { other: 1 });
    expect(ddm.events.slice(1).map(({ name, data }) => [name, data])).toEqual([
      ["e", { items: [1, 2, 3], note: "x" }],
      ["e", { items: [9] }],
    ]);
  });

  test("may use the keys name, length, callee and dd as data", () => {
    const data = { name: "Ann", length: 2, callee: "Bob", dd: { a: 1 } };
    const { ddm, push } = stage();
    push({ event: "call", ...data });
    expect(ddm.events.at(-1)).toMatchObject({ name: "call", data });
    expect(ddm.has("a")).toBe(false);
  });

  test("of a function gets this.get, this.set and this.reset", () => {
    const double = function () {
      const sum = this.get("cart.sum");
      this.reset();
      this.set("double.sum", sum * 2);
    };
    expect(stateAfter({ cart: { sum: 2 } }, double)).toEqual({ double: { sum: 4 } });
  });

  test("of a command array calls a method of a value in the state", () => {
    const state = stateAfter({ a: { list: [3, 1] } }, ["a.list.push", 2, 4], ["a.list.sort"], ["a.list.pop"]);
    expect(state).toEqual({ a: { list: [1, 2, 3] } });
  });

  test("of a list of messages, or of a command for a missing value, is reported", () => {
    const { push, faults } = stage();
    push([{ event: "e" }], ["missing.push", 1]);
    expect(faults).toHaveLength(2);
  });

  test.each([
    ["null", null],
    ["text", "purchase"],
    ["a number", 5],
    ["a command for no method", ["list.nothing"]],
    ["a function that throws", () => null.boom],
    ["a getter that throws", Object.defineProperty({}, "event", { enumerable: true, get: () => null.boom })],
  ])("of %s is reported, queued or live, and loses no other", (_, message) => {
    const dataLayer = [{ list: [] }, message, { event: "e", n: 1 }];
    const { push, fired, faults } = stage(numbered, { globals: { dataLayer } });
    expect(faults).not.toEqual([]);
    push(message, { event: "e", n: 2 });
    expect(fired()).toEqual(["t:1", "t:2"]);
  });
});

describe.each([
  ["arguments", argumentsOf],
  ["an array", (...command) => command],
])("a gtag command as %s", (_, command) => {
  test("event raises an event, whose fields stay out of the state", () => {
    const { ddm, push, fired } = stage(numbered);
    push(command("event", "e", { n: 1 }), command("event", "e"));
    expect([fired(), ddm.has("n")]).toEqual([["t:1", "t:"], false]);
  });

  test("set writes an object, or a value at a path", () => {
    const state = stateAfter(command("set", { currency: "EUR" }), command("set", "user.id", 7));
    expect(state).toEqual({ currency: "EUR", user: { id: 7 } });
  });

  test("consent is honoured", () => {
    const { push, fired } = stage([tag("t", on("e"), { consent: ["ad_storage"] })]);
    push({ event: "e" }, command("consent", "update", { ad_storage: "granted" }));
    expect(fired()).toEqual(["t"]);
  });

  test("js, config and get are left to Google's script", () => {
    const { ddm, push, faults } = stage();
    push(command("js", new Date()), command("config", "G-1", { a: 1 }), command("get", "G-1", "client_id", vi.fn()));
    expect([ddm.get(), ddm.events.length, faults]).toEqual([{}, 1, []]);
  });
});

describe("eventCallback", () => {
  const slow = (milliseconds) =>
    tag(`slow ${milliseconds}`, on("e"), { handler: () => new Promise((done) => setTimeout(done, milliseconds)) });

  test.each([
    ["no tag", [], {}, 0],
    ["its tags have finished", [slow(100), slow(300)], {}, 300],
    ["a tag fails", [tag("t", on("e"), { handler: () => Promise.reject(Error("blocked")) })], {}, 0],
    ["a tag waits for consent", [tag("t", on("e"), { consent: ["ads"] })], {}, 0],
    ["two seconds are over", [slow(5000)], {}, 2000],
    ["its eventTimeout is over", [slow(5000)], { eventTimeout: 500 }, 500],
  ])("runs once when %s", async (_, tags, keys, time) => {
    fakeTime();
    const start = Date.now();
    const times = [];
    const { ddm, push } = stage(tags);
    push({ event: "e", eventCallback: () => times.push(Date.now() - start), ...keys });
    await vi.advanceTimersByTimeAsync(10_000);
    expect(times).toEqual([time]);
    expect([ddm.has("eventCallback"), ddm.has("eventTimeout")]).toEqual([false, false]);
  });

  test("of a queued push waits for its tags too", async () => {
    fakeTime();
    const eventCallback = vi.fn();
    stage([slow(300)], { globals: { dataLayer: [{ event: "e", eventCallback }] } });
    await vi.advanceTimersByTimeAsync(299);
    expect(eventCallback).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(10_000);
    expect(eventCallback).toHaveBeenCalledOnce();
  });

  test("runs once for two containers, and as gtag's event_callback", async () => {
    const callback = vi.fn();
    const { load, push, gtag } = stage(numbered);
    load({ id: 2, tags: numbered }).render();
    push({ event: "e", eventCallback: callback });
    gtag("event", "e", { event_callback: callback });
    await settled();
    expect(callback).toHaveBeenCalledTimes(2);
  });

  test("that throws is reported", async () => {
    const { push, faults } = stage();
    push({ event: "e", eventCallback: () => null.boom });
    await settled();
    expect(faults).toHaveLength(1);
  });
});

describe("the array itself", () => {
  test("may have another name, or be left alone", () => {
    const named = stage({ dataLayer: { array: "shopLayer" }, tags: numbered });
    named.window.shopLayer.push({ event: "e", n: 1 });
    expect([named.fired(), named.window.dataLayer]).toEqual([["t:1"], undefined]);

    const none = stage({ dataLayer: { array: false }, tags: numbered }, { globals: { dataLayer: [{ event: "e" }] } });
    none.push({ event: "e" });
    expect([none.fired(), none.window.dataLayer.push]).toEqual([[], Array.prototype.push]);
  });

  test("is followed when the page assigns a new one, with no item read twice", () => {
    const { window, push, fired } = stage(numbered);
    const next = [{ event: "e", n: 1 }];
    window.dataLayer = next;
    window.dataLayer = next;
    push({ event: "e", n: 2 });
    expect(window.dataLayer).toBe(next);
    window.dataLayer = [...window.dataLayer, { event: "e", n: 3 }];
    push({ event: "e", n: 4 });
    expect(fired()).toEqual(["t:1", "t:2", "t:3", "t:4"]);
  });

  test("may be emptied by the page", () => {
    const { window, push, fired } = stage(numbered);
    push({ event: "e", n: 1 });
    window.dataLayer.length = 0;
    push({ event: "e", n: 2 });
    expect(fired()).toEqual(["t:1", "t:2"]);
  });

  test("a site's own object of that name stays the site's", () => {
    const own = { pageName: "home" };
    expect(stage([], { globals: { dataLayer: own } }).window.dataLayer).toBe(own);
    const { window } = stage();
    window.dataLayer = own;
    expect(window.dataLayer).toBe(own);
  });

  test.each(["before", "after"])("another reader that wraps push %s us sees every push once, as do we", (when) => {
    const { window, load, push, fired } = emptyPage({ globals: { dataLayer: [] } });
    const seen = [];
    const wrap = () => {
      const inner = window.dataLayer.push;
      window.dataLayer.push = function (message) {
        const length = inner.call(this, message);
        seen.push(message.n);
        if (message.n === 1) push({ event: "e", n: 2 });
        return length;
      };
    };
    if (when === "before") wrap();
    load(numbered).render();
    if (when === "after") wrap();
    push({ event: "e", n: 1 });
    push({ event: "e", n: 3 });
    expect(seen).toEqual([1, 2, 3]);
    expect(fired()).toEqual(["t:1", "t:2", "t:3"]);
  });

  test("two containers read each push once", () => {
    const { ddm, load, push, fired } = stage(numbered, {
      globals: { dataLayer: [{ list: [] }, { event: "e", n: 1 }] },
    });
    load({ id: 2, tags: numbered }).render();
    push(["list.push", 1], { event: "e", n: 2 });
    expect([fired(), ddm.get("list")]).toEqual([["t:1", "t:1", "t:2", "t:2"], [1]]);
  });
});

describe("mirror", () => {
  const mirrored = { dataLayer: { mirror: true }, tags: numbered };
  const pushed = ({ dataLayer }) => dataLayer.filter(({ event }) => event === "e");

  test("is off by default", () => {
    const { ddm, window } = stage(numbered);
    ddm.trigger("e");
    expect(window.dataLayer).toHaveLength(0);
  });

  test("pushes each event of trigger once, with no echo in either direction or container", () => {
    const { ddm, window, manager, load, push, fired } = stage(mirrored, { render: false });
    ddm.trigger("e", { data: { n: 1 } });
    manager.render();
    load({ ...mirrored, id: 2 }).render();
    ddm.trigger("e", { data: { n: 2 } });
    push({ event: "e", n: 3 });
    expect(pushed(window)).toEqual([1, 2, 3].map((n) => ({ event: "e", n })));
    expect(fired()).toEqual(["t:1", "t:1", "t:2", "t:2", "t:3", "t:3"]);
  });

  test("stops at dispose, and repeats nothing when mounted again", () => {
    const { ddm, window, manager, load } = stage(mirrored);
    ddm.trigger("e", { data: { n: 1 } });
    manager.dispose();
    ddm.trigger("e", { data: { n: 2 } });
    expect(pushed(window)).toHaveLength(1);
    load(mirrored).render();
    expect(pushed(window).map(({ n }) => n)).toEqual([1, 2]);
  });
});
