import type { Branch } from "../../data-layer/values.js";
import { copy, isPlain, read } from "../../data-layer/values.js";
import { shared } from "../../engine/signals.js";
import type { Engine, Feature, Option } from "../../engine/types.js";
import type { GalleryContext } from "./firing.js";
import type { Model } from "./types.js";

/** The present model. From its first call on, it notes each value as it is written, before that is merged. */
export const modelOf = ({ core, host }: Engine, array = "dataLayer"): Model =>
  shared(core, "gallery model", () => {
    const { state, write } = core;
    const pushed: Branch = copy(state);
    // What was pushed ahead of the first event is in the state already, and merged.
    for (const message of [read(host.window, [array])].flat().filter(isPlain)) {
      if (message.event) break;
      Object.assign(pushed, copy(message));
    }
    core.write = (path, value, mode) => {
      pushed[path] = copy(value);
      write(path, value, mode);
    };
    return { state, pushed };
  });

export const followModel =
  (array: string): Feature =>
  (engine) =>
    void modelOf(engine, array);

/** A firing that does not reach its template at once takes a copy of the model along. */
export const keepsModel: Option = (run) => {
  const { fire } = run;
  run.fire = (firing) => {
    const context: GalleryContext = firing.context;
    const result = fire(firing);
    if (!context.count) context.model = copy(modelOf(run.engine));
    return result;
  };
};
