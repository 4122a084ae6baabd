import { type ConsentSourceType, use } from "../engine/compile/context.js";
import { consentState } from "../engine/consent.js";
import type { Feature } from "../engine/types.js";

export const ADVERTISING = ["ad_storage", "ad_user_data", "ad_personalization"];

export const honourPrivacyControl: Feature = (engine) => {
  if (engine.host.privacyControl?.()) consentState(engine).vetoed.push(...ADVERTISING);
};

export const gpcConsent: ConsentSourceType = {
  consentSource: "gpc",
  feature(_, context) {
    use(context, "privacyControl");
    return honourPrivacyControl;
  },
};
