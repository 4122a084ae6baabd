import { z } from "zod";
import { count, text, values } from "../../definitions/keys.js";
import { type Report, warnOf } from "../../definitions/types.js";
import { placeholdersIn } from "../../manifest/placeholders.js";
import type { Tag } from "../../manifest/types.js";

/** What the definitions of many vendors' templates share. */

export const optionalText = (description: string): z.ZodOptional<z.ZodString> => text.optional().describe(description);

/** Keys and values, or a list of such objects in which a later value wins. */
export const layers = (description: string): z.ZodOptional<z.ZodType> =>
  z
    .union([values, z.array(values)])
    .meta({ title: "keys and values" })
    .optional()
    .describe(description);

export const ecommerce = z
  .union([z.boolean(), values])
  .optional()
  .describe("GA4 ecommerce fields to use, or `false` for none. Default: the event's own `ecommerce`.");

export const eventId = optionalText("Merges the event with a server's copy. Default: `{{event.id}}`.");
export const scriptUrl = optionalText("The library's address.");
export const standardEvent = optionalText(
  "A GA4 name such as `purchase` becomes the standard event. Default: the name of the occurrence.",
);
export const ownData = layers("The event's params. They win over those made from `ecommerce`.");

export const layer = optionalText("The array that Google's script reads. Default: `dataLayer`.");
export const adsId = text.describe("The conversion id, with or without `AW-`.");
export const userProperties = layers("GA4's user properties.");
export const googleUserData = layers("User-provided data, such as `email`. Google's script hashes it.");

export const limitedDataUse = z
  .object({
    country: count.optional().describe("Default: 0, which lets Meta locate the visitor."),
    state: count.optional().describe("Default: 0."),
  })
  .optional()
  .describe("Turns on Meta's Limited Data Use.");

/** Warns of a credential that is written out. */
export const needsSecret =
  (name: string, example: string) =>
  ({ params }: Tag, report: Report): void => {
    if (placeholdersIn(`${params?.[name]}`).some(({ source }) => source === "secret" || source === "var")) return;
    warnOf("credential", report)(
      ["params", name],
      `a credential should stay out of the manifest. Write {{secret.${example}}}.`,
    );
  };
