import { isPlain } from "../data-layer/values.js";
import {
  at,
  type Context,
  fail,
  pattern,
  requiredText,
  type Use,
  use,
  type VariableType,
} from "../engine/compile/context.js";
import { compileGetter, compilePlaceholder } from "../engine/compile/values.js";
import { toText } from "../engine/text.js";
import type { Getter } from "../engine/types.js";
import { isPresent } from "../manifest/match.js";
import type { Variable } from "../manifest/types.js";

/** A table's input only picks among the author's own values, so the result is not the visitor's. */
export function compileInput(context: Context, variable: Variable): Getter {
  const uses = new Set<Use>();
  const getter = compilePlaceholder({ ...at(context, "input"), uses }, requiredText(context, variable, "input"));
  uses.delete("visitor");
  use(context, ...uses);
  return getter;
}

export function lookUp(input: Getter, rows: [string, Getter][], ignoreCase: boolean): Getter {
  const table = new Map(rows);
  return (scope) => {
    const value = input(scope);
    return isPresent(value) ? table.get(ignoreCase ? toText(value).toLowerCase() : toText(value))?.(scope) : undefined;
  };
}

export const lookupVariable: VariableType = {
  variable: "lookup",
  getter(variable, context) {
    const { table, ignoreCase = false } = variable;
    if (!isPlain(table))
      fail(at(context, "table"), `a lookup needs a "table" of text and values, such as { nl: EUR }.`);
    const rows = Object.entries(table).map(([key, value]): [string, Getter] => [
      ignoreCase ? key.toLowerCase() : key,
      compileGetter(at(context, "table", key), value),
    ]);
    return context.link(lookUp, compileInput(context, variable), rows, ignoreCase);
  },
};

/** A row's value, or the pieces of its text, where a number stands for one of the pattern's groups. */
type Output = Getter | (Getter | number)[];

export const firstMatch =
  (input: Getter, rows: [RegExp, Output][]): Getter =>
  (scope) => {
    const value = input(scope);
    for (const [source, output] of isPresent(value) ? rows : []) {
      const groups = source.exec(toText(value));
      if (!groups) continue;
      if (!Array.isArray(output)) return output(scope);
      return output.map((piece) => toText(typeof piece === "number" ? groups[piece] : piece(scope))).join("");
    }
  };

/** A `$` with a number that is none of the pattern's groups is text, as in a price. */
function compileOutput(context: Context, value: unknown, source: RegExp): Output {
  const groups = (RegExp(`${source.source}|`).exec("")?.length ?? 1) - 1;
  const pieces = typeof value === "string" ? value.split(RegExp(`\\$([0-${Math.min(groups, 9)}])`)) : [];
  if (pieces.length < 2) return compileGetter(context, value);
  use(context, "visitor");
  return pieces.map((piece, index) => (index % 2 ? Number(piece) : compileGetter(context, piece)));
}

export const regexVariable: VariableType = {
  variable: "regex",
  getter(variable, context) {
    const { table, ignoreCase } = variable;
    if (!Array.isArray(table))
      fail(at(context, "table"), `a regex table is a list of rows, each with "match" and "value".`);
    const rows = table.map(({ match, value }, index): [RegExp, Output] => {
      const source = pattern(at(context, "table", index, "match"), match, ignoreCase ? "i" : "");
      return [source, compileOutput(at(context, "table", index, "value"), value, source)];
    });
    return context.link(firstMatch, compileInput(context, variable), rows);
  },
};
