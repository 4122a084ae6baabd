import type { Api } from "../types.js";

/** Live code may require the APIs of tests, which then do nothing. */
export const testOnlyApi: Api = () => () => {};

const MATCHERS =
  "isUndefined isDefined isNull isNotNull isTrue isFalse isTruthy isFalsy isNaN isNotNaN isInfinity isNotInfinity isEqualTo isNotEqualTo isAnyOf isNoneOf isStrictlyEqualTo isNotStrictlyEqualTo isGreaterThan isGreaterThanOrEqualTo isLessThan isLessThanOrEqualTo contains doesNotContain containsExactly doesNotContainExactly hasLength isEmpty isNotEmpty isArray isBoolean isFunction isNumber isObject isString wasCalled wasNotCalled wasCalledWith wasNotCalledWith";

export const idleAssertionApi: Api = () => () =>
  Object.fromEntries(MATCHERS.split(" ").map((name) => [name, () => {}]));
