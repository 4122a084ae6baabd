import type { SourceOf } from "../definitions/types.js";
import type definition from "./api.definition.js";

/** `_ddm.consent` is always heard. Naming this source tells `check` that the site calls it. */
export const apiConsent: SourceOf<typeof definition> = { consentSource: "api" };
