import type { Stop } from "../data-layer/types.js";
import { at, duration, requiredText, type TriggerType } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import { later } from "../engine/signals.js";
import type { Engine, Occurrence } from "../engine/types.js";
import { findElements } from "./element.js";
import { eachPageView } from "./page-view.js";
import { lineUp, needsPage } from "./sightings.js";

/** One observer for each threshold, kept under the name of its channel. */
function observeViews(
  { host: { window }, core, emit, shared }: Engine,
  channel: string,
  ratio: number,
): Stop | undefined {
  if (!window) return;
  const observer = new window.IntersectionObserver((entries) => core.queue(() => emit(channel, entries)), {
    threshold: ratio,
  });
  shared[channel] = observer;
  return () => observer.disconnect();
}

export const onVisible =
  (selector: string, percent: number, stay: number): Occurrence =>
  (scope, notify) => {
    const { engine } = scope;
    // Layout is in fractions of a pixel, so an element that is wholly in view can measure a little under 1.
    const ratio = Math.min(percent / 100, 0.99);
    const channel = `visible ${ratio}`;
    const [add, stopLine] = lineUp(engine, notify);
    const unseen = new WeakSet<Element>();
    const timers = new Map<Element, Stop>();

    const see = (element: Element): void => {
      timers.delete(element);
      unseen.delete(element);
      add(element, "visible", { element });
    };
    const hear = (entries: IntersectionObserverEntry[]): void => {
      for (const { target, isIntersecting, intersectionRatio } of entries) {
        if (!unseen.has(target)) continue;
        if (!isIntersecting || intersectionRatio < ratio) {
          timers.get(target)?.();
          timers.delete(target);
        } else if (!stay) see(target);
        else if (!timers.has(target))
          timers.set(
            target,
            later(engine, stay, () => see(target)),
          );
      }
    };
    const observe = (element: Element): void => {
      const observer = engine.shared[channel] as IntersectionObserver;
      unseen.add(element);
      // Observing afresh makes the observer report where the element is now.
      observer.unobserve(element);
      observer.observe(element);
    };

    const stopHearing = engine.on(channel, hear, () => observeViews(engine, channel, ratio));
    const stopFinding = engine.core.guard(() => findElements(scope, selector, observe), scope.tag.id);
    return stopAll([stopLine, stopHearing, stopFinding, () => stopAll([...timers.values()])()]);
  };

export const visibleTrigger: TriggerType = {
  trigger: "visible",
  needs: needsPage,
  occurrence(trigger, context) {
    const { link } = context;
    const stay = duration(at(context, "duration"), trigger.duration ?? 0);
    const listen = link(onVisible, requiredText(context, trigger, "selector"), trigger.percent ?? 0, stay);
    return link(eachPageView, listen, trigger.limit);
  },
};
