import { ERASE, MERGE_BY_INDEX } from "../../data-layer/state.js";
import type { Stop } from "../../data-layer/types.js";
import { stopAll } from "../life.js";
import { later, listenTo } from "../signals.js";
import type { Engine, Feature } from "../types.js";
import { googleOf, googlesIds, lastPushed, modelOf, raise } from "./model.js";

/** What a page sees of a container of Google's: its object in `google_tag_manager`, and its events as the page loads. */

/** The channel on which a tag's HTML says that it is done, with `true` if it has succeeded. */
export const htmlChannel = (tag: unknown): string => `html of ${tag}`;

/** The object gives way to Google's own container of that id, which would take it for a copy of itself. */
function publishApi(engine: Engine, window: Window, id: string, array: string): void {
  const { core, dataLayer } = engine;
  const google = googleOf(window);
  const api = {
    dataLayer: {
      name: array,
      get: (path: string) => dataLayer.get(path),
      set(path: string, value: unknown): void {
        core.guard(() => core.write(path, value, MERGE_BY_INDEX));
        core.queue(core.publish);
      },
      reset(): void {
        for (const key of Object.keys(core.state)) core.write(key, undefined, ERASE);
        lastPushed(core).clear();
        core.queue(core.publish);
      },
    },
    onHtmlSuccess: (tag: unknown) => engine.emit(htmlChannel(tag), true),
    onHtmlFailure: (tag: unknown) => engine.emit(htmlChannel(tag), false),
  };
  if (id in google) return;
  Object.defineProperty(google, id, {
    get: () => (googlesIds(window).includes(id) ? undefined : api),
    set: (value) => Object.defineProperty(google, id, { value, writable: true }),
    enumerable: true,
    configurable: true,
  });
}

/** Each comes in a task of its own, and so after all that was queued, however late the container is. */
function raiseStages(engine: Engine, window: Window): Stop {
  const { document } = window;
  const stages = ["gtm.dom", "gtm.load"];
  const reach = (left: number): void => {
    for (const event of stages.splice(0, stages.length - left)) {
      const key = `stage ${event}`;
      if (!engine.core.shared[key]) later(engine, 0, () => raise(engine, { event }));
      engine.core.shared[key] = true;
    }
  };
  const look = (): void => {
    if (document.readyState !== "loading") reach(1);
  };
  look();
  if (document.readyState === "complete") reach(0);
  return stopAll([listenTo(document, "readystatechange", look), listenTo(window, "load", () => reach(0))]);
}

/** `loadsGoogles` says that a tag of the manifest loads a container of Google's. */
export const runsLikeGtm =
  (id: string, array: string, loadsGoogles: boolean): Feature =>
  (engine) => {
    const { window } = engine.host;
    if (!window) return;
    const model = modelOf(engine.core);
    model.ids.add(id);
    model.hasGoogles ||= loadsGoogles;
    publishApi(engine, window, id, array);
    engine.on("dispose", raiseStages(engine, window));
  };
