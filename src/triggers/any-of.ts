import type { TriggerOf } from "../definitions/types.js";
import { compileChildren } from "../engine/compile/triggers.js";
import { stopAll } from "../engine/life.js";
import type { Occurrence } from "../engine/types.js";
import type definition from "./any-of.definition.js";

/** Triggers that match the same occurrence do so in one step, which completes at most one round. */
export const anyOf =
  (triggers: Occurrence[]): Occurrence =>
  (scope, notify) =>
    stopAll(triggers.map((listen) => listen(scope, notify)));

export const anyOfTrigger: TriggerOf<typeof definition> = {
  trigger: "anyOf",
  occurrence: ({ triggers }, context) => context.link(anyOf, compileChildren(context, triggers)),
};
