import { copyOut } from "../copy.js";
import { slotAt } from "./paths.js";
import type { WebApi } from "./types.js";

export const setInWindowApi: WebApi = (sandbox) => (path: unknown, value: unknown, override: unknown) => {
  const [holder, name] = slotAt(sandbox, "readwrite", path);
  return !!holder && (!!override || holder[name] === undefined) && Reflect.set(holder, name, copyOut(sandbox, value));
};
