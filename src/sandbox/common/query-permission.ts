import { allows } from "../run.js";
import type { Api } from "../types.js";

export const queryPermissionApi: Api =
  (sandbox) =>
  (id: unknown, ...args: unknown[]) =>
    allows(sandbox, String(id), ...args);
