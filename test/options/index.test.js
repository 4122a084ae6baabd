import { expect, test } from "vitest";
import { tagKeys } from "../../src/authoring/schema/manifest.ts";
import { OPTIONS } from "../../src/definitions/index.ts";
import * as index from "../../src/options/index.ts";

test("every option has code, a definition and a place in the order, and its keys are a tag's", () => {
  const ordered = index.OPTION_ORDER.toSorted();
  expect(
    Object.values(index)
      .flatMap(({ option }) => option ?? [])
      .sort(),
  ).toEqual(ordered);
  expect(OPTIONS.map(({ name }) => name).sort()).toEqual([...ordered, "consent"].sort());
  for (const [key, part] of OPTIONS.flatMap(({ keys }) => Object.entries(keys.shape))) {
    expect(tagKeys.shape[key].unwrap().description, key).toEqual(part.description ?? "a description");
  }
});
