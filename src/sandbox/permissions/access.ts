import type { Permission } from "../types.js";

/** Exact keys, each for some operations. It takes an operation and a key. */
export const accessCheck: Permission<Record<string, unknown[]>> =
  (keys) =>
  ([operation, key]) =>
    (operation === "readwrite" ? ["read", "write"] : [`${operation}`]).every(
      (name) => Object.hasOwn(keys, name) && keys[name]?.includes(key),
    );
