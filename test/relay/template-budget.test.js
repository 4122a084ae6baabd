import { expect, test } from "vitest";
import { createBudget } from "../../src/relay/template-budget.ts";
import { evaluate } from "../support/tpl.js";

const PATIENT = { milliseconds: 60_000 };

test.each([
  "while (true);",
  "for (;;) {}",
  "do {} while (true);",
  "const list = [1]; for (const item of list) list.push(item);",
  "const f = (n) => n && f(n - 1) + f(n - 1); f(60);",
])("stops %s by its steps", (code) => {
  const budget = createBudget({ ...PATIENT, steps: 10_000 });
  expect(() => evaluate(`\n${code}`, budget)).toThrow("it had not ended after 10000 steps");
  expect(budget.line()).toBe(2);
});

test("stops a pattern that backtracks for ever by its time", () => {
  const code = `'${"a".repeat(60)}!'.match('^(a+)+$');`;
  expect(() => evaluate(code, createBudget({ milliseconds: 50 }))).toThrow("it had not ended after 50 ms");
});

test("stops a list that doubles by its memory", () => {
  const budget = createBudget({ ...PATIENT, megabytes: 20 });
  expect(() => evaluate("let list = [1]; while (true) list = list.concat(list);", budget)).toThrow("more than 20 MB");
});

test("callbacks share the budget, and none runs once it is spent", () => {
  const [tasks, errors] = [[], []];
  const sandbox = {
    ...createBudget({ ...PATIENT, steps: 10_000 }),
    later: (task) => tasks.push(task),
    fail: (error) => errors.push(error.name),
  };
  evaluate("const again = () => require('callLater')(again); again();", sandbox);
  for (const task of tasks) task();
  expect([tasks.length, errors]).toEqual([9, ["BudgetError"]]);
});

test("code that ends gives its value, and its own exception stays what it was", () => {
  expect(evaluate("let n = 0; for (let i = 0; i < 1000; i++) n += i; return n;", createBudget(PATIENT))).toBe(499_500);
  expect(() => evaluate("const f = () => f(); f();", createBudget(PATIENT))).toThrow(RangeError);
});
