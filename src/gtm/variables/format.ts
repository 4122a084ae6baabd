import type { Variable } from "../../manifest/types.js";
import { asConstant, type GtmVariable } from "../export.js";
import { helperPath } from "../modules.js";
import { compact } from "../names.js";
import type { Converted } from "../references.js";
import { Settings } from "../settings.js";

/** Gives a variable one more step: among its own keys while `capture`, `convert` and `default` keep their order. */
function withStep(as: Converted["as"], step: Partial<Variable>, name: string, settings: Settings): Variable {
  if (typeof as === "string") return { type: "constant", value: as, ...step };
  // A table's own default is only for an input that no row matches.
  const isFree = as.default === undefined && !(as.table && "default" in step);
  if (isFree) return { ...as, ...step };
  return { type: "constant", value: settings.variables.add(`${name} unformatted`, as), ...step };
}

/** Applies a variable's "Format Value" settings. */
export function formatted(converted: Converted, { name, formatValue }: GtmVariable, settings: Settings): Converted {
  const format = new Settings(formatValue, settings.variables);
  const standIn = (word: string): string | undefined => {
    const key = `convert${word}ToValue`;
    return formatValue[key] === undefined ? undefined : (format.text(key) ?? "");
  };
  const letterCase = asConstant(format.raw("caseConversionType") ?? "");
  const standIns = compact({
    ifNull: standIn("Null"),
    ifUndefined: standIn("Undefined"),
    ifTrue: standIn("True"),
    ifFalse: standIn("False"),
  });
  settings.findings.absorb(format.findings);
  for (const key of format.unread())
    settings.findings.differs(`The format "${key}" of {{${name}}} has no counterpart.`);

  let { as } = converted;
  if (letterCase.endsWith("CASE")) {
    as = withStep(as, { convert: letterCase.startsWith("LOWER") ? "lower" : "upper" }, name, settings);
  }
  const { ifNull, ifUndefined, ifTrue, ifFalse } = standIns;
  if (ifNull !== undefined || ifTrue !== undefined || ifFalse !== undefined) {
    const value = typeof as === "string" ? as : settings.variables.add(`${name} unformatted`, as);
    as = { type: "module", module: helperPath("format"), params: { value, ...standIns } };
  } else if (ifUndefined !== undefined) as = withStep(as, { default: ifUndefined }, name, settings);
  return as === converted.as ? converted : { as };
}
