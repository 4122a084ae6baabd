import { keysOf } from "../data-layer/channels.js";
import { read } from "../data-layer/values.js";
import { type PlaceholderSource, requiredText, use, type VariableType } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";

export const stateValue =
  (keys: string[]): Getter =>
  ({ engine }) =>
    read(engine.core.state, keys);

export const dataSource: PlaceholderSource = {
  placeholder: "data",
  getter(path, context) {
    use(context, "visitor", `state:${path}`);
    return context.link(stateValue, keysOf(path));
  },
};

export const dataVariable: VariableType = {
  variable: "data",
  getter: (variable, context) => dataSource.getter(requiredText(context, variable, "path"), context),
};
