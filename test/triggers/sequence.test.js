import { expect, test, vi } from "vitest";
import { forSeeds } from "../support/random.js";
import { fakeTime, on, PAGE_VIEW, stage, state, tag } from "../support/stage.js";

const sequence = (triggers, keys) => ({ type: "sequence", triggers, ...keys });

/** Plays event names and waits in milliseconds, and gives the positions at which a tag fired. */
function positions(trigger, signals) {
  const { ddm, fired, manager } = stage([tag("t", trigger)]);
  const found = signals.flatMap((signal, index) => {
    if (typeof signal === "number") vi.advanceTimersByTime(signal);
    else if (typeof signal === "string") ddm.trigger(signal);
    else ddm.set(...signal);
    return fired().map(() => index);
  });
  manager.dispose();
  return found;
}

test.each([
  [
    "needs its order, and starts over when it has finished",
    [on("a"), on("b")],
    ["b", "a", "c", "b", "b", "a", "b"],
    [3, 6],
  ],
  ["moves on by one trigger for one occurrence", [on("a"), on("a")], ["a", "a", "a", "a"], [1, 3]],
  ["does so when the occurrence comes on two channels", [on("a.x"), on("a.*")], ["a.x", "a.x", "a.x"], [1]],
  ["does so whichever channel is first", [on("a.*"), on("a.x")], ["a.x", "a.x", "a.x"], [1]],
  ["counts a condition that holds already", [on("a"), state("x")], [["x", 1], "a", "a"], [1, 2]],
  ["waits for a condition that does not", [on("a"), state("x")], ["a", ["x", 1]], [1]],
  ["starts a timer when it gets there", [on("a"), { type: "timer", delay: "5s" }], [9000, "a", 4999, 1, 9000], [3]],
  ["may hold another", [sequence([on("a"), on("b")]), on("c")], ["a", "c", "b", "c"], [3]],
])("a sequence %s", (_, triggers, signals, expected) => {
  fakeTime();
  expect(positions(sequence(triggers), signals)).toEqual(expected);
});

test.each([
  ["finishes on the last millisecond", [on("a"), on("b")], ["a", 1000, "b"], [2]],
  ["is too late after it", [on("a"), on("b")], ["a", 1001, "b"], []],
  ["counts from the latest start", [on("a"), on("b")], ["a", 900, "a", 900, "b"], [4]],
  ["keeps an attempt that is further on", [on("a"), on("b"), on("c")], ["a", "b", "a", "c"], [3]],
  ["can be tried again after a condition came too late", [on("a"), state("x")], ["a", 2000, ["x", 1], "a"], [3]],
])("a sequence within a time %s", (_, triggers, signals, expected) => {
  fakeTime();
  expect(positions(sequence(triggers, { within: "1s" }), signals)).toEqual(expected);
});

test("a sequence spans page views, and is forgotten when its tag goes inactive", () => {
  const trigger = sequence([on("a"), PAGE_VIEW, on("b")]);
  const { ddm, fired, navigate } = stage(
    [tag("all", trigger), tag("shop", trigger, { urls: [{ path: "/shop{/:page}" }] })],
    {
      url: "/shop",
    },
  );
  ddm.trigger("a");
  navigate("/help");
  navigate("/shop/2");
  ddm.trigger("b");
  expect(fired()).toEqual(["all"]);
});

test("what happens during a denial does not move a sequence on", () => {
  const { ddm, fired } = stage([tag("t", sequence([on("a"), on("b")]), { consent: ["ads"] })]);
  ddm.consent({ ads: false });
  ddm.trigger("a");
  ddm.consent({ ads: true });
  ddm.trigger("b");
  expect(fired()).toEqual([]);
  ddm.trigger("a");
  ddm.trigger("b");
  expect(fired()).toEqual(["t"]);
});

test("a sequence fires as soon as any choice of the events since its last firing fits", async () => {
  fakeTime();
  await forSeeds(300, ({ list, pick, chance, int }) => {
    const names = list(1, 4, () => pick(["e.a", "e.b", "e.*"]));
    const within = int(1, 30);
    const signals = list(5, 30, () => (chance(0.3) ? int(1, 12) : pick(["e.a", "e.b", "e.c"])));
    let now = 0;
    let attempts = [];
    const expected = signals.flatMap((signal, index) => {
      if (typeof signal === "number") now += signal;
      if (typeof signal === "number") return [];
      const moved = [...attempts, { began: now, next: 0 }]
        .filter(({ began, next }) => now - began <= within && [signal, "e.*"].includes(names[next]))
        .map(({ began, next }) => ({ began, next: next + 1 }));
      const isDone = moved.some(({ next }) => next === names.length);
      attempts = isDone ? [] : [...attempts, ...moved];
      return isDone ? [index] : [];
    });
    const triggers = names.map((name) => on(name));
    expect(positions(sequence(triggers, { within }), signals)).toEqual(expected);
  });
});
