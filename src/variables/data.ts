import { keysOf } from "../data-layer/channels.js";
import { read } from "../data-layer/values.js";
import type { VariableOf } from "../definitions/types.js";
import { type PlaceholderSource, requiredText, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import type definition from "./data.definition.js";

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

export const dataVariable: VariableOf<typeof definition> = {
  variable: "data",
  getter: (variable, context) => dataSource.getter(requiredText(context, variable, "path"), context),
};
