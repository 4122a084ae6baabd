import { z } from "zod";
import type { Definition } from "./definition.js";
import { code, text, values } from "./values.js";

/** The keys of every variable, beside its `type`. */
export const variableKeys = z
  .object({
    notes: z.string().describe("For people only. Notes never reach a container."),
    capture: text.describe("Keeps the first group of this regular expression, or all that it matches."),
    convert: z.enum(["number", "text", "lower", "upper", "trim"]).describe("Converts the value, after `capture`."),
    default: z.unknown().describe("Stands in for a missing value."),
  })
  .partial();

const input = text.describe("The placeholder to look up.");
const ignoreCase = z.boolean().optional().describe("Compares in any letter case.");
const row = z
  .object({
    match: z.string().describe("A regular expression, searched in the input."),
    value: z.unknown().describe("The result. `$1` is the pattern's first group."),
  })
  .meta({ title: "a row with `match` and `value`" });

export const VARIABLES: Definition[] = [
  {
    name: "constant",
    summary: "A value that you write once and use in many tags.",
    details: "Plain text, a number or a boolean under `variables` is short for this.",
    keys: z.object({ value: z.unknown().describe("Any value. Its text may hold placeholders.") }),
    example: { value: "G-ABC123" },
  },
  {
    name: "data",
    summary: "A value in the data layer's state.",
    keys: z.object({ path: text.describe("A dotted path, such as `cart.total`.") }),
    example: { path: "cart.total", convert: "number", default: 0 },
  },
  {
    name: "dom",
    summary: "The text or an attribute of the first element that matches.",
    keys: z.object({
      selector: text.describe("A CSS selector."),
      attribute: text.optional().describe("The attribute to read. Default: the element's text."),
    }),
    example: { selector: "meta[name=author]", attribute: "content" },
  },
  {
    name: "global",
    summary: "A value on the page's `window`.",
    keys: z.object({ path: text.describe("A dotted path, such as `navigator.language`.") }),
    example: { path: "navigator.language" },
  },
  {
    name: "lookup",
    summary: "Picks a value from a table by exact text.",
    keys: z.object({ input, table: values.describe("Each text with its value."), ignoreCase }),
    example: { input: "{{page.hostname}}", table: { "example.nl": "EUR", "example.no": "NOK" }, default: "USD" },
  },
  {
    name: "regex",
    summary: "Picks the value of the first row whose regular expression matches.",
    keys: z.object({ input, table: z.array(row).describe("The rows, tried in order."), ignoreCase }),
    example: { input: "{{page.path}}", table: [{ match: "^/shop/([^/]+)", value: "$1" }], default: "other" },
  },
  {
    name: "bucket",
    summary: "Puts each visitor in one of several groups, always the same one.",
    keys: z.object({
      buckets: z
        .union([z.array(text), z.record(z.string(), z.number().min(0))])
        .describe("Names with equal shares, or names with their weights."),
      input: text.optional().describe("The placeholder that identifies a visitor. Default: this browser."),
    }),
    example: { buckets: { control: 90, trial: 10 } },
  },
  {
    name: "module",
    summary: "The result of a function of your own.",
    keys: z.object({
      module: code.describe("A module that default-exports a function of `{ event, page, params, dataLayer }`."),
      params: values.optional().describe("Values for the function. Placeholders are filled when it reads them."),
    }),
    example: { module: "./variables/margin.js", params: { items: "{{event.data.items}}" } },
  },
];
