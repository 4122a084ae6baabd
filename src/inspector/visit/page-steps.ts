import type { DataEvent } from "../../data-layer/types.js";
import { fill, formOf } from "../explain/forms.js";
import type { TriggerProbe } from "../probes.js";
import { markupOf } from "./markup.js";
import type { ScenarioStep } from "./replay.js";

/** Turns the occurrences of one page view into the scenario steps that cause them again. */
export class PageSteps {
  readonly #marks = new WeakMap<Element, string>();
  #markCount = 0;

  /** `elements` are those that tags have matched, and `target` is the one that a click landed on. */
  stepFor(trigger: TriggerProbe, event: DataEvent, elements: Element[], target?: Element): ScenarioStep | undefined {
    const form = formOf(trigger, event);
    if (!form) return;
    const keysWith = (selector?: string): ScenarioStep =>
      Object.fromEntries(Object.entries(form.step ?? {}).map(([key, part]) => [key, fill(part, event, selector)]));
    const { element } = event;
    if (!form.element || !element) return keysWith();

    if (form.element !== "stays") {
      const { html, selector } = markupOf(form.element === "clicked" ? (target ?? element) : element, elements);
      return { ...keysWith(selector), in: html };
    }
    // These elements stay in the page, so each needs a selector of its own.
    const known = this.#marks.get(element);
    const markup = known ? undefined : markupOf(element, [], ++this.#markCount);
    if (markup) this.#marks.set(element, markup.selector);
    return { insert: markup?.html, ...keysWith(known ?? markup?.selector) };
  }
}
