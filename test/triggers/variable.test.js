import { expect, test, vi } from "vitest";
import { fakeTime, on, stage, tag } from "../support/stage.js";

const variable = (name, keys) => ({ type: "variable", name, ...keys });

test("a variable trigger follows the state behind a table", () => {
  const variables = { zone: { type: "lookup", input: "{{data.country}}", table: { nl: "eu", be: "eu", us: "us" } } };
  const { ddm, fired } = stage({
    variables,
    tags: [tag("t", variable("{{var.zone}}", { value: "eu" }), { show: "{{data.country}}" })],
  });
  for (const country of ["us", "nl", "be", "us", "be"]) ddm.set("country", country);
  expect(fired()).toEqual(["t:nl", "t:be"]);
});

test("a variable trigger follows the address, and its braces may be left out", () => {
  const { navigate, fired } = stage([tag("t", variable("query.q"), { show: "{{query.q}}" })], { url: "/?q=a" });
  for (const url of ["/other?q=a", "/?q=b", "/"]) navigate(url, "replace");
  expect(fired()).toEqual(["t:a", "t:b"]);
});

test("a variable trigger notices a cookie within a second", () => {
  fakeTime();
  const { cookies, fired } = stage([tag("t", variable("{{cookie.tier}}", { in: ["gold"] }))]);
  cookies.tier = "gold";
  vi.advanceTimersByTime(1000);
  expect(fired()).toEqual(["t"]);
});

test("a variable trigger reads a global at each step, with no timer", () => {
  fakeTime();
  const variables = { ready: { type: "global", path: "app.ready" } };
  const { window, ddm, fired } = stage({ variables, tags: [tag("t", [on("a"), variable("{{var.ready}}")])] });
  ddm.trigger("a");
  window.app = { ready: true };
  expect([fired(), vi.getTimerCount()]).toEqual([[], 0]);
  ddm.trigger("anything");
  expect(fired()).toEqual(["t"]);
});
