import { expect, test } from "vitest";
import { draftOf } from "../../../src/studio/app/state/draft.ts";
import { clashesOf } from "../../../src/team/app/workspace/clashes.ts";

const tag = (id, params) => ({ id, params });
const filesOf = (tags) => ({ files: [{ file: "manifest.yaml", tags, triggers: {}, variables: {} }], sources: [] });
const [a, b] = [tag("a", { x: 1, y: 1 }), tag("b", {})];
const base = draftOf(filesOf([a, b]));
const clashes = (mine, theirs) => clashesOf(base, draftOf(filesOf(mine), base), draftOf(filesOf(theirs), base));

test("edits that can both stand are no clash", () => {
  expect(clashes([tag("a", { x: 2, y: 1 }), b], [tag("a", { x: 1, y: 2 }), tag("c")])).toEqual([]);
  expect(clashes([tag("a", { x: 2 })], [tag("a", { x: 2 })])).toEqual([]);
});

test("a clash says what the other person did", () => {
  const edited = tag("a", { x: 2, y: 1 });
  expect(clashes([edited], [tag("a", { x: 3, y: 1 })])).toEqual(["“a”: they set params.x to 3."]);
  expect(clashes([edited], [tag("a", { y: 1 })])).toEqual(["“a”: they removed params.x."]);
  expect(clashes([edited], [])).toEqual(["“a”: they deleted or renamed it."]);
  expect(clashes([], [edited])).toEqual(["“a”: they changed it, and you have deleted it."]);
  expect(clashes([tag("c", 1)], [tag("c", 2)])).toEqual(["“c”: they added one of this name too."]);
});
