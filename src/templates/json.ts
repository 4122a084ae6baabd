import { type Context, fail } from "../engine/compile/context.js";
import { compileTree } from "../engine/compile/values.js";
import { messageOf } from "../manifest/error.js";
import { PLACEHOLDER } from "../manifest/placeholders.js";

const STRING = /"(?:\\.|[^"\\])*"/;
/** Strings, and the placeholders outside them. */
const TOKENS = RegExp(`${STRING.source}|${PLACEHOLDER.source}`, "g");

/** Compiles a value that will be sent as JSON. Pasted JSON text is read first, so no filled value can break out of it. */
export function compileJson(value: unknown, context: Context): unknown {
  if (typeof value !== "string" || !/^\s*(\[|\{(?!\{))/.test(value)) return compileTree(context, value);
  const text = value.replace(TOKENS, (token) => (token.startsWith('"') ? token : JSON.stringify(token)));
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    fail(context, `this is not JSON (${messageOf(error)}). Mend it, or write it as keys and values.`);
  }
  return compileTree(context, parsed);
}
