import type { VariableOf } from "../definitions/types.js";
import { requiredText, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import type definition from "./dom.definition.js";
import { textOf } from "./element.js";

export const domValue =
  (selector: string, attribute?: string): Getter =>
  ({ engine }) => {
    const element = engine.host.window?.document.querySelector(selector);
    // A field's `value` attribute holds its first value, and not what the visitor has typed.
    if (attribute === "value" && element && "value" in element) return element.value;
    return attribute ? (element?.getAttribute(attribute) ?? undefined) : textOf(element);
  };

export const domVariable: VariableOf<typeof definition> = {
  variable: "dom",
  getter(variable, context) {
    use(context, "visitor", "dom");
    return context.link(domValue, requiredText(context, variable, "selector"), variable.attribute);
  },
};
