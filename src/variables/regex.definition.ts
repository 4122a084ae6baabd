import { z } from "zod";
import { ignoreCase, tableInput } from "../definitions/keys.js";
import { variable } from "../definitions/types.js";

const row = z
  .object({
    match: z.string().describe("A regular expression, searched in the input."),
    value: z.unknown().describe("The result. `$1` is the pattern's first group."),
  })
  .meta({ title: "a row with `match` and `value`" });

export default variable({
  name: "regex",
  label: "Pattern table",
  summary: "Picks the value of the first row whose regular expression matches.",
  keys: z.object({
    input: tableInput,
    table: z.array(row).describe("The rows, tried in order."),
    ignoreCase,
    replace: z.boolean().optional().describe("Gives the input, with each match of that row replaced by its value."),
  }),
  example: { input: "{{page.path}}", table: [{ match: "^/shop/([^/]+)", value: "$1" }], default: "other" },
  placeholderKeys: ["input"],
  patterns: ({ table = [] }) => table.flatMap(({ match }, row) => [[["table", row, "match"], match]]),
  cases: ({ input = "", table = [], ignoreCase }) =>
    table.map(({ match, value }) => ({ when: { variable: input, matches: match, ignoreCase }, gives: value })),
});
