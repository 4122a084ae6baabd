import type { AccessGrant } from "../grants.js";
import type { Permission } from "../types.js";
import { accessCheck } from "./access.js";

/** Unlike the other permissions of its kind, it takes the operation last. */
export const consentCheck: Permission<AccessGrant> =
  (types) =>
  ([type, operation], sandbox) =>
    accessCheck(types)([operation, type], sandbox);
