import type { ConsentSource, Tag } from "./types.js";

/** What a manifest may leave unsaid. */

/** A variable that is plain text, a number or a boolean is short for a constant. */
export const inLongForm = <Written>(written: Written): (Written & object) | { type: string; value: unknown } =>
  typeof written === "object" && written !== null && !Array.isArray(written)
    ? written
    : { type: "constant", value: written };

export const sourceInLongForm = (written: ConsentSource | string): ConsentSource =>
  typeof written === "string" ? { type: written } : written;

/** The purposes that a tag needs, as far as the manifest tells: its own, or else its template's. */
export const purposesNeeded = (
  { consent, template }: Pick<Tag, "consent" | "template">,
  builtIn?: { consent?: string[] },
): string[] => consent ?? (typeof template === "object" ? template : builtIn)?.consent ?? [];
