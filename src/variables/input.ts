import { at, type Context, requiredText, type Use, use } from "../engine/compile/context.js";
import { compilePlaceholder } from "../engine/compile/values.js";
import type { Getter } from "../engine/types.js";

/** A table's input only picks among the author's own values, so the result is not the visitor's. */
export function compileInput(context: Context, variable: { input?: string }): Getter {
  const uses = new Set<Use>();
  const getter = compilePlaceholder({ ...at(context, "input"), uses }, requiredText(context, variable, "input"));
  uses.delete("visitor");
  use(context, ...uses);
  return getter;
}
