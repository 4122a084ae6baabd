import { isPlain } from "../data-layer/values.js";
import { setMember } from "./guards.js";
import { guarded } from "./run.js";
import type { Callable, Sandbox } from "./types.js";

/** A deep copy that keeps cycles. Elements, dates and other instances of classes become `undefined`. */
function copyWith(wrap: (original: Callable) => Callable, value: unknown, seen = new Map<unknown, object>()): unknown {
  if (Object(value) !== value) return typeof value === "symbol" ? undefined : value;
  if (seen.has(value)) return seen.get(value);
  let copy: object;
  if (typeof value === "function") copy = wrap(value as Callable);
  else if (Array.isArray(value) || Reflect.apply({}.toString, value, []) === "[object Arguments]") {
    copy = Array((value as unknown[]).length);
  } else if (isPlain(value)) copy = {};
  else return;
  seen.set(value, copy);
  for (const [key, item] of Object.entries(value as object)) setMember(copy, key, copyWith(wrap, item, seen));
  return copy;
}

/** A template's value as the page may have it. Its functions are guarded, and copy what they take and give. */
export const copyOut = (sandbox: Sandbox, value: unknown): unknown =>
  copyWith(
    (original) => guarded(sandbox, (...args: unknown[]) => copyOut(sandbox, original(...copyIn(sandbox, args)))),
    value,
  );

/** The page's value as a template may have it. Its functions lose their `this`, and copy what they take and give. */
export const copyIn = <T>(sandbox: Sandbox, value: T): T =>
  copyWith(
    (original) =>
      (...args) =>
        copyIn(sandbox, original(...(copyOut(sandbox, args) as unknown[]))),
    value,
  ) as T;
