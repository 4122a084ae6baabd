import type { VariableOf } from "../definitions/types.js";
import { at, type Context, fail, pattern, use } from "../engine/compile/context.js";
import type { Piece } from "../engine/compile/parts.js";
import { compileGetter, partsOf } from "../engine/compile/values.js";
import { toText } from "../engine/text.js";
import type { Getter } from "../engine/types.js";
import { isPresent } from "../manifest/match.js";
import { compileInput } from "./input.js";
import type definition from "./regex.definition.js";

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
function splitAtGroups(value: unknown, source: RegExp): unknown[] {
  const groups = (RegExp(`${source.source}|`).exec("")?.length ?? 1) - 1;
  return typeof value === "string" ? value.split(RegExp(`\\$([0-${Math.min(groups, 9)}])`)) : [value];
}

function compileOutput(context: Context, value: unknown, source: RegExp): Output {
  const pieces = splitAtGroups(value, source);
  if (pieces.length < 2) return compileGetter(context, value);
  use(context, "visitor");
  return pieces.map((piece, index) => (index % 2 ? Number(piece) : compileGetter(context, piece)));
}

export const regexVariable: VariableOf<typeof definition> = {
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
  outputs: ({ table }, context) =>
    table.map(({ match, value }) =>
      splitAtGroups(value, RegExp(match)).flatMap((piece, index): Piece[] =>
        index % 2 ? [{ name: `$${piece}`, fromVisitor: true }] : partsOf(context, piece),
      ),
    ),
};
