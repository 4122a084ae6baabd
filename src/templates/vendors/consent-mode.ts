import type { Context } from "../../engine/compile/context.js";
import { consentState } from "../../engine/consent.js";
import type { Feature, Run } from "../../engine/types.js";

/** Google's and Microsoft's libraries run without consent too, and must be told of each purpose. Unset means granted. */

export type Signal = "granted" | "denied" | undefined;

export const asksForConsent: Feature = (engine) => {
  engine.shared.asksForConsent = true;
};

export function needsConsentMode({ manifest, features }: Context): void {
  if (manifest.consent?.sources?.length) features.set("asksForConsent", asksForConsent);
}

/** An undecided purpose is denied, unless nothing says that this site asks for it: no tag, source or default. */
export function signalOf({ engine, consent }: Run, purpose: string): Signal {
  const granted = consentState(engine).of(purpose);
  const isAsked = consent || engine.shared.asksForConsent || engine.core.defaults.some((given) => purpose in given);
  return granted ? "granted" : granted === false || isAsked ? "denied" : undefined;
}
