import { SESSION_IDLE, TOUCH_INTERVAL } from "../options/counts.js";
import { keepable } from "./fields.js";
import type { Follower } from "./profile.js";

const DAY = 86_400_000;

/** Keeps the session's facts. It ends as that of `per: session` does. */
export const followVisit: Follower = (engine, store) => {
  let touched = 0;
  const loadedAt = Date.now();

  const touch = (pages: number): void => {
    const active = Date.now();
    if (!pages && active - touched < TOUCH_INTERVAL && store.read().visit) return;
    touched = active;
    const { url, path } = engine.page();
    const hostOf = (address = ""): string | undefined => address.split("/")[2];
    // The referrer is that of the page load, which a later session on the same page did not come from.
    const from = active - loadedAt < SESSION_IDLE && hostOf(engine.host.referrer?.());
    const campaign = new URLSearchParams(/\?[^#]*/.exec(url)?.[0]).get("utm_source");
    const landing = `${keepable(path)}`;
    const source = `${keepable(campaign || (from !== hostOf(url) && from) || "direct")}`;
    store.change((record) => {
      const { visit } = record;
      if (visit && active - visit.active < SESSION_IDLE) {
        record.visit = { ...visit, pages: visit.pages + pages, active: Math.max(active, visit.active) };
      } else {
        const daysSinceLast = visit && Math.floor((active - visit.active) / DAY);
        record.visit = { number: (visit?.number || 0) + 1, pages: 1, landing, source, daysSinceLast, active };
      }
    });
  };

  touch(1);
  // In the page view's own step: any earlier, the last page's view would complete a round with the new facts.
  engine.on("pageView", () => engine.view && touch(1));
  for (const channel of ["occurrence", "navigation", "consent"])
    engine.on(channel, () => engine.shared.pageViewDue || touch(0));
};
