import type { SourceOf } from "../definitions/types.js";
import { use } from "../engine/compile/context.js";
import { consentState } from "../engine/consent.js";
import type { Feature } from "../engine/types.js";
import type definition from "./gpc.definition.js";
import { ADVERTISING } from "./purposes.js";

export const honourPrivacyControl: Feature = (engine) => {
  if (engine.host.privacyControl?.()) consentState(engine).vetoed.push(...ADVERTISING);
};

export const gpcConsent: SourceOf<typeof definition> = {
  consentSource: "gpc",
  feature(_, context) {
    use(context, "privacyControl");
    return honourPrivacyControl;
  },
};
