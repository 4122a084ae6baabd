import type { KnownGrants, Listed } from "../../grants.js";
import type { Permission } from "../../types.js";

const covers = (listed: Listed, name: unknown): boolean => listed === "any" || listed.some((each) => each === name);

/** A use is a part, and for `header` and `query` a name. With no name it asks for all of them. */
export const readRequestCheck: Permission<KnownGrants["read_request"]> =
  ({ parts, headers, queryKeys }) =>
  ([part, name]) => {
    if (part === "header") return covers(headers, typeof name === "string" && name.toLowerCase());
    return part === "query" ? covers(queryKeys, name) : covers(parts, part);
  };
