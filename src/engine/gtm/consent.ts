import { decisions } from "../../data-layer/data-layer.js";
import { consentState } from "../consent.js";
import { endLife, isSpent } from "../run.js";
import type { Engine, Feature, Option } from "../types.js";

/** Google's consent check: a firing passes at its moment or is dropped, and nothing waits for a decision. */

/** For a manifest that names a consent source, whose silence is no grant. */
export const deniesUnset: Feature = (engine) => {
  engine.shared.deniesUnset = true;
};

/** The visitor's choice decides, and then the default. A purpose with neither is granted. */
export function isAllowed(engine: Engine, purpose: string): boolean {
  const { core, moment } = engine;
  const state = consentState(engine);
  if (state.vetoed.includes(purpose) || core.choices[purpose] === false) return false;
  const choice = (moment.time < Infinity ? moment : core).choices[purpose];
  const defaults = core.defaults.map((given) => ({ ...given, wait_for_update: 0 }));
  const isUnset = !engine.shared.deniesUnset && defaults.every((given) => decisions(given)[purpose] !== false);
  return choice ?? state.byDefault(purpose, defaults) ?? isUnset;
}

export const checksConsent =
  (purposes: string[]): Option =>
  (run) => {
    const { engine, fire } = run;
    const hasConsent = (): boolean => purposes.every((purpose) => isAllowed(engine, purpose));
    // Vendors' templates take a run with `consent` as a sign that all that is unset is denied. They need it only to
    // hear of a withdrawal.
    consentState(engine).listeners.push(() => {
      if (run.count && !hasConsent()) run.consent = hasConsent;
    });
    run.fire = (firing) => {
      if (hasConsent()) return fire(firing);
      // A tag that fires once per page has then had its turn.
      if (run.tag.limit) run.count++;
      if (isSpent(run)) endLife(run);
    };
  };
