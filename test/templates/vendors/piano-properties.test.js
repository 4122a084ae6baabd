import { expect, test } from "vitest";
import { pianoProperties } from "../../../src/templates/vendors/piano-properties.ts";

function convert(properties) {
  const refused = [];
  return { data: pianoProperties(properties, (problem) => refused.push(problem)), refused };
}

test("keys become lower case, nested objects flatten, and missing values are left out", () => {
  expect(convert({ Page: "", user: { "n:Age": "41", address: { city: "Ede" } }, gone: null, zero: 0 })).toEqual({
    data: { page: "", "n:user_age": 41, user_address_city: "Ede", zero: 0 },
    refused: [],
  });
});

test.each([
  ["s:x", 12, "12"],
  ["n:x", "12.7", 12],
  ["n:x", 0, 0],
  ["f:x", "12.5", 12.5],
  ["b:x", "false", false],
  ["b:x", 1, true],
  ["d:x", "2027-01-01T00:00Z", 1798761600],
  ["d:x", 1798761600, 1798761600],
  ["a:s:x", [1, "b", null], ["1", "b"]],
  ["a:n:x", "3", [3]],
  ["a:f:x", ["1.5", 2], [1.5, 2]],
])("%s turns %j into %j", (key, value, expected) => {
  expect(convert({ [key]: value }).data).toEqual({ [key]: expected });
});

test.each(["m_x", "visit_id", "events", "1st", "_x", "two words", "x:y", "é"])("refuses the name %s alone", (key) => {
  expect(convert({ [key]: 1, page: "home" })).toEqual({
    data: { page: "home" },
    refused: [`Piano takes no property named "${key}"`],
  });
});

test.each(["n:x", "f:x", "b:x", "d:x", "a:n:x"])("refuses a word as %s", (key) => {
  expect(convert({ [key]: "word" })).toEqual({ data: {}, refused: [`Piano's "${key}" got a value of another type`] });
});
