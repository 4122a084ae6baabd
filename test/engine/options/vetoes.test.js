import { describe, expect, test, vi } from "vitest";
import { fakeTime, INSTANTLY, on, PAGE_VIEW, stage, state, tag } from "../../support/stage.js";

describe("where", () => {
  const gold = { variable: "{{data.tier}}", equals: "gold" };

  test("is judged at the occurrence's moment only, and never waits", () => {
    const { ddm, fired } = stage([tag("t", [on("a", { where: [gold] }), on("b")])]);
    ddm.trigger("a");
    ddm.trigger("b", { dd: { tier: "gold" } });
    expect(fired()).toEqual([]);
    ddm.trigger("a");
    ddm.trigger("a");
    ddm.trigger("b", { dd: { tier: "silver" } });
    expect(fired()).toEqual(["t", "t"]);
  });

  test("needs all of its filters, which see the event's own data and state", () => {
    const where = [gold, { variable: "{{event.data.sum}}", gt: 10 }];
    const { push, fired } = stage([tag("t", on("e", { where }), { show: "{{event.data.sum}}" })]);
    push({ event: "e", sum: 11 }, { event: "e", sum: 12, tier: "gold" }, { event: "e", sum: 5 }, { event: "e" });
    expect(fired()).toEqual(["t:12"]);
  });

  test("a repeat that fails does not take the place of the one that passed", () => {
    const where = [{ variable: "{{event.data.n}}", equals: 1 }];
    const { push, fired } = stage([tag("t", [on("e", { where }), state("ready")], { show: "{{event.data.n}}" })]);
    push({ event: "e", n: 1 }, { event: "e", n: 2 }, { ready: true });
    expect(fired()).toEqual(["t:1"]);
  });

  test("compares with another placeholder as text, and a missing one matches nothing", () => {
    const where = [{ variable: "{{event.data.a}}", value: "{{event.data.b}}" }];
    const { push, fired } = stage([tag("t", on("e", { where }), { show: "{{event.data.a}}" })]);
    for (const [a, b] of [[1, "1"], ["x", ".*"], ["y"], []]) push({ event: "e", a, b });
    expect(fired()).toEqual(["t:1"]);
  });

  test("filters page views and instantly", () => {
    const at = (path) => ({ where: [{ variable: "{{page.path}}", equals: path }] });
    const tags = [INSTANTLY, PAGE_VIEW].flatMap((trigger) =>
      ["/", "/b"].map((path) => tag(`${trigger.type} ${path}`, { ...trigger, ...at(path) })),
    );
    expect(stage(tags).fired()).toEqual(["instantly /", "pageView /"]);
  });
});

describe("except", () => {
  test("a condition vetoes while it holds, and the vetoed round is over, uncounted", () => {
    const { ddm, fired } = stage([tag("t", on("e"), { except: [state("staff", { value: true })], firingAmount: 1 })]);
    ddm.trigger("e", { dd: { staff: true } });
    ddm.set("staff", false);
    expect(fired()).toEqual([]);
    ddm.trigger("e");
    expect(fired()).toEqual(["t"]);
  });

  test("an occurrence vetoes only the round that it completes", () => {
    const { ddm, fired } = stage([tag("t", [on("cart.*"), on("ready")], { except: [on("cart.remove")] })]);
    for (const name of ["ready", "cart.remove"]) ddm.trigger(name);
    expect(fired()).toEqual([]);
    for (const name of ["cart.remove", "ready"]) ddm.trigger(name);
    expect(fired()).toEqual(["t"]);
  });

  test("any one of several vetoes, each with its own filters", () => {
    const except = [on("e", { where: [{ variable: "{{event.data.n}}", equals: 1 }] }), state("n", { value: 2 })];
    const { push, fired } = stage([tag("t", on("e"), { except, show: "{{data.n}}" })]);
    for (const n of [1, 2, 3]) push({ event: "e", n });
    expect(fired()).toEqual(["t:3"]);
  });

  test("vetoes instantly, and the page view that activates a tag", () => {
    const { ddm, navigate, fired } = stage([
      tag("start", INSTANTLY, { except: [state("user", { exists: false })] }),
      tag("view", PAGE_VIEW, { urls: [{ path: "/b" }], except: [PAGE_VIEW] }),
    ]);
    navigate("/b");
    ddm.trigger("e");
    expect(fired()).toEqual([]);
  });
});

describe("paused, environments and runOn", () => {
  const tags = [
    tag("paused", INSTANTLY, { paused: true }),
    tag("plain", INSTANTLY, { paused: false, show: "{{env.host}}" }),
    tag("staging", INSTANTLY, { environments: ["staging"] }),
    tag("production", INSTANTLY, { environments: ["production"] }),
    tag("server", INSTANTLY, { runOn: "server" }),
  ];
  const manifest = { environments: { production: { host: "p" }, staging: { host: "s" } }, tags };

  test.each([
    [undefined, ["plain:p", "production"]],
    ["staging", ["plain:s", "staging"]],
  ])("in the environment %s, only %j run", (env, expected) => {
    const { manager, fired } = stage(manifest, { env });
    expect([fired(), manager.tags.length]).toEqual([expected, 2]);
  });
});

describe("from and until", () => {
  test.each([
    [{ from: "2027-03-04T12:00" }, true],
    [{ from: "2027-03-04T12:01" }, false],
    [{ until: "2027-03-04T12:00" }, false],
    [{ until: "2027-03-04 12:00:01" }, true],
    [{ from: "2027-03-04", until: "2027-03-05" }, true],
    [{ until: "2027-03-04" }, false],
    [{ from: "2027-03-04T13:00+01:00" }, true],
    [{ until: new Date("2027-03-04T11:59Z") }, false],
  ])("with %j, at noon UTC on 4 March, active is %s", (dates, active) => {
    fakeTime("2027-03-04T12:00Z");
    expect(stage([tag("t", INSTANTLY, dates)]).fired()).toHaveLength(+active);
  });

  test("an open page follows the clock, and nothing from before the start counts", () => {
    fakeTime("2027-03-04T12:00Z");
    const dates = { from: "2027-03-04T13:00", until: "2027-03-04T15:00" };
    const { push, fired } = stage([
      tag("t", on("a"), { ...dates, show: "{{data.hour}}" }),
      tag("u", [on("a"), on("b")], dates),
    ]);
    push({ event: "b" });
    for (const hour of [12, 13, 14, 15]) {
      push({ event: "a", hour });
      vi.advanceTimersByTime(3_600_000);
    }
    expect(fired()).toEqual(["t:13", "t:14"]);
  });
});
