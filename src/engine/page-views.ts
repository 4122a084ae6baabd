import { keysOf } from "../data-layer/channels.js";
import { withStorage } from "../data-layer/persistence.js";
import { ERASE, REPLACE } from "../data-layer/state.js";
import type { Stop, Store } from "../data-layer/types.js";
import type { NavigationKind } from "./host.js";
import { createEvent, later, shared } from "./signals.js";
import type { Feature } from "./types.js";

interface Navigation {
  kind: NavigationKind;
  from: string;
  to: string;
}

/**
 * Tells which navigations are page views. `leave` goes out at once. `pageView` follows in the next task, or just
 * before the next occurrence, so that a router can finish its redirects and set the title.
 */
export const trackPageViews =
  (hashRouting?: boolean): Feature =>
  (engine) => {
    let stopTimer: Stop | undefined;

    const announce = (): void => {
      stopTimer = void stopTimer?.();
      engine.shared.pageViewDue = false;
      engine.emit("pageView", createEvent("pageView"));
      engine.settle();
    };
    const announceIfDue = (): void => stopTimer && announce();

    engine.shared.pageViewDue = true;
    engine.on("start", announce);
    engine.on("occurrence", announceIfDue);
    engine.on<Navigation>("navigation", ({ kind, from, to }) => {
      const place = (url: string): string => {
        const routed = hashRouting ? url : url.replace(/#.*/, "");
        return kind === "replace" ? routed.replace(/\?[^#]*/g, "") : routed;
      };
      if (stopTimer || (kind !== "restore" && place(from) === place(to))) return;
      engine.view++;
      engine.shared.pageViewDue = true;
      stopTimer = later(engine, 0, () => engine.step(announceIfDue));
      engine.emit("leave", kind);
    });
  };

/** What is persisted outlives a page load, and so it outlives a navigation. */
const persistedPaths = (store: Store): string[] =>
  Array.from(store, (_, index) => /^dd_p_exp_(.+)/.exec(`${store.key(index)}`)?.[1] ?? []).flat();

/**
 * Erases the last page's state as the visitor leaves it, apart from the kept and the persisted paths.
 * Of several containers the first does it, and keeps what any of them keeps.
 */
export const clearOnNavigation =
  (keep: string[]): Feature =>
  ({ core, dataLayer, host, on }) => {
    const own = keep.map((path) => keysOf(path).join("."));
    const lists = shared(core, "kept paths", () => new Set<string[]>()).add(own);
    on("dispose", () => lists.delete(own));
    on<NavigationKind>("leave", (kind) => {
      const [first] = lists;
      // A page from the back-forward cache does not push its state again.
      if (kind === "restore" || first !== own) return;
      const paths = [...lists, withStorage(host, persistedPaths) ?? []].flat();
      const kept = paths.filter(dataLayer.has).map((path) => [path, dataLayer.get(path)] as const);
      for (const key in core.state) core.write(key, undefined, ERASE);
      for (const [path, value] of kept) core.write(path, value, REPLACE);
      core.queue(core.publish);
    });
  };
