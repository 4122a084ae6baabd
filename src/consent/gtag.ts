import type { SourceOf } from "../definitions/types.js";
import type definition from "./gtag.definition.js";

/** gtag's commands are always heard. Naming this source tells `check` that the site sends them. */
export const gtagConsent: SourceOf<typeof definition> = { consentSource: "gtag" };
