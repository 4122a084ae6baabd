import { ERASE, REPLACE } from "../data-layer/state.js";
import type { Stop } from "../data-layer/types.js";
import type { NavigationKind } from "./host.js";
import { createEvent, later } from "./signals.js";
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
    const { shared } = engine;
    let stopTimer: Stop | undefined;

    const announce = (): void => {
      stopTimer = void stopTimer?.();
      shared.pageViewDue = false;
      engine.emit("pageView", createEvent("pageView"));
      engine.settle();
    };
    const announceIfDue = (): void => stopTimer && announce();

    shared.pageViewDue = true;
    engine.on("start", announce);
    engine.on("occurrence", announceIfDue);
    engine.on<Navigation>("navigation", ({ kind, from, to }) => {
      const place = (url: string): string => {
        const routed = hashRouting ? url : url.replace(/#.*/, "");
        return kind === "replace" ? routed.replace(/\?[^#]*/g, "") : routed;
      };
      if (stopTimer || (kind !== "restore" && place(from) === place(to))) return;
      engine.view++;
      shared.pageViewDue = true;
      stopTimer = later(engine, 0, () => engine.step(announceIfDue));
      engine.emit("leave", kind);
    });
  };

/** Erases the last page's state as the visitor leaves it, apart from the kept paths. */
export const clearOnNavigation =
  (keep: string[]): Feature =>
  ({ core, dataLayer, on }) => {
    on<NavigationKind>("leave", (kind) => {
      // A page from the back-forward cache does not push its state again.
      if (kind === "restore") return;
      const kept = keep.filter(dataLayer.has).map((path) => [path, dataLayer.get(path)] as const);
      for (const key in core.state) core.write(key, undefined, ERASE);
      for (const [path, value] of kept) core.write(path, value, REPLACE);
      core.queue(core.publish);
    });
  };
