import type { Stop } from "../data-layer/types.js";
import { requiredText, type TriggerType } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import type { Engine, Occurrence, Scope } from "../engine/types.js";
import { eachPageView } from "./page-view.js";
import { lineUp, needsPage } from "./sightings.js";

function observeMutations({ host: { window }, core, emit }: Engine): Stop | undefined {
  if (!window) return;
  const observer = new window.MutationObserver(() => core.queue(() => emit("mutation")));
  observer.observe(window.document, { childList: true, attributes: true, subtree: true });
  return () => observer.disconnect();
}

/** Calls back once for each element that matches, now or later. One observer serves every tag. */
export function findElements({ engine, tag }: Scope, selector: string, found: (element: Element) => void): Stop {
  const known = new WeakSet<Element>();
  const search = (): void => {
    for (const element of engine.host.window?.document.querySelectorAll(selector) ?? []) {
      if (!known.has(element)) found(element);
      known.add(element);
    }
  };
  // A bad selector throws here, once, before there is anything to stop.
  search();
  return engine.on(
    "mutation",
    () => engine.core.guard(search, tag.id),
    () => observeMutations(engine),
  );
}

export const onElement =
  (selector: string): Occurrence =>
  (scope, notify) => {
    const [add, stop] = lineUp(scope.engine, notify);
    return stopAll([stop, findElements(scope, selector, (element) => add(element, "element", { element }))]);
  };

export const elementTrigger: TriggerType = {
  trigger: "element",
  needs: needsPage,
  occurrence(trigger, context) {
    const { link } = context;
    return link(eachPageView, link(onElement, requiredText(context, trigger, "selector")), trigger.limit);
  },
};
