import { compileMatch, isPattern, isPresent, linkNow, toNumber } from "../../manifest/match.js";
import type { Match } from "../../manifest/types.js";
import { textsFor } from "./patterns.js";

/** Stands for an element that matches these selectors. */
export class ElementSample {
  constructor(readonly selectors: string[]) {}
}

const sourceOf = (pattern: unknown): string => (pattern instanceof RegExp ? pattern.source : String(pattern));

/** Whole values that a test names. */
function namedBy({ value, equals, in: list = [], gt, gte, lt, lte }: Match): unknown[] {
  const isPatternText =
    value instanceof RegExp || (typeof value === "string" && /[*+|?[\\]/.test(value) && isPattern(value));
  const bounds = [gt, gte, lt, lte].map(toNumber).filter(Number.isFinite);
  return [
    ...(isPatternText ? textsFor(sourceOf(value)) : []),
    ...[value, equals, ...[list].flat()].filter(isPresent),
    ...bounds.flatMap((bound) => [bound, bound + 1, bound - 1]),
    ...(bounds.length > 1 ? [(Math.min(...bounds) + Math.max(...bounds)) / 2] : []),
  ];
}

/** Texts that hold all the pieces that the tests ask for, and then the pieces alone. */
export function textsHolding(matches: Match[]): string[] {
  const plain = matches.filter(({ reverse }) => !reverse);
  const pieces = (["startsWith", "contains", "matches", "endsWith"] as const).flatMap((name) =>
    plain.flatMap(({ [name]: operand }) =>
      isPresent(operand) ? [name === "matches" ? textsFor(sourceOf(operand)) : [String(operand)]] : [],
    ),
  );
  const together = pieces.length > 1 ? [pieces.map(([first = ""]) => first).join("")] : [];
  return [...pieces.flat(), ...together];
}

export function passes(matches: Match[], value: unknown): boolean {
  return matches.every(({ selector, ...match }) => {
    if (selector) return (value instanceof ElementSample && value.selectors.includes(selector)) !== !!match.reverse;
    try {
      return compileMatch(match, linkNow)(value);
    } catch {
      return false;
    }
  });
}

/** Values that pass all of these tests, the likeliest first. `undefined` is a missing one. */
export function valuesFor(matches: Match[]): unknown[] {
  const plain = matches.filter(({ reverse }) => !reverse);
  const selectors = plain.flatMap(({ selector }) => selector ?? []);
  const all = [
    ...(selectors.length ? [new ElementSample(selectors)] : []),
    ...plain.flatMap(namedBy),
    ...textsHolding(matches),
    // What must only differ from something gets a value too, since a site rarely leaves it out.
    ...["sample", 1, undefined, ""],
    ...matches.flatMap(namedBy),
  ];
  return [...new Set(all)].filter((value) => passes(matches, value));
}
