import type { Stop } from "../data-layer/types.js";
import { stopAll } from "./life.js";
import { onPage, pageStateOf } from "./moments.js";
import type { DelayPageView } from "./page-views.js";
import { later, listenTo } from "./signals.js";
import type { Engine, Feature } from "./types.js";

/**
 * For a route from before the container, the wait is over already. This is the title that came next, by the snippet's
 * notes up to the moment that the route was left. It is undefined if nothing has happened since.
 */
function notedTitle({ backlog, core, moment: { page: route }, host }: Engine): string | undefined {
  const pages = (backlog.length ? backlog : core.history).map(({ page }) => page);
  const index = pages.lastIndexOf(route);
  if (!route || index < 0) return;
  const since = pages.slice(index + 1);
  const change = [...since, pageStateOf(host)].find((page) => page?.title !== route.title || page?.url !== route.url);
  return change?.title ?? (since[0] && route.title);
}

/** Many routers set the title some frames after the address. A page view waits for that, for at most this long. */
export const waitForTitle =
  (longest: number): Feature =>
  (engine) => {
    const { window } = engine.host;
    let lastTitle: string | undefined;
    let stopWaiting: Stop | undefined;
    const endWait = (): void => {
      stopWaiting?.();
      stopWaiting = undefined;
    };

    const delay: DelayPageView = (announce) => {
      const page = engine.page();
      endWait();
      if (page.title && page.title !== lastTitle) return announce();
      const noted = notedTitle(engine);
      if (noted !== undefined) return onPage(engine, { ...page, title: noted }, announce);
      if (!window?.MutationObserver) return announce();
      const giveUp = (): void => engine.step(announce);
      const observer = new window.MutationObserver(() => {
        const { title } = window.document;
        if (title && title !== lastTitle) giveUp();
      });
      observer.observe(window.document, { subtree: true, childList: true, characterData: true });
      stopWaiting = stopAll([
        () => observer.disconnect(),
        later(engine, longest, giveUp),
        listenTo(window, "pagehide", giveUp),
        engine.on("leaving", () => onPage(engine, page, announce)),
      ]);
    };

    engine.shared.delayPageView = delay;
    engine.on("dispose", endWait);
    engine.on("pageView", () => {
      lastTitle = engine.page().title;
      endWait();
    });
  };
