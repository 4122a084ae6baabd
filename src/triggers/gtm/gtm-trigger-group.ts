import type { TriggerOf } from "../../definitions/types.js";
import { use } from "../../engine/compile/context.js";
import { compileChildren } from "../../engine/compile/triggers.js";
import { raise } from "../../engine/gtm/model.js";
import { stopAll } from "../../engine/life.js";
import { later, shared } from "../../engine/signals.js";
import type { Engine, Occurrence } from "../../engine/types.js";
import { compileEvent } from "./compile.js";
import type definition from "./gtm-trigger-group.definition.js";
import { listenerId } from "./listener-id.js";
import { silentTriggers } from "./listeners.js";

/** The groups that are completed in one task share an event, which comes in the next. */
function complete(engine: Engine, id: string): void {
  const silent = silentTriggers(engine);
  const due = shared(engine, "gtm groups", (): string[] => []);
  if (silent.has(id)) return;
  silent.set(id, "over");
  if (due.push(id) > 1) return;
  later(engine, 0, () => raise(engine, { event: "gtm.triggerGroup", "gtm.triggers": due.splice(0).join() }));
}

/** Members with the same key are one trigger that is listed several times, and each occurrence counts for one of them. */
export const onGroup =
  (id: string, members: Occurrence[], keys: string[], onEvent: Occurrence): Occurrence =>
  (scope, notify) => {
    const { engine } = scope;
    const left = new Set(members.keys());
    const countedIn = new Map<string | undefined, number>();
    const hear = (index: number): void => {
      if (countedIn.get(keys[index]) === engine.steps || !left.delete(index)) return;
      countedIn.set(keys[index], engine.steps);
      if (!left.size) complete(engine, id);
    };
    return stopAll([onEvent(scope, notify), ...members.map((listen, index) => listen(scope, () => hear(index)))]);
  };

export const gtmTriggerGroupTrigger: TriggerOf<typeof definition> = {
  trigger: "gtmTriggerGroup",
  needs: (context) => use(context, "dom"),
  occurrence(trigger, context) {
    const id = listenerId(trigger);
    const members = compileChildren(context, trigger.triggers);
    const keys = trigger.triggers.map(listenerId);
    return context.link(onGroup, id, members, keys, compileEvent(context, "gtm.triggerGroup", id));
  },
};
