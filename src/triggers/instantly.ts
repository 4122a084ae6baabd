import type { TriggerOf } from "../definitions/types.js";
import { createEvent } from "../engine/signals.js";
import type { Occurrence } from "../engine/types.js";
import type definition from "./instantly.definition.js";

export const atOnce: Occurrence = (_, notify) => {
  notify(createEvent("instantly"));
  return () => {};
};

/** Among a tag's own triggers the engine knows it by name. This is its meaning inside `anyOf` and `sequence`. */
export const instantlyTrigger: TriggerOf<typeof definition> = { trigger: "instantly", occurrence: () => atOnce };
