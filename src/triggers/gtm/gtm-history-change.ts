import type { TriggerOf } from "../../definitions/types.js";
import { raise } from "../../engine/gtm/model.js";
import { stopAll } from "../../engine/life.js";
import { listenTo } from "../../engine/signals.js";
import { listenerType } from "./compile.js";
import type definition from "./gtm-history-change.definition.js";
import { cover, type Listener } from "./listeners.js";

/** Unlike a page view, it also occurs when the address stays the same. */
export const listenForHistory: Listener = (engine, window) => {
  const { history, location } = window;
  const entryOf = (source: string | null, state: unknown) => ({
    source,
    state,
    url: location.href.replace(/#.*/s, ""),
    fragment: location.hash.slice(1),
  });
  let last = entryOf(null, history.state ?? null);
  let isWanted = true;

  const announce = (source: string, state: unknown): void => {
    const [old, next] = [last, entryOf(source, state)];
    // A browser tells of one move to a hash with both of these events.
    const isSecond = [old.source, source].sort().join() === "hashchange,popstate" && old.fragment === next.fragment;
    if (!isWanted || isSecond) return;
    last = next;
    raise(engine, {
      event: "gtm.historyChange",
      "gtm.historyChangeSource": source,
      "gtm.oldUrlFragment": old.fragment,
      "gtm.newUrlFragment": next.fragment,
      "gtm.oldHistoryState": old.state,
      "gtm.newHistoryState": next.state,
      "gtm.oldUrl": old.url,
      "gtm.newUrl": next.url,
    });
  };

  cover(engine, "gtm.historyChange");
  for (const method of ["pushState", "replaceState"] as const) {
    const original = history[method];
    history[method] = (...args) => {
      original.apply(history, args);
      announce(method, args[0]);
    };
  }
  return stopAll([
    listenTo<PopStateEvent>(window, "popstate", ({ state }) => announce("popstate", state)),
    listenTo(window, "hashchange", () => announce("hashchange", null)),
    () => {
      isWanted = false;
    },
  ]);
};

export const gtmHistoryChangeTrigger: TriggerOf<typeof definition> = /* @__PURE__ */ listenerType({
  trigger: "gtmHistoryChange",
  listen: listenForHistory,
  event: () => "gtm.historyChange",
});
