import { VARIABLES } from "../definitions/index.js";
import type { Plugin } from "../engine/compile/context.js";
import { replaceable } from "../engine/stand-ins.js";

/** Variables whose values come from the page or from chance, so that a scenario may need to give them. */
export const OUTSIDE_VARIABLES = VARIABLES.filter(({ isOutside }) => isOutside).map(({ name }) => name);

/** The same plug-in, whose variables a scenario can give if they are of such a type. */
export function withStandIn(plugin: Plugin): Plugin {
  if (!("variable" in plugin) || !OUTSIDE_VARIABLES.includes(plugin.variable)) return plugin;
  return {
    ...plugin,
    getter: (variable, context, name) => context.link(replaceable, plugin.getter(variable, context, name), name),
  };
}
