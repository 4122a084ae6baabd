import { z } from "zod";
import type { TemplateDefinition } from "../definition.js";
import { text, values } from "../values.js";

/** Keys that many vendors' templates share. */

/** Keys and values, or a list of such objects in which a later value wins. */
export const layers = (description: string): z.ZodType =>
  z
    .union([values, z.array(values)])
    .meta({ title: "keys and values" })
    .optional()
    .describe(description);

export const ecommerce = z
  .union([z.boolean(), values])
  .optional()
  .describe("GA4 ecommerce fields to use, or `false` for none. Default: the event's own `ecommerce`.");

export const eventId = text.optional().describe("Merges the event with a server's copy. Default: `{{event.id}}`.");

export const scriptUrl = (standard: string): z.ZodType =>
  text.optional().describe(`The library's address. Default: \`${standard}\`.`);

export const loads =
  (standard: string): TemplateDefinition["addresses"] =>
  ({ url = standard }) => [url];
