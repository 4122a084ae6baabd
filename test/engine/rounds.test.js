import { describe, expect, test, vi } from "vitest";
import { fakeTime, INSTANTLY, on, stage, state, tag } from "../support/stage.js";

describe("occurrences", () => {
  test("a tag waits for every occurrence, in any order, and then for all again", () => {
    const { ddm, fired } = stage([tag("t", [on("a"), on("b")], { show: "{{event.name}}" })]);
    for (const name of "bba") ddm.trigger(name);
    expect(fired()).toEqual(["t:a"]);
    ddm.trigger("a");
    expect(fired()).toEqual([]);
    ddm.trigger("b");
    expect(fired()).toEqual(["t:b"]);
  });

  test("repeats within a round collapse into the latest", () => {
    const { ddm, fired } = stage([tag("t", [on("a"), state("ready")], { show: "{{event.data.n}}" })]);
    for (const n of [1, 2, 3]) ddm.trigger("a", { data: { n } });
    ddm.set("ready", true);
    expect(fired()).toEqual(["t:3"]);
  });

  test("one event serves all triggers that match it, and fires the tag once", () => {
    const { ddm, fired } = stage([tag("t", [on("cart.add"), on("cart.*"), on("cart.**"), on("cart.add")])]);
    ddm.trigger("cart.add");
    expect(fired()).toEqual(["t"]);
  });

  test("event names take wildcards and keep their letter case", () => {
    const { ddm, fired } = stage([tag("one", on("cart.*")), tag("any", on("cart.**"))]);
    for (const name of ["cart", "carts.add", "Cart.add", "cart.add", "cart.item.add"]) ddm.trigger(name);
    expect(fired()).toEqual(["one", "any", "any"]);
  });

  test("an event and a state path of one name are different things", () => {
    const { ddm, fired } = stage([tag("event", on("a")), tag("state", state("b"))]);
    ddm.set("a", 1);
    ddm.trigger("b");
    expect(fired()).toEqual([]);
  });

  test("a type may be written in any letter case", () => {
    const triggers = [{ type: "EVENT", name: "a" }, state("b", { type: "dataLayer" })];
    const { ddm, fired } = stage([tag("t", triggers), tag("start", { type: "Instantly" })]);
    ddm.trigger("a", { dd: { b: 1 } });
    expect(fired()).toEqual(["start", "t"]);
  });
});

describe("conditions", () => {
  test("a sibling condition makes the round wait", () => {
    const { ddm, fired } = stage([tag("t", [on("buy"), state("tier", { value: "gold" })])]);
    ddm.trigger("buy");
    ddm.set("tier", "silver");
    expect(fired()).toEqual([]);
    ddm.set("tier", "gold");
    expect(fired()).toEqual(["t"]);
    ddm.set("tier", "silver");
    ddm.set("tier", "gold");
    expect(fired()).toEqual([]);
  });

  test("a condition that held earlier is not remembered", () => {
    const { ddm, fired } = stage([tag("t", [on("e"), state("a", { value: 1 })]), tag("u", [state("a"), state("b")])]);
    ddm.set("a", 1);
    ddm.erase("a");
    ddm.trigger("e", { dd: { b: 1 } });
    expect(fired()).toEqual([]);
    ddm.set("a", 1);
    expect(fired()).toEqual(["t", "u"]);
  });

  test("conditions alone fire again only when one of their values has changed", () => {
    const { ddm, fired } = stage([tag("t", [state("user.id"), state("lang")], { show: "{{data.user.id}}" })]);
    ddm.trigger("e", { dd: { user: { id: "a" }, lang: "nl" } });
    ddm.set("user.id", "a");
    ddm.set("user.name", "x");
    ddm.trigger("e");
    expect(fired()).toEqual(["t:a"]);
    ddm.set("user", { id: "b" });
    ddm.set("lang", "en");
    ddm.erase("user");
    ddm.set("user.id", "b");
    expect(fired()).toEqual(["t:b", "t:b", "t:b"]);
  });

  test("a condition on a branch notices a change deep inside it", () => {
    const { ddm, fired } = stage([tag("t", state("cart"))]);
    ddm.set("cart", { items: [{ n: 1 }] });
    ddm.set("cart.items.0.n", 2);
    ddm.set("cart", { items: [{ n: 2 }] });
    expect(fired()).toEqual(["t", "t"]);
  });

  test("the state that a step carries is judged as a whole", () => {
    const tags = [
      tag("half", [state("a", { value: 1 }), state("b", { value: 0 })]),
      tag("t", [state("a"), state("b")]),
    ];
    const { ddm, push, fired } = stage(tags);
    push({ a: 0, b: 0 });
    ddm.trigger("e", { dd: { a: 1, b: 1 } });
    expect(fired()).toEqual(["t", "t"]);
  });

  test("a wildcard path holds when a value inside it matches", () => {
    const gold = { value: "gold" };
    const { ddm, fired } = stage([tag("one", state("a.*", gold)), tag("any", state("a.**", gold))]);
    ddm.set("a", "gold");
    expect(fired()).toEqual([]);
    ddm.set("a.b.c", "gold");
    expect(fired()).toEqual(["any"]);
    ddm.set("a.d", "gold");
    expect(fired()).toEqual(["one", "any"]);
  });

  test("a reversed condition holds for a missing value", () => {
    const { ddm, fired } = stage([tag("t", [on("e"), state("tier", { value: "gold", reverse: true })])]);
    ddm.trigger("e");
    ddm.trigger("e", { dd: { tier: "gold" } });
    expect(fired()).toEqual(["t"]);
  });

  test("reversed conditions alone fire at the start while their values are missing", () => {
    const { fired } = stage([
      tag("state", state("user.id", { value: ".*", reverse: true })),
      tag("exists", state("user.id", { exists: false })),
      tag("cookie", { type: "persisted", name: "optout", storage: "cookie", reverse: true }),
      tag("dom", { type: "domEvent", name: "scroll", reverse: true }),
      tag("variable", { type: "variable", name: "{{query.preview}}", reverse: true }),
    ]);
    expect(fired()).toEqual(["state", "exists", "cookie", "dom", "variable"]);
  });

  test("a reversed event holds until that event happens, however long ago", () => {
    const not = on("login.*", { reverse: true });
    const { ddm, fired } = stage([tag("alone", not), tag("t", [on("view"), not])]);
    ddm.trigger("view");
    expect(fired()).toEqual(["alone", "t"]);
    ddm.trigger("login.mail");
    for (let n = 0; n < 3000; n++) ddm.trigger("noise");
    ddm.trigger("view");
    expect(fired()).toEqual([]);
  });

  test("a variable trigger follows its placeholder", () => {
    const { ddm, navigate, fired } = stage([
      tag("state", { type: "variable", name: "{{data.total}}", gt: 10 }),
      tag("query", { type: "variable", name: "{{query.step}}", equals: 2 }),
    ]);
    ddm.set("total", 10);
    navigate("?step=1");
    ddm.set("total", 11);
    navigate("?step=2", "replace");
    expect(fired()).toEqual(["state", "query"]);
  });
});

