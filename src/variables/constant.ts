import type { VariableOf } from "../definitions/types.js";
import { at } from "../engine/compile/context.js";
import { compileGetter, partsOf } from "../engine/compile/values.js";
import type definition from "./constant.definition.js";

export const constantVariable: VariableOf<typeof definition> = {
  variable: "constant",
  getter: ({ value }, context) => compileGetter(at(context, "value"), value),
  outputs: ({ value }, context) => [partsOf(context, value)],
};
