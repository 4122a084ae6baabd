import { expect, test, vi } from "vitest";
import { fakeTime, stage, tag } from "../support/stage.js";

const timer = (keys, options) =>
  tag("t", { type: "timer", ...keys }, { show: "{{event.data.count}}@{{event.data.elapsed}}", ...options });

test.each([
  [{ delay: "2s" }, ["t:1@2000"]],
  [{ delay: 0 }, ["t:1@0"]],
  [{ interval: "4s", limit: 2 }, ["t:1@4000", "t:2@8000"]],
  [{ delay: "1s", interval: "2s", limit: 3 }, ["t:1@1000", "t:2@3000", "t:3@5000"]],
])("a timer of %j stops when it is done", (keys, expected) => {
  fakeTime();
  const { fired } = stage([timer(keys)]);
  vi.advanceTimersByTime(60_000);
  expect(fired()).toEqual(expected);
  expect(vi.getTimerCount()).toBe(0);
});

test("a timer starts afresh on each page view, and stops with its tag", () => {
  fakeTime();
  const { fired, navigate } = stage([timer({ interval: "10s" }, { urls: [{ path: "/p/:sku" }] })], { url: "/p/1" });
  vi.advanceTimersByTime(19_000);
  navigate("/p/2");
  vi.advanceTimersByTime(9_000);
  expect(fired()).toEqual(["t:1@10000"]);
  vi.advanceTimersByTime(1_001);
  expect(fired()).toEqual(["t:1@10000"]);
  navigate("/cart");
  vi.advanceTimersByTime(1);
  expect(vi.getTimerCount()).toBe(0);
});

test("a delay longer than a browser's timer can hold does not fire at once", () => {
  fakeTime();
  const { fired } = stage([timer({ delay: "90d" })]);
  vi.advanceTimersByTime(86_400_000);
  expect(fired()).toEqual([]);
});

test("a timer with no time is refused", () => {
  expect(() => stage([timer({})])).toThrow('needs a "delay" or an "interval"');
});
