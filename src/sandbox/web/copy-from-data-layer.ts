import type { DataEvent } from "../../data-layer/types.js";
import { type Branch, isBranch, read } from "../../data-layer/values.js";
import { lastPushed } from "../../engine/gtm/model.js";
import { copyIn } from "../copy.js";
import { demand, text } from "../run.js";
import type { WebApi } from "./types.js";

/**
 * A path may lead into an element, as `gtm.element.dataset.id` does, for a text or a number. It never leads to a
 * built-in function, or through a document or a window.
 */
function reach(root: Branch, keys: string[]): unknown {
  let node: unknown = root;
  let isData = true;
  for (const key of keys) {
    const other = isBranch(node) ? {} : Object(node);
    if (other.window === node || other.nodeType === 9 || typeof node === "function") return;
    isData &&= isBranch(node);
    node = read(node, [key]);
  }
  return isData || Object(node) !== node ? node : undefined;
}

/** Version 1 gives the last value that was pushed under exactly this key, with nothing merged into it. */
export const copyFromDataLayerApi: WebApi = (sandbox) => (key: unknown, version: unknown) => {
  const { engine, moment, event, eventKeys = [] } = sandbox;
  const keys = text(key).split(".");
  demand(sandbox, "read_data_layer", key);
  const model = moment?.model ?? { state: engine.core.state, pushed: lastPushed(engine.core) };
  const latest = engine.dataLayer.events.at(-1) as DataEvent;
  const current = moment || (event && event.timestamp > latest?.timestamp) ? event : latest;
  const added = Object.assign({}, ...eventKeys.map((keysOf) => keysOf(engine, current, model)));
  const stored = (version || 2) === 2 ? reach(model.state, keys) : model.pushed.get(text(key));
  return copyIn(sandbox, reach(added, keys) ?? stored);
};
