import type { Stop } from "../data-layer/types.js";
import { stopAll } from "./life.js";
import { onPage } from "./moments.js";
import type { DelayPageView } from "./page-views.js";
import { later, listenTo } from "./signals.js";
import type { Feature } from "./types.js";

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
      if (!window?.MutationObserver || (page.title && page.title !== lastTitle)) return announce();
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
