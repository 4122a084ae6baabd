import { type Context, fail, use } from "../engine/compile/context.js";

/** The name after a source that takes any. */
export function named(context: Context, source: string, name: string): string {
  use(context, "visitor");
  return name || fail(context, `{{${source}}} needs a name. Write {{${source}.NAME}}.`);
}

export function unknownField(context: Context, source: string, path: string, fields: string): never {
  return fail(context, `there is no {{${source}.${path}}}. After "${source}." write ${fields}.`);
}
