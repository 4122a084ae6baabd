import { TIME_OUT } from "../../engine/options/after.js";
import { later } from "../../engine/signals.js";
import { copyIn } from "../copy.js";
import { demand, guarded } from "../run.js";
import { talliesOf } from "./tallies.js";
import type { WebApi } from "./types.js";

/** Calls back once the tags of the same event have ended, or have had the time that `after` gives a tag. */
export const addEventCallbackApi: WebApi = (sandbox) => {
  const { engine, container } = sandbox;
  const { tags = [], waits = [] } = talliesOf(engine).running ?? {};
  return (callback: unknown) => {
    demand(sandbox, "read_event_metadata");
    new Promise<void>((resolve) => {
      const stopTimer = later(engine, TIME_OUT, resolve);
      // The event's other tags start later in this task.
      Promise.resolve()
        .then(() => Promise.all(waits))
        .then(stopTimer)
        .then(resolve);
    }).then(() => void guarded(sandbox, callback)(container?.containerId, copyIn(sandbox, { tags })));
  };
};
