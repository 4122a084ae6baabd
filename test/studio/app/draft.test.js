import { expect, test } from "vitest";
import { draftOf, editsOf, rebase } from "../../../src/studio/app/state/draft.ts";

const file = (tags, variables = {}) => ({
  files: [{ file: "tags.yaml", version: "1", tags, triggers: {}, variables }],
  sources: [],
});

function rebased(...versions) {
  const base = draftOf(versions[0]);
  const [mine, theirs] = versions.slice(1).map((files) => draftOf(files, base));
  return editsOf(versions[2], theirs, rebase(base, mine, theirs, versions[2].files))[0];
}

test("keeps both sides' edits to one tag, and mine where both changed one key", () => {
  const tag = { id: "a", name: "A", priority: 1, params: { url: "/" } };
  const mine = { id: "a", name: "Mine", params: { url: "/" } };
  const theirs = { ...tag, name: "Theirs", params: { url: "/theirs" } };
  expect(rebased(file([tag]), file([mine]), file([theirs])).tags).toEqual([{ ...mine, params: theirs.params }]);
});

test("a deletion stands unless the other side edited that tag", () => {
  const [a, b, c, d] = ["a", "b", "c", "d"].map((id) => ({ id }));
  const [editedB, editedD] = [b, d].map((tag) => ({ ...tag, paused: true }));
  expect(rebased(file([a, b, c, d]), file([c, editedD]), file([a, editedB])).tags).toEqual([editedB, editedD]);
});

test("loses neither of two new variables with one name", () => {
  expect(rebased(file([]), file([], { a: 1 }), file([], { a: 2 })).variables).toEqual({ a: 2, a_mine: 1 });
});
