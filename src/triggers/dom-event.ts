import type { DataEvent } from "../data-layer/types.js";
import { requiredText, type TriggerType, use } from "../engine/compile/context.js";
import { createEvent, listenTo, newId, occur } from "../engine/signals.js";
import type { Occurrence } from "../engine/types.js";

/** A DOM event as an occurrence, and all that it passes on its way up. */
type Heard = [occurrence: DataEvent, path: Partial<Element>[]];

/** One capturing listener per event type serves every tag, and every element that appears later. */
export const onDomEvent =
  (type: string, element: string): Occurrence =>
  ({ engine }, notify) => {
    const { window } = engine.host;
    const document = window?.document;
    const root = element === "window" ? window : element === "document" && document;
    const state = document?.readyState ?? "loading";
    const isPast =
      root && (type === "load" ? state === "complete" : type === "DOMContentLoaded" && state !== "loading");
    // An element's `load` never reaches the window.
    const atDocument = type === "load" && !root;
    const channel = `dom ${type} ${atDocument}`;

    if (isPast) {
      notify(createEvent(type));
      return () => {};
    }
    return engine.on<Heard>(
      channel,
      ([occurrence, path]) => {
        const target = path.find((node) => (root ? node === (root as unknown) : node.getAttribute?.("id") === element));
        if (target || (root && type === "load")) {
          notify({ ...occurrence, element: path.find((node) => node.tagName && (root || node === target)) as Element });
        }
      },
      () =>
        listenTo<CustomEvent>(
          atDocument ? document : window,
          type,
          (event) => {
            const path = event.composedPath().slice(0, event.bubbles ? undefined : 1);
            const occurrence = createEvent(type, { id: newId(), data: event.detail });
            occur(engine, () => engine.emit(channel, [occurrence, path]));
          },
          true,
        ),
    );
  };

export const domEventTrigger: TriggerType = {
  trigger: "domEvent",
  needs: (context) => use(context, "dom"),
  occurrence: (trigger, context) =>
    context.link(onDomEvent, requiredText(context, trigger, "name"), trigger.element || "window"),
};
