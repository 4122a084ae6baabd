import type { TriggerOf } from "../definitions/types.js";
import { at, fail } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import { later, listenTo } from "../engine/signals.js";
import type { Occurrence } from "../engine/types.js";
import { eachPageView } from "./page-view.js";
import type definition from "./scroll.definition.js";
import { needsPage, sightingsOf } from "./sightings.js";

type Depth = [amount: number, unit: "percent" | "pixels"];

/** How long a page gets to draw itself before a depth that is in view without scrolling counts. */
const SETTLE_TIME = 500;

export const onScroll =
  (depths: Depth[], direction: "vertical" | "horizontal"): Occurrence =>
  ({ engine }, notify) => {
    const { window } = engine.host;
    const [see, stopSeeing] = sightingsOf(engine, "scroll", notify);
    const left = new Set(depths);
    if (!window) return stopSeeing;

    const measure = (hasScrolled?: boolean): void => {
      const page = window.document.scrollingElement ?? window.document.documentElement;
      const [offset, view, whole] =
        direction === "vertical"
          ? [window.scrollY, window.innerHeight, page.scrollHeight]
          : [Math.abs(window.scrollX), window.innerWidth, page.scrollWidth];
      // A router scrolls to the top before it has drawn the next page, which is then still short.
      if (hasScrolled && !offset) return;
      for (const entry of left) {
        const [depth, unit] = entry;
        const pixels = unit === "pixels" ? depth : (whole * depth) / 100;
        // One pixel of slack, for pages whose height is no whole number.
        if (offset + view + 1 < pixels) continue;
        left.delete(entry);
        see(`${depth} ${unit} ${direction}`, { data: { depth, unit, direction } }, pixels);
      }
    };
    const ask = ({ type }: Event): void => engine.core.queue(() => engine.emit("scroll", type === "scroll"));
    const listen = () => stopAll([listenTo(window, "scroll", ask), listenTo(window, "load", ask)]);
    return stopAll([
      stopSeeing,
      engine.on<boolean>("scroll", (hasScrolled) => left.size && measure(hasScrolled), listen),
      later(engine, SETTLE_TIME, () => window.document.readyState === "complete" && engine.core.queue(measure)),
    ]);
  };

export const scrollTrigger: TriggerOf<typeof definition> = {
  trigger: "scroll",
  needs: needsPage,
  occurrence({ depth, direction = "vertical" }, context) {
    const { link } = context;
    const depths = [depth].flat().map((written): Depth => {
      const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(%|px)?$/.exec(`${written}`) ?? [];
      if (!amount || (unit !== "px" && Number(amount) > 100)) {
        fail(at(context, "depth"), `a depth is a percentage up to 100, or pixels. Write 75, [25, 50] or "600px".`);
      }
      return [Number(amount), unit === "px" ? "pixels" : "percent"];
    });
    return link(eachPageView, link(onScroll, depths, direction));
  },
};
