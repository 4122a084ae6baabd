import { read } from "../data-layer/values.js";
import { requiredText, use, type VariableType } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";

export const globalValue =
  (keys: string[]): Getter =>
  ({ engine }) =>
    read(engine.host.global, keys);

export const globalVariable: VariableType = {
  variable: "global",
  getter(variable, context) {
    use(context, "visitor", "dom");
    const path = requiredText(context, variable, "path").replace(/\[["']?([^\]"']*)["']?\]/g, ".$1");
    return context.link(globalValue, path.split("."));
  },
};
