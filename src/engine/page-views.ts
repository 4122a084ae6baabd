import { keysOf } from "../data-layer/channels.js";
import { persistedPaths, withStorage } from "../data-layer/persistence.js";
import { ERASE, REPLACE } from "../data-layer/state.js";
import type { Stop } from "../data-layer/types.js";
import { ROUTE } from "./backlog.js";
import type { NavigationKind } from "./host.js";
import { createEvent, later, shared } from "./signals.js";
import type { Feature } from "./types.js";

interface Navigation {
  kind: NavigationKind;
  from: string;
  to: string;
}

/** Has a page view that is due announced, now or later. */
export type DelayPageView = (announce: () => void) => void;

/**
 * Tells which navigations are page views. `leave` goes out at once. `pageView` follows in the next task, or just
 * before the next occurrence, so that a router can finish its redirects and set the title.
 */
export const trackPageViews =
  (hashRouting?: boolean): Feature =>
  (engine) => {
    let stopTimer: Stop | undefined;

    const announce = (): void => {
      stopTimer?.();
      stopTimer = undefined;
      engine.shared.pageViewDue = false;
      engine.emit("pageView", createEvent("pageView"));
      engine.settle();
    };
    const announceIfDue = (): void => stopTimer && announce();
    const afterTask = (): void => {
      const delay = engine.shared.delayPageView as DelayPageView | undefined;
      if (stopTimer && delay) delay(announceIfDue);
      else announceIfDue();
    };

    engine.shared.pageViewDue = true;
    // A server reads the header only for a tag that shows it, since its page then varies by it.
    engine.previous = engine.host.window && engine.host.referrer?.();
    engine.on("start", announce);
    engine.on("occurrence", announceIfDue);
    // Among routes that the engine has missed, one with no cause stands for a later task.
    engine.on(ROUTE, () => engine.moment.page?.cause || afterTask());
    engine.on<Navigation>("navigation", ({ kind, from, to }) => {
      const place = (url: string): string => {
        const routed = hashRouting ? url : url.replace(/#.*/, "");
        return kind === "replace" ? routed.replace(/\?[^#]*/g, "") : routed;
      };
      if (kind !== "restore" && place(from) === place(to)) return;
      engine.emit("leaving");
      if (stopTimer) return;
      engine.view++;
      engine.shared.pageViewDue = true;
      if (kind !== "restore") engine.previous = from;
      stopTimer = later(engine, 0, () => engine.step(afterTask));
      engine.emit("leave", kind);
    });
  };

/**
 * Erases the last page's state as the visitor leaves it, apart from the kept and the persisted paths.
 * Of several containers the first does it, and keeps what any of them keeps.
 */
export const clearOnNavigation =
  (keep: string[]): Feature =>
  (engine) => {
    const { core, dataLayer, host, on } = engine;
    const own = keep.map((path) => keysOf(path).join("."));
    const lists = shared(core, "kept paths", () => new Set<string[]>()).add(own);
    on("dispose", () => lists.delete(own));
    on<NavigationKind>("leave", (kind) => {
      const [first] = lists;
      // A page from the back-forward cache does not push its state again.
      if (kind === "restore" || first !== own) return;
      // An engine that starts late only looks back at a state that others are using.
      if (engine.moment !== core) return;
      // What is persisted outlives a page load, and so it outlives a navigation.
      const paths = [...lists, withStorage(host, persistedPaths) ?? []].flat();
      const kept = paths.filter(dataLayer.has).map((path) => [path, dataLayer.get(path)] as const);
      for (const key of Object.keys(core.state)) core.write(key, undefined, ERASE);
      for (const [path, value] of kept) core.write(path, value, REPLACE);
      core.queue(core.publish);
    });
  };
