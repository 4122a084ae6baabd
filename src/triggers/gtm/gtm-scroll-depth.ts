import type { KeysOf, TriggerOf } from "../../definitions/types.js";
import { fail } from "../../engine/compile/context.js";
import { raise } from "../../engine/gtm/model.js";
import { stopAll } from "../../engine/life.js";
import { later, listenTo, shared } from "../../engine/signals.js";
import type { Engine } from "../../engine/types.js";
import { type Direction, ofWindow } from "../scroll-position.js";
import { listenerType } from "./compile.js";
import type definition from "./gtm-scroll-depth.definition.js";
import { type Listener, numbersIn, silentTriggers } from "./listeners.js";

/** A depth that has yet to be reached, and the triggers that share its event. */
interface Threshold {
  direction: Direction;
  units: "pixels" | "percent";
  depth: number;
  ids: string[];
}

const inOrder = (a: Threshold, b: Threshold): number =>
  a.direction.localeCompare(b.direction) || b.units.localeCompare(a.units) || a.depth - b.depth;

function measure(engine: Engine, window: Window, left: Set<Threshold>): void {
  for (const threshold of [...left].sort(inOrder)) {
    const { direction, units, depth, ids } = threshold;
    const [offset, view, whole] = ofWindow(window, direction);
    // One pixel of slack, for pages whose height is no whole number.
    if (offset + view + 1 <= (units === "pixels" ? depth : (whole * depth) / 100)) continue;
    left.delete(threshold);
    raise(engine, {
      event: "gtm.scrollDepth",
      "gtm.scrollThreshold": depth,
      "gtm.scrollUnits": units,
      "gtm.scrollDirection": direction,
      "gtm.triggers": ids.join(),
    });
    for (const id of ids)
      if (![...left].some((other) => other.ids.includes(id))) silentTriggers(engine).set(id, "over");
  }
}

export const listenForDepths: Listener<Record<Direction, unknown>> = (engine, window, id, settings) => {
  const { left, look } = shared(engine, "gtm depths", () => {
    const thresholds = new Set<Threshold>();
    const hear = (): void => measure(engine, window, thresholds);
    engine.on("dispose", stopAll([listenTo(window, "scroll", hear), listenTo(window, "resize", hear)]));
    return { left: thresholds, look: hear };
  });
  for (const direction of ["vertical", "horizontal"] as const) {
    for (const written of [settings[direction]].flat()) {
      const units = `${written}`.endsWith("px") ? "pixels" : "percent";
      for (const depth of numbersIn(written)) {
        const own: Threshold = { direction, units, depth, ids: [] };
        const threshold = [...left].find((other) => !inOrder(other, own)) ?? own;
        left.add(threshold);
        threshold.ids.push(id);
      }
    }
  }
  return later(engine, 0, look);
};

export const gtmScrollDepthTrigger: TriggerOf<typeof definition> = /* @__PURE__ */ listenerType({
  trigger: "gtmScrollDepth",
  listen: listenForDepths,
  event: () => "gtm.scrollDepth",
  startsOn: "gtm.load",
  settings({ depth, sideways }: KeysOf<typeof definition>, context) {
    if ((depth ?? sideways) === undefined)
      fail(context, `"depth" is missing. Write 75, [25, 50] or "600px".`, { missing: "depth" });
    return { vertical: depth, horizontal: sideways };
  },
});
