import { z } from "zod";
import { forPeople, text } from "../../definitions/keys.js";

/** The keys of every variable, beside its `type`. */
export const variableKeys = z
  .object({
    ...forPeople.shape,
    capture: text.describe("Keeps the first group of this regular expression, or all that it matches."),
    convert: z.enum(["number", "text", "lower", "upper", "trim"]).describe("Converts the value, after `capture`."),
    default: z.unknown().describe("Stands in for a missing value."),
  })
  .partial();
