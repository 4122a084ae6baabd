import { isPresent, toNumber } from "../manifest/match.js";
import { toText } from "./text.js";
import type { Getter } from "./types.js";

/** What a variable's `capture`, `convert` and `default` do. */

export type Conversion = (value: unknown) => unknown;

export const captureFrom =
  (source: RegExp): Conversion =>
  (value) => {
    const found = source.exec(toText(value));
    return found?.[found.length > 1 ? 1 : 0];
  };
export const asNumber: Conversion = (value) => (Number.isFinite(toNumber(value)) ? toNumber(value) : undefined);
export const asLowerCase: Conversion = (value) => toText(value).toLowerCase();
export const asUpperCase: Conversion = (value) => toText(value).toUpperCase();
export const asTrimmed: Conversion = (value) => toText(value).trim();

/** A missing value stays missing. */
export const ifPresent =
  (getter: Getter, convert: Conversion): Getter =>
  (scope) => {
    const value = getter(scope);
    return isPresent(value) ? convert(value) : undefined;
  };

/** A variable with a default also survives its own fault, which is reported. */
export const withDefault =
  (getter: Getter, fallback: Getter): Getter =>
  (scope) =>
    scope.engine.core.guard(() => getter(scope), scope.tag.id) ?? fallback(scope);
