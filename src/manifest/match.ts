import { matches } from "./dom.js";
import type { Match } from "./types.js";

/** Judges an actual value. */
export type Test = (actual: unknown) => boolean;

/** Calls a function that makes a part of the runtime, or notes the call so that a container makes it. */
export type Link = <Args extends unknown[], Part>(make: (...args: Args) => Part, ...args: Args) => Part;

/** The `Link` of an uncompiled manifest. */
export const linkNow: Link = (make, ...args) => make(...args);

export const isPresent: Test = (actual) => actual !== undefined && actual !== null;

/** `search` ignores the `lastIndex` of a global pattern, which `test` would not. */
export const hasPattern =
  (pattern: RegExp): Test =>
  (actual) =>
    isPresent(actual) && String(actual).search(pattern) >= 0;

export const hasText =
  (text: string): Test =>
  (actual) =>
    isPresent(actual) && String(actual) === text;

function isSame(expected: unknown, actual: unknown): boolean {
  if (!isPresent(expected) || !isPresent(actual)) return isPresent(expected) === isPresent(actual);
  if (typeof expected !== "object" || expected instanceof Date) return String(expected) === String(actual);
  const [left, right] = [expected, actual] as [Record<string, unknown>, Record<string, unknown>];
  return (
    typeof actual === "object" &&
    Array.isArray(expected) === Array.isArray(actual) &&
    Object.keys({ ...left, ...right }).every((key) => isSame(left[key], right[key]))
  );
}

export const hasShape =
  (expected: unknown): Test =>
  (actual) =>
    isPresent(actual) && isSame(expected, actual);

/** Empty text, booleans and lists are no numbers, whatever `Number` makes of them. */
export const toNumber = (value: unknown): number =>
  typeof value === "number" ? value : typeof value === "string" && value.trim() ? Number(value) : Number.NaN;

export const comparesAs =
  (bound: number, signs: number[]): Test =>
  (actual) =>
    signs.includes(Math.sign(toNumber(actual) - bound));

export const matchesSelector =
  (selector: string): Test =>
  (actual) =>
    matches(actual, selector);

export const negated =
  (test: Test): Test =>
  (actual) =>
    !test(actual);

export const allTests =
  (tests: Test[]): Test =>
  (actual) =>
    tests.every((test) => test(actual));

export const anyTest =
  (tests: Test[]): Test =>
  (actual) =>
    tests.some((test) => test(actual));

export const escapePattern = (text: unknown): string => String(text).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export function isPattern(text: string): boolean {
  try {
    return !!RegExp(text);
  } catch {
    return false;
  }
}

export const OPERATORS = [
  "value",
  "equals",
  "contains",
  "startsWith",
  "endsWith",
  "matches",
  "in",
  "gt",
  "gte",
  "lt",
  "lte",
  "exists",
  "selector",
] as const;

/** Turns operators into one test. Text operators become regular expressions, so a container needs no code for each. */
export function compileMatch(match: Match, link: Link): Test {
  const flags = match.ignoreCase ? "is" : "s";
  const pattern = (source: string): Test => link(hasPattern, RegExp(source, flags));
  const equals = (expected: unknown): Test => {
    if (expected instanceof RegExp) return link(hasPattern, expected);
    if (typeof expected === "object") return link(hasShape, expected);
    return match.ignoreCase ? pattern(`^${escapePattern(expected)}$`) : link(hasText, String(expected));
  };
  const compare = (signs: number[]) => (bound: unknown) => link(comparesAs, toNumber(bound), signs);

  const operators: Record<(typeof OPERATORS)[number], (operand: never) => Test> = {
    value: (value: unknown) =>
      typeof value === "string" && value !== escapePattern(value) && isPattern(value)
        ? pattern(`^(?:${escapePattern(value)}|${value})$`)
        : equals(value),
    equals,
    contains: (text) => pattern(escapePattern(text)),
    startsWith: (text) => pattern(`^${escapePattern(text)}`),
    endsWith: (text) => pattern(`${escapePattern(text)}$`),
    matches: (source: string | RegExp) =>
      link(
        hasPattern,
        typeof source === "string" || match.ignoreCase ? RegExp(source, flags.replace("s", "")) : source,
      ),
    in: (list: unknown[]) => link(anyTest, [list].flat().map(equals)),
    gt: compare([1]),
    gte: compare([0, 1]),
    lt: compare([-1]),
    lte: compare([-1, 0]),
    exists: (exists: boolean) => (exists ? isPresent : link(negated, isPresent)),
    selector: (selector: string) => link(matchesSelector, selector),
  };

  const tests = OPERATORS.filter((name) => isPresent(match[name])).map((name) => operators[name](match[name] as never));
  const test = tests.length > 1 ? link(allTests, tests) : (tests[0] ?? isPresent);
  return match.reverse ? link(negated, test) : test;
}
