import { type Branch, copy, isBranch, stringify } from "../data-layer/values.js";
import type { Getter, Scope } from "./types.js";

/** A value as it reads in longer text: nothing if it is missing, and JSON for objects and lists. */
export const toText = (value: unknown): string => (isBranch(value) ? toJson(value) : String(value ?? ""));

/** JSON that no data can break: cycles, DOM nodes and functions are left out, and big integers become text. */
export const toJson = (value: unknown): string =>
  stringify(copy(value), (item) =>
    typeof item === "bigint" ? `${item}` : !isBranch(item) && (item as Node | undefined)?.nodeType ? undefined : item,
  ) ?? "null";

/** Encodes a value for one part of an address. Half a surrogate pair would make `encodeURIComponent` throw. */
export const toUrlPart = (value: unknown): string =>
  encodeURIComponent(toText(value).replace(/\p{Cs}/gu, "\ufffd")).replace(/'/g, "%27");

/** The same for a segment of the path, where no encoding keeps `..` from leading elsewhere. */
export function toPathPart(value: unknown): string {
  const part = toUrlPart(value);
  if (/^\.\.?$/.test(part)) throw Error(`Refused "${part}" in the path of an address`);
  return part;
}

export const constant =
  <T>(value: T): Getter<T> =>
  () =>
    value;

export const converted =
  <T>(read: Getter, convert: (value: unknown) => T): Getter<T> =>
  (scope) =>
    convert(read(scope));

/** Text from literal pieces and getters that give text. */
export const joined =
  (parts: (string | Getter<string>)[]): Getter<string> =>
  (scope) =>
    parts.map((part) => (typeof part === "string" ? part : part(scope))).join("");

/** Like `joined`, but missing as soon as one of its values is. */
export const joinedIfWhole =
  (parts: (string | Getter)[]): Getter =>
  (scope) => {
    const texts = parts.map((part) => (typeof part === "string" ? part : toText(part(scope))));
    return texts.includes("") ? undefined : texts.join("");
  };

function fill(node: unknown, scope: Scope): unknown {
  if (typeof node === "function") return copy(node(scope));
  if (!isBranch(node)) return node;
  // A spread makes each key the copy's own, so that `__proto__` is filled like any other.
  const result = (Array.isArray(node) ? [] : { ...node }) as Branch;
  for (const key of Object.keys(node)) result[key] = fill(node[key], scope);
  return result;
}

/** A fresh copy of a tree, in which each function is a getter to be read. */
export const filled =
  <T = Branch>(tree: unknown): Getter<T> =>
  (scope) =>
    fill(tree, scope) as T;
