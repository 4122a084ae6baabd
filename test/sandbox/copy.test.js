import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { copyIn, copyOut } from "../../src/sandbox/copy.ts";
import { GUARDS } from "../../src/sandbox/guards.ts";
import { demand, guarded, isRefusal } from "../../src/sandbox/run.ts";

const newSandbox = () => ({ checks: {}, fail: vi.fn() });

test.each([copyIn, copyOut])("values cross as deep copies that keep their cycles, by %o", (cross) => {
  const original = JSON.parse('{"list":[{"a":1}],"__proto__":{"b":2}}');
  original.self = original;
  const copy = cross(newSandbox(), original);
  copy.list[0].a = 2;
  expect(original.list).toEqual([{ a: 1 }]);
  expect(copy.self).toBe(copy);
  expect([copy.b, Object.keys(copy)]).toEqual([undefined, ["list", "__proto__", "self"]]);
});

test("instances of classes do not cross, and an arguments object arrives as an array, from any realm", () => {
  const [args, foreign] = runInNewContext("[(function () { return arguments; })(1, 2), { a: [1] }]");
  const crossed = copyIn(newSandbox(), [new Date(), new (class {})(), globalThis, Symbol(), args, foreign]);
  expect(crossed).toStrictEqual([undefined, undefined, undefined, undefined, [1, 2], { a: [1] }]);
});

test("the page's array arrives without the push that the page gave it", () => {
  const dataLayer = Object.assign([1], { push: vi.fn(), hide: true });
  const copy = copyIn(newSandbox(), dataLayer);
  copy.push(2);
  expect([dataLayer.push.mock.calls, [...copy], copy.hide]).toEqual([[], [1, 2], true]);
});

test("a page's function loses its this, keeps its members, and copies what it takes and gives", () => {
  const [kept, given] = [{ a: 1 }, { b: 1 }];
  function take(value) {
    value.b = 2;
    return [this, kept];
  }
  const page = copyIn(newSandbox(), { take: Object.assign(take, { queue: [1] }) });
  const [self, result] = page.take(given);
  result.a = 2;
  expect([self, kept, given, page.take.queue]).toEqual([undefined, { a: 1 }, { b: 1 }, [1]]);
});

test("an exception in a template's function is reported, does not reach the page, and leaves later calls alone", () => {
  const sandbox = newSandbox();
  const callback = copyOut(sandbox, (value) => value.a);
  expect([callback(), callback({ a: 1 })]).toEqual([undefined, 1]);
  expect(sandbox.fail.mock.calls).toEqual([[expect.any(TypeError)]]);
});

test("a permission that is not declared is refused by name", () => {
  const sandbox = newSandbox();
  guarded(sandbox, () => demand(sandbox, "constructor", "https://a.example/"))();
  const [[error]] = sandbox.fail.mock.calls;
  expect([isRefusal(error), error.message]).toEqual([
    true,
    "The template has no permission for constructor https://a.example/",
  ]);
});

test("the guards and the copy hold when a built-in function's call has been replaced", () => {
  const { hasOwnProperty: isOwn, propertyIsEnumerable: isListed, toString: kindOf } = Object.prototype;
  const answers = new Map([
    [isOwn, true],
    [isListed, true],
    [kindOf, "[object Arguments]"],
  ]);
  const [read] = GUARDS;
  for (const [builtIn, answer] of answers) builtIn.call = () => answer;
  let found;
  try {
    found = [read({}, "constructor"), read(() => {}, "constructor"), copyIn({}, new Date())];
  } finally {
    for (const builtIn of answers.keys()) delete builtIn.call;
  }
  expect(found).toEqual([undefined, undefined, undefined]);
});
