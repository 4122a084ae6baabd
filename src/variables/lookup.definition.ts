import { z } from "zod";
import { ignoreCase, tableInput, values } from "../definitions/keys.js";
import { variable } from "../definitions/types.js";

export default variable({
  name: "lookup",
  label: "Lookup table",
  summary: "Picks a value from a table by exact text.",
  keys: z.object({ input: tableInput, table: values.describe("Each text with its value."), ignoreCase }),
  example: { input: "{{page.hostname}}", table: { "example.nl": "EUR", "example.no": "NOK" }, default: "USD" },
  placeholderKeys: ["input"],
  cases: ({ input = "", table = {}, ignoreCase }) =>
    Object.entries(table).map(([equals, gives]) => ({ when: { variable: input, equals, ignoreCase }, gives })),
});
