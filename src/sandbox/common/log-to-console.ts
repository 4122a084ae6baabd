import { copyOut } from "../copy.js";
import { allows, demand } from "../run.js";
import type { Api } from "../types.js";

/** With the permission for previews only, it is silent elsewhere. */
export const logToConsoleApi: Api =
  (sandbox) =>
  (...values: unknown[]) => {
    if (!sandbox.checks.logging) demand(sandbox, "logging");
    const allowed = allows(sandbox, "logging");
    const copies = copyOut(sandbox, values) as unknown[];
    if (sandbox.log) sandbox.log(copies, allowed);
    else if (allowed) console.log(...copies);
  };
