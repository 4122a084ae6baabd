import { copy, read } from "../../data-layer/values.js";
import type { Getter } from "../types.js";

/** How Google Tag Manager reads values, and makes text of them. */

/** In HTML, an address or a table's input: a missing value is the word `undefined`, and a list is joined by commas. */
export const toGtmText = (value: unknown): string => String(value);

/** In the longer text of any other param, a missing value is empty. */
export const toGtmParamText = (value: unknown): string => String(value ?? "");

/** In the path of an address a value keeps its `/`, `;` and `=`. It cannot start the query, or lead up and out. */
export function toGtmPath(value: unknown): string {
  const path = encodeURI(String(value).replace(/\p{Cs}/gu, "\ufffd"))
    .replace(/%25(?=[\da-f]{2})/gi, "%")
    .replace(/[?#']/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
  if (/(^|\/)(\.|%2e){1,2}(\/|$)/i.test(path)) throw Error(`Refused "${path}" in the path of an address`);
  return path;
}

/** A default that does not stand in for `null`. */
export const withGtmDefault =
  (getter: Getter, fallback: Getter): Getter =>
  (scope) => {
    const value = scope.engine.core.guard(() => getter(scope), scope.tag.id);
    return value === undefined ? fallback(scope) : value;
  };

/** Letter case is changed in text only. A number stays a number. */
export const ifText =
  (getter: Getter, convert: (value: unknown) => unknown): Getter =>
  (scope) => {
    const value = getter(scope);
    return typeof value === "string" ? convert(value) : value;
  };

/** A path that leads through `null` gives `false`. The value is a copy, since custom code may change it. */
export const gtmStateValue =
  (keys: string[]): Getter =>
  ({ engine }) => {
    let node: unknown = engine.core.state;
    for (const key of keys) {
      if (node === null) return false;
      node = read(node, [key]);
    }
    return copy(node);
  };
