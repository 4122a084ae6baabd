import { hasBraces } from "../../manifest/placeholders.js";
import type { Filter } from "../../manifest/types.js";
import type { GtmCondition } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact, entryOf } from "../names.js";
import { matches } from "../patterns.js";
import type { Settings } from "../settings.js";

/** Google's test of an actual value, which it first makes text, against an expected one. */
type Judge = (actual: string, expected: string, ignoreCase: boolean) => boolean;

const inCase =
  (judge: (actual: string, expected: string) => boolean): Judge =>
  (actual, expected, ignoreCase) =>
    ignoreCase ? judge(actual.toLowerCase(), expected.toLowerCase()) : judge(actual, expected);

const OPERATORS: Record<string, [name: keyof Filter, judge: Judge]> = {
  EQUALS: ["equals", inCase((actual, expected) => actual === expected)],
  CONTAINS: ["contains", inCase((actual, expected) => actual.includes(expected))],
  STARTS_WITH: ["startsWith", inCase((actual, expected) => actual.startsWith(expected))],
  ENDS_WITH: ["endsWith", inCase((actual, expected) => actual.endsWith(expected))],
  MATCH_REGEX: ["matches", (actual, expected, ignoreCase) => matches(expected, actual, ignoreCase)],
  GREATER: ["gt", (actual, expected) => Number(actual) > Number(expected)],
  GREATER_OR_EQUALS: ["gte", (actual, expected) => Number(actual) >= Number(expected)],
  LESS: ["lt", (actual, expected) => Number(actual) < Number(expected)],
  LESS_OR_EQUALS: ["lte", (actual, expected) => Number(actual) <= Number(expected)],
  CSS_SELECTOR: ["selector", () => false],
};

function partsOf({ type, parameter }: GtmCondition) {
  const [operator, judge] = entryOf(OPERATORS, type) ?? [];
  if (!operator || !judge) throw new Unsupported(`the comparison "${type}" has no counterpart`);
  const [actual = "", expected = ""] = [parameter.arg0, parameter.arg1].map((side) => String(side ?? ""));
  return {
    operator,
    judge,
    actual,
    expected,
    ignoreCase: parameter.ignore_case === "true",
    reverse: parameter.negate === "true",
  };
}

/** Whether a condition holds for a text, or nothing if that is known only later. */
export function holdsFor(condition: GtmCondition, text: string, { variables }: Settings): boolean | undefined {
  const { judge, expected, ignoreCase, reverse } = partsOf(condition);
  const known = variables.constantText(expected);
  return known === undefined ? undefined : judge(text, known, ignoreCase) !== reverse;
}

/** Google's interface asks for a condition where none is wanted, and this is what people write. */
export const alwaysHolds = ({ type, parameter }: GtmCondition): boolean =>
  type === "MATCH_REGEX" && /^\^?\(?\.\*\)?\$?$/.test(`${parameter.arg1}`) && parameter.negate !== "true";

export function convertFilter(condition: GtmCondition, settings: Settings): Filter {
  const { variables } = settings;
  const { operator, judge, actual, expected, ignoreCase, reverse } = partsOf(condition);
  const known = variables.constantText(expected);
  const isNumeric = /^[gl]te?$/.test(operator);
  if (isNumeric && known !== undefined && Number.isNaN(Number(known)))
    throw new Unsupported(`"${known}" is not a number`);

  // A missing value matches nothing here, while Google compares the word "undefined" or "null", or the number 0.
  const missing = isNumeric ? ["0"] : ["undefined", "null"];
  const matchesMissing =
    known === undefined ? operator !== "selector" : missing.some((word) => judge(word, known, ignoreCase));
  const side = (raw: string): string =>
    settings.convert(raw, (reference) => {
      const { name, placeholder: value, isPresent } = reference;
      if (!matchesMissing || isPresent) return value;
      if (!isNumeric) return variables.asText(reference);
      return variables.add(`${name} as a number`, { type: "module", module: helperPath("number"), params: { value } });
    });

  const variable = side(actual);
  if (!hasBraces(variable)) throw new Unsupported("one of its conditions names no variable");
  const operand = isNumeric && known !== undefined ? Number(known) : side(expected);
  return compact({ variable, [operator]: operand, ignoreCase: ignoreCase || undefined, reverse: reverse || undefined });
}
