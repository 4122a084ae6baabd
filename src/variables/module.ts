import type { VariableOf } from "../definitions/types.js";
import { at, fail, ownCode, use } from "../engine/compile/context.js";
import { compileGetter } from "../engine/compile/values.js";
import type { Getter, VariableContext } from "../engine/types.js";
import type definition from "./module.definition.js";
import { pageOfScope } from "./page.js";

export const moduleValue =
  (compute: (context: VariableContext) => unknown, getters: Record<string, Getter>): Getter =>
  (scope) => {
    const { engine, tag, event } = scope;
    const page = pageOfScope(scope);
    const params = {};
    for (const [name, get] of Object.entries(getters)) {
      Object.defineProperty(params, name, { enumerable: true, get: () => get(scope) });
    }
    return compute({ event, page: { ...page, params: tag.match?.(page) ?? {} }, params, dataLayer: engine.dataLayer });
  };

export const moduleVariable: VariableOf<typeof definition> = {
  variable: "module",
  getter({ module, params = {} }, context) {
    if (!module)
      fail(context, `"module" is missing. Write the path of a file that default-exports a function.`, {
        missing: "module",
      });
    use(context, "visitor", "dom");
    const getters = Object.entries(params).map(([name, value]) => [
      name,
      compileGetter(at(context, "params", name), value),
    ]);
    return context.link(moduleValue, ownCode(at(context, "module"), module), Object.fromEntries(getters));
  },
};
