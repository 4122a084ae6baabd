import { at, type VariableType } from "../engine/compile/context.js";
import { compileGetter } from "../engine/compile/values.js";

export const constantVariable: VariableType = {
  variable: "constant",
  getter: ({ value }, context) => compileGetter(at(context, "value"), value),
};
