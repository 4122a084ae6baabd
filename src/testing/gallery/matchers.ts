import { typeOf } from "../../sandbox/common/get-type.js";
import { endOf } from "../../sandbox/server/promise.js";
import type { Callable } from "../../sandbox/types.js";
import { isEqual, show } from "./values.js";

/** Ends the scenario as failed. */
export type Fail = (message: string) => never;

/** Gives `undefined` for a subject of a kind that it cannot judge, which fails its opposite too. */
type Matcher = (actual: unknown, ...expected: unknown[]) => boolean | undefined;

const not =
  (matcher: Matcher): Matcher =>
  (...args) => {
    const result = matcher(...args);
    return result === undefined ? result : !result;
  };

const lengthOf = (value: unknown): number | undefined =>
  typeof value === "string" || Array.isArray(value) ? value.length : undefined;

function holds(actual: unknown, item: unknown): boolean | undefined {
  if (typeof actual === "string") return actual.includes(String(item));
  if (Array.isArray(actual)) return actual.some((each) => isEqual(each, item));
}

const containsExactly: Matcher = (actual, ...items) => {
  if (!Array.isArray(actual)) return;
  const left = [...actual];
  const take = (item: unknown): boolean => {
    const index = left.findIndex((each) => isEqual(each, item));
    return index >= 0 && left.splice(index, 1).length > 0;
  };
  return items.every(take) && !left.length;
};

const isEmpty: Matcher = (actual) => (lengthOf(actual) === undefined ? undefined : !lengthOf(actual));
const isAnyOf: Matcher = (actual, ...choices) => choices.some((choice) => isEqual(actual, choice));
const isInfinity: Matcher = (actual) => actual === Infinity || actual === -Infinity;
const ofType =
  (type: string): Matcher =>
  (actual) =>
    typeOf(actual) === type;
const compared =
  (test: (actual: number, bound: number) => boolean): Matcher =>
  (actual, bound) =>
    test(actual as number, bound as number);

export const MATCHERS: Record<string, Matcher> = {
  isUndefined: (actual) => actual === undefined,
  isDefined: (actual) => actual !== undefined,
  isNull: (actual) => actual === null,
  isNotNull: (actual) => actual !== null,
  isTrue: (actual) => actual === true,
  isFalse: (actual) => actual === false,
  isTruthy: (actual) => !!actual,
  isFalsy: (actual) => !actual,
  isNaN: (actual) => Number.isNaN(actual),
  isNotNaN: (actual) => !Number.isNaN(actual),
  isInfinity,
  isNotInfinity: not(isInfinity),
  isEqualTo: (actual, expected) => isEqual(actual, expected),
  isNotEqualTo: (actual, expected) => !isEqual(actual, expected),
  isAnyOf,
  isNoneOf: not(isAnyOf),
  isStrictlyEqualTo: (actual, expected) => actual === expected,
  isNotStrictlyEqualTo: (actual, expected) => actual !== expected,
  isGreaterThan: compared((actual, bound) => actual > bound),
  isGreaterThanOrEqualTo: compared((actual, bound) => actual >= bound),
  isLessThan: compared((actual, bound) => actual < bound),
  isLessThanOrEqualTo: compared((actual, bound) => actual <= bound),
  contains: (actual, ...items) => items.every((item) => holds(actual, item)),
  doesNotContain: (actual, ...items) => items.every((item) => holds(actual, item) === false),
  containsExactly,
  doesNotContainExactly: not(containsExactly),
  hasLength: (actual, length) => lengthOf(actual) !== undefined && lengthOf(actual) === length,
  isEmpty,
  isNotEmpty: not(isEmpty),
  isArray: ofType("array"),
  isBoolean: ofType("boolean"),
  isFunction: ofType("function"),
  isNumber: ofType("number"),
  isObject: ofType("object"),
  isString: ofType("string"),
};

const listed = (values: unknown[]): string => values.map(show).join(", ");

export function assertThat(fail: Fail, actual: unknown, note?: unknown): Record<string, Callable> {
  if (endOf(actual)) {
    fail(`assertThat was given a promise. Assert inside its "then".`);
  }
  const assertions = Object.entries(MATCHERS).map(([name, matches]) => [
    name,
    (...expected: unknown[]): void => {
      if (matches(actual, ...expected)) return;
      fail(`${note === undefined ? "" : `${note}: `}${name}(${listed(expected)}) does not hold for ${show(actual)}`);
    },
  ]);
  return Object.fromEntries(assertions);
}

/** `calls` gives the arguments of each call so far. */
export function assertApi(fail: Fail, name: string, calls: () => unknown[][]): Record<string, Callable> {
  const hasCall = (args: unknown[]): boolean => calls().some((call) => isEqual(call, args));
  function expect(isMet: boolean, what: string): void {
    if (isMet) return;
    const first = calls()
      .slice(0, 5)
      .map((call) => `(${listed(call)})`);
    fail(`${name} should ${what}, and was ${first.length ? `called with ${first.join(" and ")}` : "not called"}`);
  }
  return {
    wasCalled: () => expect(calls().length > 0, "have been called"),
    wasNotCalled: () => expect(!calls().length, "not have been called"),
    wasCalledWith: (...args) => expect(hasCall(args), `have been called with (${listed(args)})`),
    wasNotCalledWith: (...args) => expect(!hasCall(args), `not have been called with (${listed(args)})`),
  };
}
