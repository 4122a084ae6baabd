import type { Stop } from "../data-layer/types.js";
import type { TriggerOf } from "../definitions/types.js";
import { filtered } from "../engine/adapters.js";
import { type Context, requiredText } from "../engine/compile/context.js";
import { compileWhere } from "../engine/compile/triggers.js";
import { stopAll } from "../engine/life.js";
import { later } from "../engine/signals.js";
import type { Engine, Occurrence, Scope } from "../engine/types.js";
import type { Filter } from "../manifest/types.js";
import type definition from "./element.definition.js";
import { eachPageView } from "./page-view.js";
import { needsPage, sightingsOf } from "./sightings.js";

/** Most times in one task that a trigger finds something new. Past this, its tag is making what it waits for. */
const MOST_FINDS = 500;

function observeMutations({ host: { window }, core, emit }: Engine): Stop | undefined {
  if (!window) return;
  const observer = new window.MutationObserver((records) => core.queue(() => emit("mutation", records)));
  observer.observe(window.document, { childList: true, attributes: true, subtree: true });
  return () => observer.disconnect();
}

/** Hears changes of the document. One observer serves every tag. */
export const onMutations = (engine: Engine, hear: (records: MutationRecord[]) => void): Stop =>
  engine.on("mutation", hear, () => observeMutations(engine));

/** Calls back once for each element that matches, now or later. */
export function findElements({ engine, tag }: Scope, selector: string, found: (element: Element) => void): Stop {
  const known = new WeakSet<Element>();
  let finds = 0;
  const search = (): void => {
    const matches = engine.host.window?.document.querySelectorAll(selector) ?? [];
    const fresh = [...matches].filter((element) => !known.has(element));
    if (!fresh.length) return;
    for (const element of fresh) known.add(element);
    if (!finds++) {
      later(engine, 0, () => {
        finds = 0;
      });
    }
    if (finds > MOST_FINDS) throw Error(`Cut an endless chain: "${selector}" appears each time that it is found`);
    fresh.forEach(found);
  };
  // An animation changes `style` in every frame.
  const matters = ({ attributeName }: MutationRecord): boolean => attributeName !== "style" || /style/i.test(selector);
  // A bad selector throws here, once, before there is anything to stop.
  search();
  return onMutations(engine, (records) => records.some(matters) && engine.core.guard(search, tag.id));
}

export const onElement =
  (selector: string): Occurrence =>
  (scope, notify) => {
    const [see, stop] = sightingsOf(scope.engine, "element", notify);
    return stopAll([stop, findElements(scope, selector, (element) => see(element, { element }))]);
  };

/** Starts afresh on each page view. An element that fails the `where` does not use up the `limit`. */
export function compileLimit(
  context: Context,
  { limit, where }: { limit?: number; where?: Filter[] },
  listen: Occurrence,
): Occurrence {
  const { link } = context;
  const counted = limit && where?.length ? link(filtered, listen, compileWhere(context, where)) : listen;
  return link(eachPageView, counted, limit);
}

export const elementTrigger: TriggerOf<typeof definition> = {
  trigger: "element",
  needs: needsPage,
  occurrence: (trigger, context) =>
    compileLimit(context, trigger, context.link(onElement, requiredText(context, trigger, "selector"))),
};
