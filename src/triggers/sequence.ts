import type { Stop } from "../data-layer/types.js";
import { at, duration, type TriggerType } from "../engine/compile/context.js";
import { compileChildren } from "../engine/compile/triggers.js";
import { stopAll } from "../engine/life.js";
import type { Occurrence } from "../engine/types.js";

/**
 * Listens for each trigger once the one before it has occurred. Earlier triggers stay heard, so that a later start
 * can still finish `within` the time. One occurrence moves the sequence on by one trigger at most.
 */
export const sequence =
  (triggers: Occurrence[], within = Infinity): Occurrence =>
  (scope, notify) => {
    const { engine } = scope;
    const stops: Stop[] = [];
    /** For each trigger that is being heard: when its latest chain began, and the step in which that chain got here. */
    let chains: { began: number; step: number; earlier?: number }[] = [];
    let finishedIn: number | undefined;

    const reach = (index: number, began: number): void => {
      const known = chains[index];
      chains[index] = {
        began,
        step: engine.steps,
        earlier: known?.step === engine.steps ? known.earlier : known?.began,
      };
      if (known) return;
      const current = chains;
      let isStarting = true;
      const stop = triggers[index]?.(scope, (event) => {
        const chain = chains[index];
        if (!chain || (index && current !== chains)) return;
        // A condition that holds already is no occurrence of this step, so it counts at once.
        const start = !index
          ? event.timestamp
          : chain.step === engine.steps && !isStarting
            ? chain.earlier
            : chain.began;
        if (start === undefined || event.timestamp - start > within || scope.ignores?.() || finishedIn === engine.steps)
          return;
        if (index + 1 < triggers.length) return reach(index + 1, start);
        finishedIn = engine.steps;
        chains = chains.slice(0, 1);
        stopAll(stops.splice(1))();
        notify(event);
      });
      isStarting = false;
      if (index && current !== chains) stop?.();
      else if (stop) stops[index] = stop;
    };

    reach(0, 0);
    return () => {
      chains = [];
      stopAll(stops)();
    };
  };

export const sequenceTrigger: TriggerType = {
  trigger: "sequence",
  occurrence(trigger, context) {
    const within = trigger.within === undefined ? undefined : duration(at(context, "within"), trigger.within);
    return context.link(sequence, compileChildren(context, trigger), within);
  },
};
