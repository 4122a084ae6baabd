import { z } from "zod";
import { text } from "../../definitions/keys.js";

/** The keys of every variable, beside its `type`. */
export const variableKeys = z
  .object({
    notes: z.string().describe("For people only. Notes never reach a container."),
    capture: text.describe("Keeps the first group of this regular expression, or all that it matches."),
    convert: z.enum(["number", "text", "lower", "upper", "trim"]).describe("Converts the value, after `capture`."),
    default: z.unknown().describe("Stands in for a missing value."),
  })
  .partial();
