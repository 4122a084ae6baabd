import type { DataEvent } from "../../data-layer/types.js";
import { type Branch, isPlain } from "../../data-layer/values.js";
import { type Context, fail } from "../../engine/compile/context.js";
import { compileTree, isHole, partsOf } from "../../engine/compile/values.js";
import { toText } from "../../engine/text.js";
import { present } from "./ecommerce.js";

/** The values of several objects, or lists of them, in one. A later value wins unless it is missing. */
export const merged = (...layers: unknown[]): Branch =>
  Object.assign({}, ...layers.flat().filter(isPlain).map(present));

/** The same, but missing if it would be empty. */
export function mergedIfAny(...layers: unknown[]): Branch | undefined {
  const values = merged(...layers);
  return Object.keys(values).length ? values : undefined;
}

/** A param that a placeholder may have left without a value, as text. */
export function needed(value: unknown, name: string): string {
  const text = toText(value).trim();
  if (!text) throw Error(`"${name}" has no value`);
  return text;
}

/** The name that an occurrence has for a vendor. A page view, or a firing with no occurrence, has none of its own. */
export const nameOf = (event?: DataEvent): string | undefined =>
  event && !/^(pageView|page_view|instantly|condition|tag-manager:start)$/.test(event.name) ? event.name : undefined;

/** Compiles a param that picks code to run or a global to write. */
export function compileOwnValue(value: unknown, context: Context): unknown {
  const hole = partsOf(context, value).find((part) => isHole(part) && part.fromVisitor);
  if (hole && isHole(hole)) {
    fail(
      context,
      `{{${hole.name}}} is a visitor's data. Write the value out, or take it from {{env.NAME}} or a lookup table.`,
    );
  }
  return compileTree(context, value);
}
