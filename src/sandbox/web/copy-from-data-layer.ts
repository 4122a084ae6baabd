import type { DataEvent } from "../../data-layer/types.js";
import { type Branch, equal, isBranch, read } from "../../data-layer/values.js";
import { eventId, shared } from "../../engine/signals.js";
import type { Engine } from "../../engine/types.js";
import { copyIn } from "../copy.js";
import { demand, text } from "../run.js";
import { modelOf } from "./model.js";
import type { Model, WebApi } from "./types.js";

/** Google's names for the occurrences that are no events of the data layer. */
const NAMES: Branch = {
  click: "click",
  error: "pageError",
  scroll: "scrollDepth",
  submit: "formSubmit",
  timer: "timer",
  video: "video",
  visible: "elementVisibility",
};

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

/** Numbers the occurrences. Each tag gets a click as an object of its own, but with the same id. */
function numberOf(engine: Engine, event?: DataEvent): number {
  const known = shared(engine.core, "gallery events", () => ({ numbers: new WeakMap(), last: "", count: 0 }));
  if (!event) return 0;
  if (!known.numbers.has(event)) {
    if (eventId(event) !== known.last) known.count++;
    known.last = eventId(event);
    known.numbers.set(event, known.count);
  }
  return known.numbers.get(event);
}

/** The keys that Google's container adds to the model for an event. */
function keysOfEvent(engine: Engine, { state, pushed, start }: Model, event?: DataEvent): Branch {
  const own = engine.dataLayer.events.includes(event as DataEvent) && event?.name !== "tag-manager:start" && event;
  const other = event?.name === "pageView" && engine.view ? "historyChange" : read(NAMES, [`${event?.name}`]);
  const isWritten = ([key, value]: [string, unknown]): boolean => equal(pushed[key], value);
  // A push has written its name and its fields. `gtag("event")` and `_ddm.trigger` have not.
  const fields = own && !Object.entries({ ...own.data, event: own.name }).every(isWritten) ? own.data : undefined;
  return {
    ...fields,
    event: own ? own.name : `gtm.${other ?? "js"}`,
    eventModel: fields,
    gtm: { start, ...(state.gtm as Branch), uniqueEventId: numberOf(engine, event) },
  };
}

/** Version 1 gives the last value that was pushed under exactly this key, with nothing merged into it. */
export const copyFromDataLayerApi: WebApi = (sandbox) => (key: unknown, version: unknown) => {
  const { engine, moment, event } = sandbox;
  const keys = text(key).split(".");
  demand(sandbox, "read_data_layer", key);
  const model = moment?.model ?? modelOf(engine);
  const latest = engine.dataLayer.events.at(-1) as DataEvent;
  const added = keysOfEvent(engine, model, moment || (event && event.timestamp > latest.timestamp) ? event : latest);
  const stored = (version || 2) === 2 ? reach(model.state, keys) : read(model.pushed, [text(key)]);
  return copyIn(sandbox, reach(added, keys) ?? stored);
};
