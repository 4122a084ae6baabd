import type { DataEvent } from "../../data-layer/types.js";
import { toPlain, WHOLE } from "../explain/plain.js";
import type { TriggerProbe } from "../probes.js";
import { markupOf } from "./markup.js";
import type { ScenarioStep } from "./replay.js";

/** Whether a trigger waits for the page to finish loading. */
export const awaitsLoading = ({ type, source: { name, element = "window" } }: TriggerProbe): boolean =>
  type === "domEvent" && /^(load|DOMContentLoaded)$/.test(`${name}`) && /^(window|document)$/.test(element);

/** Turns the occurrences of one page view into the scenario steps that cause them again. */
export class PageSteps {
  readonly #marks = new WeakMap<Element, string>();
  #markCount = 0;

  /** `elements` are those that tags have matched, and `target` is the one that a click landed on. */
  stepFor(
    { type, source }: TriggerProbe,
    event: DataEvent,
    elements: Element[],
    target?: Element,
  ): ScenarioStep | undefined {
    const { name, data, element } = event;
    if (type === "scroll") return { scroll: data?.unit === "pixels" ? `${data.depth}px` : Number(data?.depth) };
    if (type === "error") return { error: String(data?.message) };
    const at = name === "click" ? (target ?? element) : element;
    const { html, selector } = at ? markupOf(at, elements) : { html: undefined, selector: source.element };
    if (name === "click" && html) return { click: selector, in: html };
    if (type === "domEvent") return { dispatch: name, on: selector, data: toPlain(data, WHOLE), in: html };
    if (type === "submit") return { submit: selector, cancelled: !!data?.cancelled || undefined, in: html };
    if (!element) return;

    // These elements stay in the page, so each needs a selector of its own.
    const known = this.#marks.get(element);
    const markup = known ? undefined : markupOf(element, [], ++this.#markCount);
    if (markup) this.#marks.set(element, markup.selector);
    if (type === "element") return { insert: markup?.html };
    return {
      insert: markup?.html,
      see: known ?? markup?.selector,
      percent: source.percent ?? 1,
      for: source.duration ?? 0,
    };
  }
}
