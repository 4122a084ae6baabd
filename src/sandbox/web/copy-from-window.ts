import { copyIn } from "../copy.js";
import { slotAt } from "./paths.js";
import type { WebApi } from "./types.js";

export const copyFromWindowApi: WebApi = (sandbox) => (path: unknown) => {
  const [holder, name] = slotAt(sandbox, "read", path);
  return copyIn(sandbox, holder?.[name]);
};
