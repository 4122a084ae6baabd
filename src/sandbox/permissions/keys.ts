import type { KeyGrant } from "../grants.js";
import type { Permission } from "../types.js";

/** An exact key, or `a.*` for `a` and all below it. */
export const keysCheck: Permission<KeyGrant> =
  ({ keys }) =>
  ([key]) =>
    keys === "any" ||
    keys.some(
      (pattern) => pattern === key || (/(^|\.)\*$/.test(pattern) && `${key}.`.startsWith(pattern.slice(0, -1))),
    );
