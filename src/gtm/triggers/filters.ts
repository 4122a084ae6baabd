import { hasBraces } from "../../manifest/placeholders.js";
import type { Filter } from "../../manifest/types.js";
import type { GtmCondition } from "../export.js";
import { Unsupported } from "../findings.js";
import { compact, entryOf } from "../names.js";
import type { Settings } from "../settings.js";

/** With `compatibility: gtm`, these judge a value as Google's do. */
const OPERATORS: Record<string, keyof Filter> = {
  EQUALS: "equals",
  CONTAINS: "contains",
  STARTS_WITH: "startsWith",
  ENDS_WITH: "endsWith",
  MATCH_REGEX: "matches",
  GREATER: "gt",
  GREATER_OR_EQUALS: "gte",
  LESS: "lt",
  LESS_OR_EQUALS: "lte",
  CSS_SELECTOR: "selector",
};

/** Google's interface asks for a condition where none is wanted, and this is what people write. */
export const alwaysHolds = ({ type, parameter }: GtmCondition): boolean =>
  type === "MATCH_REGEX" && /^\^?\(?\.\*\)?\$?$/.test(`${parameter.arg1}`) && parameter.negate !== "true";

export function convertFilter({ type, parameter }: GtmCondition, settings: Settings): Filter {
  const operator = entryOf(OPERATORS, type);
  if (!operator) throw new Unsupported(`the comparison "${type}" has no counterpart`);
  const [actual = "", expected = ""] = [parameter.arg0, parameter.arg1].map((side) => String(side ?? ""));
  const known = settings.variables.constantText(expected);
  const isNumber = /^[gl]te?$/.test(operator) && known !== undefined;
  if (isNumber && Number.isNaN(Number(known))) throw new Unsupported(`"${known}" is not a number`);

  const variable = actual === "{{_event}}" ? "{{event.name}}" : settings.convert(actual);
  if (!hasBraces(variable)) throw new Unsupported("one of its conditions names no variable");
  return compact({
    variable,
    [operator]: isNumber ? Number(known) : settings.convert(expected),
    ignoreCase: parameter.ignore_case === "true" || undefined,
    reverse: parameter.negate === "true" || undefined,
  });
}