describe("instantly", () => {
  test("fires once, with no event", () => {
    const handler = vi.fn();
    const { ddm } = stage([tag("t", INSTANTLY, { handler })]);
    ddm.trigger("e", { dd: { a: 1 } });
    expect(handler.mock.calls.map(([{ event }]) => event)).toEqual([undefined]);
  });

  test("completes the first round alone, and later rounds need the other triggers", () => {
    const { ddm, fired } = stage([
      tag("t", [on("go"), INSTANTLY, state("ready")]),
      tag("u", [INSTANTLY, state("ready")]),
    ]);
    expect(fired()).toEqual(["t", "u"]);
    ddm.trigger("go");
    expect(fired()).toEqual([]);
    ddm.set("ready", true);
    expect(fired()).toEqual(["t", "u"]);
  });

  test("fires once beside a condition that holds already", () => {
    const { ddm, fired } = stage([tag("t", [INSTANTLY, state("a")])], { globals: { _dd: { a: 1 } } });
    ddm.trigger("e");
    expect(fired()).toEqual(["t"]);
  });
});

describe("persisted", () => {
  const persisted = (keys) => ({ type: "persisted", name: "plan", value: "pro", ...keys });

  test.each([
    [{ cookie: "pro" }, ["either", "cookie"]],
    [{ local: "pro" }, ["either", "local"]],
    [{ cookie: "free", local: "pro" }, ["local"]],
    [{ cookie: "", local: "pro" }, ["local"]],
    [{ session: "pro" }, ["session"]],
  ])("with %j stored it fires %j", ({ cookie, local, session }, expected) => {
    const areas = ["cookie", "local", "session"].map((storage) => tag(storage, persisted({ storage })));
    const page = stage([tag("either", persisted()), ...areas], { cookies: { plan: cookie }, render: false });
    if (local) page.storage.setItem("plan", local);
    if (session) page.session.setItem("plan", session);
    page.manager.render();
    expect(page.fired()).toEqual(expected);
  });

  test("notices a change within a second, and fires once for it", () => {
    fakeTime();
    const { cookies, fired } = stage([tag("t", persisted())]);
    cookies.plan = "pro";
    vi.advanceTimersByTime(1000);
    expect(fired()).toEqual(["t"]);
    vi.advanceTimersByTime(10_000);
    expect(fired()).toEqual([]);
  });

  test("is read afresh whenever a round is judged", () => {
    const { ddm, cookies, fired } = stage([tag("t", [on("e"), persisted()])]);
    cookies.plan = "pro";
    ddm.trigger("e");
    cookies.plan = "free";
    ddm.trigger("e");
    expect(fired()).toEqual(["t"]);
  });

  test("runs a timer only while a round waits for it", () => {
    fakeTime();
    const { ddm, cookies, fired } = stage(["a", "b"].map((id) => tag(id, [on("e"), persisted()])));
    expect(vi.getTimerCount()).toBe(0);
    ddm.trigger("e");
    expect(vi.getTimerCount()).toBe(1);
    cookies.plan = "pro";
    vi.advanceTimersByTime(1000);
    expect([fired(), vi.getTimerCount()]).toEqual([["a", "b"], 0]);
  });
});

test("nothing visits a tag that is not waiting for the signal", () => {
  const cookie = vi.fn();
  const triggers = [{ type: "persisted", name: "plan" }, state("a"), on("mine")];
  const { ddm } = stage([tag("t", triggers)], { host: { cookie } });
  cookie.mockClear();
  ddm.trigger("other");
  ddm.set("a", 1);
  expect(cookie).not.toHaveBeenCalled();
  ddm.trigger("mine");
  expect(cookie).toHaveBeenCalled();
});
