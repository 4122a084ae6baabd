import { beforeEach, describe, expect, test, vi } from "vitest";
import { fakeTime, INSTANTLY, on, stage, tag } from "../../support/stage.js";

const takes = (milliseconds) => () => new Promise((done) => setTimeout(done, milliseconds));
const pass = (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds);
const event = (n) => ({ event: "e", n });

beforeEach(() => fakeTime());

describe("after", () => {
  const library = (handler, keys) => tag("library", on("init"), { handler, ...keys });
  const hit = (keys) => tag("hit", on("e"), { after: ["library"], show: "{{data.n}}", ...keys });

  test("firings wait in order, with the values of their moment, and delay no other tag", async () => {
    const { push, fired } = stage([library(takes(100)), hit(), tag("free", on("e"))]);
    push(event(1), { event: "init" }, event(2));
    await pass(99);
    expect(fired()).toEqual(["free", "library", "free"]);
    await pass(1);
    push(event(3));
    expect(fired()).toEqual(["hit:1", "hit:2", "hit:3", "free"]);
  });

  test("the firings of several tags keep the order of their events", async () => {
    const { push, fired } = stage([library(takes(100)), hit(), hit({ id: "other" })]);
    push({ event: "init" }, event(1), event(2));
    await pass(100);
    expect(fired()).toEqual(["library", "hit:1", "other:1", "hit:2", "other:2"]);
  });

  test("outranks priority, in the same task for a handler that returns no promise", () => {
    const { fired } = stage([
      tag("c", INSTANTLY, { after: [2], priority: 1 }),
      tag("2", INSTANTLY, { after: ["a"], priority: 2 }),
      tag("a", INSTANTLY, { priority: 3 }),
    ]);
    expect(fired()).toEqual(["a", "2", "c"]);
  });

  test("waits for every tag that it names", async () => {
    const tags = [100, 200].map((id) => tag(id, INSTANTLY, { handler: takes(id) }));
    const { fired } = stage([...tags, tag("t", INSTANTLY, { after: [100, 200] })]);
    await pass(199);
    expect(fired()).toEqual([100, 200]);
    await pass(1);
    expect(fired()).toEqual(["t"]);
  });

  test("one finish is enough, whatever later firings of that tag do", async () => {
    const { push, fired } = stage([library(({ count }) => count > 1 && Promise.reject(Error("again"))), hit()]);
    push({ event: "init" }, { event: "init" });
    await pass(1);
    push(event(1));
    expect(fired()).toEqual(["library", "library", "hit:1"]);
  });

  test("the ten seconds run from the awaited handler's start", async () => {
    const { push, fired, faults } = stage([library(takes(9999)), hit()]);
    push(event(1));
    await pass(60_000);
    push({ event: "init" });
    await pass(60_000);
    expect([fired(), faults]).toEqual([["library", "hit:1"], []]);
  });

  test.each([
    ["throws", () => null.boom],
    ["rejects", () => Promise.reject(Error("blocked"))],
    ["takes over ten seconds", takes(10_001)],
  ])("if it %s, the firings are dropped with a report, uncounted, until a try succeeds", async (_, firstTry) => {
    const { ddm, push, fired } = stage([library(({ count }) => count === 1 && firstTry()), hit({ firingAmount: 1 })]);
    const reported = [];
    ddm.listen("tag-manager:error", ({ data }) => void reported.push(data.tag));
    push(event(1), { event: "init" }, event(2));
    await pass(10_000);
    push(event(3));
    expect(reported.filter((id) => id === "hit")).toHaveLength(3);
    push({ event: "init" }, event(4));
    await pass(10_000);
    expect(fired()).toEqual(["library", "library", "hit:4"]);
  });

  test("a failure is reported down a chain of waiting tags", async () => {
    const { ddm, push, fired } = stage([
      library(() => Promise.reject(Error("blocked"))),
      tag("plugin", on("init"), { after: ["library"] }),
      hit({ after: ["plugin"] }),
    ]);
    const reported = [];
    ddm.listen("tag-manager:error", ({ data }) => void reported.push(data.tag));
    push({ event: "init" }, event(1));
    await pass(60_000);
    expect([fired(), reported.sort()]).toEqual([["library"], ["hit", "library", "plugin"]]);
  });

  test("a tag's firings keep their order when the tag that it waits for has waited too", async () => {
    const plugin = tag("plugin", on("plug"), { after: ["library"] });
    const { push, fired } = stage([library(takes(10)), plugin, hit({ after: ["plugin"] })]);
    push({ event: "init" }, event(1), { event: "plug" }, event(2));
    await pass(10);
    expect(fired()).toEqual(["library", "plugin", "hit:1", "hit:2"]);
  });

  test("a chain that has failed loses nothing of its next try", async () => {
    const { push, fired } = stage([
      library(({ count }) => (count === 1 ? null.boom : takes(10)())),
      tag("plugin", on("init"), { after: ["library"] }),
      hit({ after: ["plugin"] }),
    ]);
    push({ event: "init" }, { event: "init" }, event(1));
    await pass(10);
    expect(fired()).toEqual(["library", "library", "plugin", "hit:1"]);
  });

  test("a library that waits for consent loses no firing", async () => {
    const { ddm, push, fired } = stage([library(takes(10), { consent: ["ads"] }), hit({ consent: ["ads"] })]);
    push(event(1), { event: "init" }, event(2));
    await pass(60_000);
    ddm.consent({ ads: true });
    await pass(10);
    expect(fired()).toEqual(["library", "hit:1", "hit:2"]);
  });

  test("at most 1,000 firings wait, and each drop is reported", () => {
    const { push, fired, faults } = stage([library(), hit()]);
    for (let n = 1; n <= 1002; n++) push(event(n));
    push({ event: "init" });
    expect([fired().length, faults.length]).toEqual([1001, 2]);
  });

  test("an eventCallback waits for the delayed firing", async () => {
    const eventCallback = vi.fn();
    const { push } = stage([library(takes(100)), hit({ handler: takes(100) })]);
    push({ event: "init" }, { ...event(1), eventCallback });
    await pass(199);
    expect(eventCallback).not.toHaveBeenCalled();
    await pass(1);
    expect(eventCallback).toHaveBeenCalledOnce();
  });
});

