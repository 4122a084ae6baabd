import { expect, test } from "vitest";
import { INSTANTLY, on, stage, state, tag } from "../support/stage.js";

const anyOf = (...triggers) => ({ type: "anyOf", triggers });

test("anyOf fires once for an occurrence that several of its triggers match", () => {
  const { push, fired } = stage([tag("t", anyOf(on("a.b"), on("a.*"), state("x")), { show: "{{event.name}}" })]);
  push({ event: "a.b", x: 1 }, { event: "a.c" }, { event: "other" });
  expect(fired()).toEqual(["t:a.b", "t:a.c"]);
});

test("a condition inside anyOf occurs each time that it changes and holds", () => {
  const { ddm, fired } = stage([tag("t", anyOf(INSTANTLY, state("n", { gt: 1 })), { show: "{{data.n}}" })]);
  for (const n of [1, 2, 2, 3, 0]) ddm.set("n", n);
  expect(fired()).toEqual(["t:", "t:2", "t:3"]);
});

test("where filters one of its triggers, or all", () => {
  const above = (gt) => ({ where: [{ variable: "{{event.data.n}}", gt }] });
  const { push, fired } = stage([
    tag("t", { ...anyOf(on("a", above(5)), on("b")), ...above(1) }, { show: "{{data.n}}" }),
  ]);
  push({ event: "a", n: 3 }, { event: "a", n: 6 }, { event: "b", n: 1 }, { event: "b", n: 2 });
  expect(fired()).toEqual(["t:6", "t:2"]);
});

test("an empty anyOf is refused", () => {
  expect(() => stage([tag("t", anyOf())])).toThrow('"triggers" is missing');
});
