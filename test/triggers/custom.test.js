import { expect, test, vi } from "vitest";
import { defineTrigger } from "../../src/index.ts";
import { fakeTime, on, stage, state, tag } from "../support/stage.js";
import { visit } from "../support/visit.js";

const own = (generator, options, keys) => tag("t", { type: defineTrigger(generator), ...keys }, options);

function* hesitates({ time }) {
  const viewed = yield { type: "event", name: "view" };
  const next = yield [{ type: "event", name: "add" }, time];
  return next.name === "timer" && viewed;
}

test("a generator can wait for a product view with no add-to-cart after it", () => {
  fakeTime();
  const { push, fired, navigate } = stage([
    own(hesitates, { show: "{{event.data.sku}}" }, { params: { time: "30s" } }),
  ]);
  push({ event: "view", sku: "bought" }, { event: "add" });
  vi.advanceTimersByTime(60_000);
  push({ event: "view", sku: "left" });
  navigate("/next");
  vi.advanceTimersByTime(29_999);
  expect(fired()).toEqual([]);
  vi.advanceTimersByTime(1);
  expect(fired()).toEqual(["t:left"]);
  expect(vi.getTimerCount()).toBe(0);
});

test("one occurrence ends one wait, on however many channels it comes", () => {
  const { ddm, fired } = stage([
    own(function* () {
      yield [on("a.b"), on("a.**")];
      yield on("a.*");
    }),
  ]);
  const counts = [1, 2, 3, 4].map(() => ddm.trigger("a.b") ?? fired().length);
  expect(counts).toEqual([0, 1, 0, 1]);
});

test("a generator of conditions alone fires once, and then for each change", () => {
  const generator = function* () {
    yield state("user");
  };
  const { ddm, fired, faults } = stage([own(generator, { show: "{{data.user}}" })], { globals: { _dd: { user: 1 } } });
  for (const user of [1, 2, null, 3]) ddm.set("user", user);
  expect([fired(), faults]).toEqual([["t:1", "t:2", "t:3"], []]);
});

test("a condition that still holds counts again when the generator starts over", () => {
  const { ddm, fired } = stage([
    own(function* () {
      yield state("user");
      yield on("buy", { where: [{ variable: "{{event.data.n}}", gt: 0 }] });
    }),
  ]);
  ddm.set("user", 1);
  for (const n of [1, 0, 2]) ddm.trigger("buy", { data: { n } });
  expect(fired()).toEqual(["t", "t"]);
});

test("a reversed occurrence holds until it happens, counted from when it is first yielded", () => {
  const { ddm, fired, navigate } = stage([
    own(function* () {
      yield on("a");
      yield { type: "pageView", reverse: true };
    }),
  ]);
  ddm.trigger("a");
  navigate("/next");
  ddm.trigger("a");
  expect(fired()).toEqual(["t"]);
});

test("a generator that throws is reported, and starts again", () => {
  const { ddm, fired, faults } = stage([
    own(function* () {
      return (yield on("a")).data.isWanted;
    }),
  ]);
  ddm.trigger("a");
  ddm.trigger("a", { data: { isWanted: true } });
  expect([fired(), faults]).toEqual([["t"], [expect.stringContaining("isWanted")]]);
});

test.each([
  ["never waits", { type: "instantly" }, "never waits"],
  ["yields an unknown type", { type: "evnt" }, 'unknown trigger "evnt"'],
  ["yields no time", "soon", '"soon" is not a duration'],
])("a generator that %s is reported once, and harms no other tag", (_, yielded, message) => {
  const generator = function* () {
    for (;;) yield yielded;
  };
  const { ddm, fired, faults } = stage([own(generator), tag("other", on("a"))]);
  ddm.trigger("a");
  expect([fired(), faults]).toEqual([["other"], [expect.stringContaining(message)]]);
});

test("a generator is closed, with its timer, when its tag goes inactive", () => {
  fakeTime();
  const closed = vi.fn();
  const generator = function* () {
    try {
      yield "1m";
    } finally {
      closed();
    }
  };
  const { navigate } = stage([own(generator, { urls: [{ path: "/" }] })]);
  navigate("/away");
  vi.advanceTimersByTime(1);
  expect([closed.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
});

test("a container runs a generator from its module, with all types or those that it uses", async () => {
  const files = {
    "twice.ts": `import { defineTrigger } from "tagwright";
      export default defineTrigger<{ selector: string }>(function* ({ selector }) {
        yield { type: "click", selector };
        yield { type: "click", selector, where: [{ variable: "{{element.text}}", equals: "Buy" }] };
      });`,
  };
  const twice = { type: "./twice.ts", params: { selector: "button" } };
  const { page, fires } = await visit(
    [tag("all", twice, { show: "{{element.id}}" }), tag("some", { ...twice, uses: ["click"] })],
    { files, html: "<button id=b>Buy</button>" },
  );
  await page.click("#b");
  await fires();
  await page.click("#b");
  await fires("all:b", "some");
});
