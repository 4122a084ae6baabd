import type { Listed, UrlPartsGrant } from "../grants.js";
import type { Permission } from "../types.js";

const lists = (listed: Listed, name: unknown): boolean => listed === "any" || listed.some((each) => each === name);

/** It takes a part, and for the query a key. The whole address needs all parts, and the whole query all keys. */
export const urlPartsCheck: Permission<UrlPartsGrant> =
  ({ parts, queryKeys }) =>
  ([part, key]) =>
    lists(parts, part) && (part !== "query" || lists(queryKeys, key));
