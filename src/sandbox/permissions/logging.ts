import type { KnownGrants } from "../grants.js";
import type { Permission } from "../types.js";

export const loggingCheck: Permission<KnownGrants["logging"]> =
  ({ environments }) =>
  (_, { debug }) =>
    environments === "all" || !!debug;
