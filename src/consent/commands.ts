import type { ConsentSourceType } from "../engine/compile/context.js";

/** `_ddm.consent` and gtag's commands are always heard. Naming one tells `check` that the site sends it. */
export const apiConsent: ConsentSourceType = { consentSource: "api" };
export const gtagConsent: ConsentSourceType = { consentSource: "gtag" };
