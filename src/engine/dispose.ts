import type { Listener } from "../data-layer/types.js";
import { endLife } from "./run.js";
import { slotOf } from "./start.js";
import type { Engine } from "./types.js";

/** Removes every listener and timer of an engine. A container lasts as long as its page, and does without this. */
export function dispose(engine: Engine): void {
  const { core, bus, runs } = engine;
  engine.shared.disposed = true;
  for (const run of runs.values()) {
    endLife(run);
    // For the tags that this very step has completed.
    run.fire = run.call = () => {};
  }
  bus.emit("dispose");
  bus.all.clear();
  core.bus.off("step", engine.deliver as Listener<unknown>);
  const slot = slotOf(engine);
  if (core.shared[slot] === engine) core.shared[slot] = core.history.at(-1)?.time;
}
