import { decisions } from "../../data-layer/data-layer.js";
import type { Branch } from "../../data-layer/values.js";
import { consentState } from "../../engine/consent.js";
import type { Engine, Feature } from "../../engine/types.js";
import { copyOut } from "../copy.js";
import { demand } from "../run.js";
import type { WebSandbox } from "./types.js";

/** The purposes that the manifest's own sources decide. Until those have spoken, they are not granted. */
export const askedBySources =
  (purposes: string[]): Feature =>
  (engine) => {
    engine.shared.askedBySources = purposes;
  };

/** As Google has it: granted, unless the visitor or a default that holds for them says otherwise. */
export function isGranted(engine: Engine, type: string): boolean {
  const state = consentState(engine);
  const isAsked = (engine.shared.askedBySources as string[] | undefined)?.includes(type);
  const defaults = engine.core.defaults.map((command) => ({ ...command, wait_for_update: 0 }));
  return state.of(type) ?? !!state.byDefault(type, [{ [type]: !isAsked }, ...defaults]);
}

/** A template's settings, taken apart. It must be allowed to write each type that they name. */
export function settingsOf(sandbox: WebSandbox, given: unknown): [types: Branch, region: unknown, wait: unknown] {
  const { region, wait_for_update, ...types } = copyOut(sandbox, given) as Branch;
  for (const type of Object.keys(types)) demand(sandbox, "access_consent", type, "write");
  const decided = Object.entries(decisions(types)).map(([type, isOn]) => [type, isOn ? "granted" : "denied"]);
  return [Object.fromEntries(decided), region, wait_for_update];
}
