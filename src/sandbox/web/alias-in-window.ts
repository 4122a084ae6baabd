import { slotAt } from "./paths.js";
import type { WebApi } from "./types.js";

export const aliasInWindowApi: WebApi = (sandbox) => (to: unknown, from: unknown) => {
  const [target, alias] = slotAt(sandbox, "write", to);
  const [source, name] = slotAt(sandbox, "read", from);
  return !!target && !!source && Reflect.set(target, alias, source[name]);
};
