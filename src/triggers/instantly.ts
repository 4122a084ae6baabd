import type { TriggerType } from "../engine/compile/context.js";
import { createEvent } from "../engine/signals.js";
import type { Occurrence } from "../engine/types.js";

export const atOnce: Occurrence = (_, notify) => {
  notify(createEvent("instantly"));
  return () => {};
};

/** Among a tag's own triggers the engine knows it by name. This is its meaning inside `anyOf` and `sequence`. */
export const instantlyTrigger: TriggerType = { trigger: "instantly", occurrence: () => atOnce };
