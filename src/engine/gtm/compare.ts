import type { Getter } from "../types.js";

/** Google compares text or numbers, whatever the values are: a missing one is the word "undefined", and null is 0. */

type Compare = (actual: string, expected: string) => boolean;

const TEXTS = {
  equals: (actual, expected) => actual === expected,
  contains: (actual, expected) => actual.includes(expected),
  startsWith: (actual, expected) => actual.startsWith(expected),
  endsWith: (actual, expected) => actual.endsWith(expected),
} satisfies Record<string, Compare>;

const NUMBERS = {
  gt: (actual, expected) => actual > expected,
  gte: (actual, expected) => actual >= expected,
  lt: (actual, expected) => actual < expected,
  lte: (actual, expected) => actual <= expected,
} satisfies Record<string, (actual: number, expected: number) => boolean>;

export type Comparison = keyof typeof TEXTS | keyof typeof NUMBERS | "matches";

const isOfNumbers = (operator: string): operator is keyof typeof NUMBERS => operator in NUMBERS;

export const isComparison = (operator = ""): operator is Comparison =>
  operator === "matches" || operator in TEXTS || isOfNumbers(operator);

export function compare(actual: unknown, operator: Comparison, expected: unknown, ignoreCase: boolean): boolean {
  if (isOfNumbers(operator)) return NUMBERS[operator](Number(actual), Number(expected));
  const textOf = (value: unknown): string => (ignoreCase ? String(value).toLowerCase() : String(value));
  if (operator !== "matches") return TEXTS[operator](textOf(actual), textOf(expected));
  try {
    return RegExp(expected as string, ignoreCase ? "i" : undefined).test(String(actual));
  } catch {
    return false;
  }
}

export const comparesLikeGtm =
  (actual: Getter, operator: Comparison, expected: Getter, ignoreCase: boolean, reverse: boolean): Getter<boolean> =>
  (scope) =>
    compare(actual(scope), operator, expected(scope), ignoreCase) !== reverse;