describe("run: idle", () => {
  const idle = (id, keys) => tag(id, on("e"), { run: "idle", show: "{{data.n}}", ...keys });
  const host = { whenIdle: (task) => clearTimeout.bind(null, setTimeout(task, 16)) };

  test("starts later, in order, with the values of its moment, and within its count", async () => {
    const tags = [idle("b", { firingAmount: 1 }), idle("a", { priority: 1 }), tag("now", on("e"))];
    const { push, fired } = stage(tags, { host });
    push(event(1), event(2));
    expect(fired()).toEqual(["now", "now"]);
    await pass(16);
    expect(fired()).toEqual(["a:1", "b:1", "a:2"]);
  });

  test("is not lost when the tag goes inactive meanwhile", async () => {
    const { push, navigate, fired } = stage([idle("t", { urls: [{ path: "/" }] })], { host });
    push(event(1));
    navigate("/next");
    await pass(16);
    expect(fired()).toEqual(["t:1"]);
  });

  test("a fault is reported, and stops no later task", async () => {
    const { push, fired, faults } = stage([idle("a", { handler: () => null.boom }), idle("b")], { host });
    push(event(1));
    await pass(16);
    expect([fired(), faults.length]).toEqual([["a:1", "b:1"], 1]);
  });

  test("runs at once on a host that cannot wait", () => {
    expect(stage([idle("t", { triggers: [INSTANTLY] })]).fired()).toEqual(["t:"]);
  });

  test("runs at once on a host that is idle already", () => {
    const whenIdle = (task) => task() ?? (() => {});
    expect(stage([idle("t", { triggers: [INSTANTLY] })], { host: { whenIdle } }).fired()).toEqual(["t:"]);
  });
});
