import type { Stop } from "../data-layer/types.js";
import { type TriggerType, use } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import { createEvent, later, listenTo, newId, occur } from "../engine/signals.js";
import type { Engine, Occurrence } from "../engine/types.js";
import { matching } from "./click.js";

/** Announces a submit once the site's own listeners have had it, so that tags can tell whether it was cancelled. */
function followSubmit(engine: Engine, event: Event): void {
  const path = event.composedPath();
  const finish = (): void => {
    stop();
    const occurrence = createEvent("submit", { id: newId(), data: { cancelled: event.defaultPrevented } });
    // `submit` stays inside its shadow root, but a selector may name the host.
    for (
      let host = (path.at(-1) as ShadowRoot).host;
      host;
      host = host.parentElement ?? (host.getRootNode() as ShadowRoot).host
    ) {
      path.push(host);
    }
    occur(engine, () => engine.emit("submit", [occurrence, path]));
  };
  const stop = stopAll([
    // Added last, these run after the site's own. Only `stopImmediatePropagation` leaves it to the timer.
    ...path.map((node) =>
      listenTo(node, "submit", (heard) => heard === event && (event.cancelBubble || node === path.at(-1)) && finish()),
    ),
    later(engine, 0, finish),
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
    scope.engine.on("submit", matching(scope, selector, notify), () => listenForSubmits(scope.engine));

export const submitTrigger: TriggerType = {
  trigger: "submit",
  needs: (context) => use(context, "dom"),
  occurrence: ({ selector }, { link }) => link(onSubmit, selector || "form"),
};
