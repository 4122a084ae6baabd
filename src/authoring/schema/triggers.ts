import { z } from "zod";
import type { TriggerDefinition } from "../../definitions/index.js";
import { id, pattern, scalar, text } from "../../definitions/keys.js";

const bound = z.union([z.number(), text]).meta({ title: "a number" });

export const operators = z
  .object({
    value: z.unknown().describe("Equals this text, or matches the whole of it as a regular expression."),
    equals: z.unknown().describe("Equals this value, and is never read as a pattern."),
    contains: scalar.describe("Contains this text."),
    startsWith: id.describe("Starts with this text."),
    endsWith: id.describe("Ends with this text."),
    matches: pattern.describe("This regular expression is found somewhere in it."),
    in: z.array(z.unknown()).describe("Equals one of these."),
    gt: bound.describe("Is greater than this."),
    gte: bound.describe("Is at least this."),
    lt: bound.describe("Is less than this."),
    lte: bound.describe("Is at most this."),
    exists: z.boolean().describe("Is present (`true`), or is missing or null (`false`)."),
    selector: text.describe("Is an element that matches this CSS selector."),
    ignoreCase: z.boolean().describe("Compares text in any letter case."),
  })
  .partial();

export const filter = z
  .object({
    variable: text.describe("The placeholder to test, such as `{{event.data.value}}`."),
    ...operators.shape,
    reverse: z.boolean().optional().describe("Passes when the test does not."),
  })
  .meta({ title: "a filter" });

/** The keys of every trigger, beside its `type`. */
export const triggerKeys = z
  .object({
    id: id.describe("A label of your own. It has no effect."),
    reverse: z.boolean().describe("A condition holds when it does not match. An occurrence: it has not happened."),
  })
  .partial();

/** The keys of every occurrence. */
export const occurrenceKeys = z.object({
  where: z.array(filter).optional().describe("Filters that must all pass at the moment of the occurrence."),
});

/** All that a trigger of this type may hold beside `type`: its own keys, then those of its kind. */
export const keysOfTrigger = ({ keys, kind }: TriggerDefinition): z.ZodObject =>
  z.object({ ...keys.shape, ...(kind === "condition" ? operators : occurrenceKeys).shape, ...triggerKeys.shape });
