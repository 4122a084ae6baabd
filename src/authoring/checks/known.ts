import { read } from "../../data-layer/values.js";
import type { Context } from "../../engine/compile/context.js";
import { toText } from "../../engine/text.js";
import type { Variable } from "../../manifest/types.js";

const PLACEHOLDER = /(?<!\\)\{\{\s*(env|var)\.([^{}]*?)\s*\}\}/g;

export const variableIn = ({ manifest }: Context, name: string): Variable | undefined => {
  const found = read(manifest.variables, [name]);
  return found === undefined || typeof found === "object" ? (found as Variable) : { type: "constant", value: found };
};

/** Text with its constants and `env` values written in. Other placeholders stay as they are. */
export function withKnown(context: Context, value: unknown): unknown {
  if (typeof value !== "string") return value;
  return value.replace(PLACEHOLDER, (written, source: string, path: string) => {
    if (source === "env")
      return toText(read(context.manifest.environments, [context.env ?? "", ...path.split(".")]) ?? written);
    const variable = variableIn(context, path);
    const isPlain =
      variable?.type === "constant" && !variable.capture && !variable.convert && variable.default === undefined;
    return isPlain ? toText(withKnown(context, variable.value)) : written;
  });
}
