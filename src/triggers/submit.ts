import type { Stop } from "../data-layer/types.js";
import type { TriggerOf } from "../definitions/types.js";
import { use } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import { onPage } from "../engine/moments.js";
import { createEvent, later, listenTo, newId, occur } from "../engine/signals.js";
import type { Engine, Occurrence } from "../engine/types.js";
import { type Interaction, matching } from "./click.js";
import type definition from "./submit.definition.js";

/** What the triggers that match a submit will do when it is announced. */
type Deliveries = (() => void)[];

/** `submit` stays inside its shadow root, but a selector may name what is around that. */
function withHosts(path: EventTarget[]): EventTarget[] {
  const all = [...path];
  let node: Element | null | undefined = (path.at(-1) as ShadowRoot).host;
  for (; node; node = node.parentElement ?? (node.parentNode as ShadowRoot | null)?.host) all.push(node);
  return all;
}

/**
 * Matches a submit at once, since the site may take its form away. It is announced when the site's own listeners
 * have had it, so that tags can tell whether it was cancelled.
 */
function followSubmit(engine: Engine, event: Event): void {
  const path = event.composedPath();
  const formPage = engine.page();
  const data = { cancelled: false };
  const deliveries: Deliveries = [];
  const interaction: Interaction = [createEvent("submit", { id: newId(), data }), withHosts(path)];
  engine.emit("submit", [interaction, deliveries]);

  const deliver = (): void => {
    stop();
    data.cancelled = event.defaultPrevented;
    for (const delivery of deliveries.splice(0)) delivery();
  };
  /** A site that navigates from its listener is about to end the tags of the form's page. */
  const deliverOnFormPage = (): void => {
    onPage(engine, formPage, deliver);
    // Tags that watch the address have just been judged by the old one.
    for (const run of engine.runs.values()) engine.wake(run);
  };
  const finish = (): void => occur(engine, deliver);
  const stop = stopAll([
    // Added last, these run after the site's own. Only `stopImmediatePropagation` leaves it to the timer.
    ...path.map((node) =>
      listenTo(node, "submit", (heard) => heard === event && (event.cancelBubble || node === path.at(-1)) && finish()),
    ),
    later(engine, 0, finish),
    engine.on("navigation", deliverOnFormPage),
  ]);
}

function listenForSubmits(engine: Engine): Stop | undefined {
  const { window } = engine.host;
  if (!window) return;
  const controller = new window.AbortController();
  const options = { capture: true, signal: controller.signal };
  const hear = (event: Event): void => followSubmit(engine, event);
  // Adding the same listener again does nothing.
  const enter = (root: EventTarget): void => root.addEventListener("submit", hear, options);
  const search = (root: ParentNode): void => {
    for (const { shadowRoot } of root.querySelectorAll("*")) {
      if (!shadowRoot) continue;
      enter(shadowRoot);
      search(shadowRoot);
    }
  };
  const enterPath = (event: Event): void =>
    event
      .composedPath()
      .filter((node) => node instanceof window.ShadowRoot)
      .forEach(enter);

  enter(window);
  search(window.document);
  // A shadow root that comes later is found when the visitor first works in it.
  for (const type of ["click", "focusin"]) window.addEventListener(type, enterPath, options);
  return () => controller.abort();
}

export const onSubmit =
  (selector: string): Occurrence =>
  (scope, notify) =>
    scope.engine.on<[Interaction, Deliveries]>(
      "submit",
      ([interaction, deliveries]) =>
        matching(scope, selector, (event) => deliveries.push(() => notify(event)))(interaction),
      () => listenForSubmits(scope.engine),
    );

export const submitTrigger: TriggerOf<typeof definition> = {
  trigger: "submit",
  needs: (context) => use(context, "dom"),
  occurrence: ({ selector }, { link }) => link(onSubmit, selector || "form"),
};
