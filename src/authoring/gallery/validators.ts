import { plural } from "../../manifest/words.js";
import { holdsPlaceholder, isEmpty } from "./fields.js";
import type { Validator } from "./types.js";

/** Says what a value must be, if it is not that. */
type Rule = (value: unknown, args: unknown[]) => string | undefined;

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)$/;

const number =
  (form: RegExp, what: string, fits = (_: number) => true): Rule =>
  (value) =>
    form.test(String(value)) && fits(Number(value)) ? undefined : `must be ${what}`;

function range(size: number, [least, most]: unknown[], noun: string): string | undefined {
  if (typeof least === "number" && size < least) return `must have at least ${plural(least, noun)}`;
  if (typeof most === "number" && size > most) return `must have at most ${plural(most, noun)}`;
}

/** Templates write their patterns for Java too, with flags in front. One that cannot be read here refuses nothing. */
function whole(pattern: string): RegExp | undefined {
  const [, flags = "", source] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern) ?? [];
  try {
    return RegExp(`^(?:${source})$`, /\\p\{/.test(pattern) ? `${flags}u` : flags);
  } catch {
    return undefined;
  }
}

const RULES = new Map<string, Rule>(
  Object.entries({
    REGEX: (value, [pattern]) =>
      whole(String(pattern))?.test(String(value)) === false ? `must match ${pattern}` : undefined,
    NUMBER: number(INTEGER, "a whole number"),
    POSITIVE_NUMBER: number(INTEGER, "a whole number above 0", (value) => value > 0),
    NON_NEGATIVE_NUMBER: number(INTEGER, "a whole number, 0 or more", (value) => value >= 0),
    DECIMAL: number(DECIMAL, "a number"),
    PERCENTAGE: number(DECIMAL, "a number from 0 to 100", (value) => value >= 0 && value <= 100),
    STRING_LENGTH: (value, args) => range(String(value).length, args, "character"),
    GA_TRACKING_ID: (value) =>
      /^(UA-\d+-\d+|G-[A-Z\d]+)$/.test(String(value))
        ? undefined
        : "must be an id of Google Analytics, such as G-ABC123",
  } satisfies Record<string, Rule>),
);

/**
 * What a value lacks for a validator, as words that follow the field's name. Only `NON_EMPTY` and a count of rows judge
 * an empty field. A placeholder's value is not known yet, so it passes.
 */
export function faultOf({ type, args = [] }: Validator, value: unknown): string | undefined {
  if (holdsPlaceholder(value)) return;
  if (type === "NON_EMPTY") return isEmpty(value) ? "must have a value" : undefined;
  if (type === "TABLE_ROW_COUNT") return range(Array.isArray(value) ? value.length : 0, args, "row");
  const judged = [value].flat().filter((item) => !isEmpty(item) && typeof item !== "object" && !holdsPlaceholder(item));
  return judged.map((item) => RULES.get(type)?.(item, args)).find(Boolean);
}
