import { z } from "zod";
import { duration, MEMBER, text } from "../../definitions/keys.js";

/** What the definitions of Google's triggers have in common. */

const placeholder = z.string().regex(/\{\{/).meta({ title: "a placeholder" });

export const orPlaceholder = <T extends z.ZodType>(value: T) => z.union([value, placeholder]);

export const numbers = z.union([z.number(), text, z.array(z.union([z.number(), text]))]);

export const enabledWhere = z
  .array(MEMBER.filter)
  .optional()
  .describe("Filters that are judged once, as the page loads. If one fails, it does not listen on that page.");

export const startsOn = (standard: string) =>
  z.enum(["gtm.js", "gtm.dom", "gtm.load"]).optional().describe(`When it starts to listen. Default: \`${standard}\`.`);

export const leavingKeys = z.object({
  waitForTags: orPlaceholder(duration)
    .optional()
    .describe("The page is left only when the tags have finished, or after this long."),
  checkValidation: z.boolean().optional().describe("Does not occur if the site has cancelled it."),
  enabledWhere,
});

export const raises = (event: string, keys: string): string =>
  `It raises \`${event}\` with ${keys}. See [the triggers of an import](../from-gtm.md#triggers).`;

export const ELEMENT_KEYS =
  "`gtm.element`, `gtm.elementId`, `gtm.elementClasses`, `gtm.elementTarget` and `gtm.elementUrl`";
