import type { DataEvent, DataLayer } from "../data-layer/types.js";
import { at, fail, ownCode, use, type VariableType } from "../engine/compile/context.js";
import { compileGetter } from "../engine/compile/values.js";
import type { Getter, Page } from "../engine/types.js";

/** What a `module` variable's function is given. */
export interface VariableContext {
  event?: DataEvent;
  page: Page;
  /** The variable's `params`. Each is filled when it is read. */
  params: Record<string, unknown>;
  dataLayer: DataLayer;
}

export const moduleValue =
  (compute: (context: VariableContext) => unknown, getters: Record<string, Getter>): Getter =>
  (scope) => {
    const { engine, tag, event } = scope;
    const page = engine.page();
    const params = {};
    for (const [name, get] of Object.entries(getters)) {
      Object.defineProperty(params, name, { enumerable: true, get: () => get(scope) });
    }
    return compute({ event, page: { ...page, params: tag.match?.(page) ?? {} }, params, dataLayer: engine.dataLayer });
  };

export const moduleVariable: VariableType = {
  variable: "module",
  getter({ module, params = {} }, context) {
    if (!module) fail(context, `"module" is missing. Write the path of a file that default-exports a function.`);
    use(context, "visitor", "dom");
    const getters = Object.entries(params).map(([name, value]) => [
      name,
      compileGetter(at(context, "params", name), value),
    ]);
    return context.link(moduleValue, ownCode(at(context, "module"), module), Object.fromEntries(getters));
  },
};
