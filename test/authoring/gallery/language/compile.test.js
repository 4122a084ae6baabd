import { expect, test } from "vitest";
import { compileCode } from "../../../../src/authoring/gallery/language/compile.ts";
import { requiredOf } from "../../../../src/authoring/gallery/required.ts";
import { evaluate } from "../../../support/tpl.js";

const compile = (text, line = 1) => compileCode([{ text, line }], "sample.tpl");

test.each([
  "return [1 + 2 * 3, (1 + 2) * 3, 10 - (4 - 1), 10 - 4 - 1, 1 + (2 + 'a'), - -1, +'3', ~1, 7 % 4, 1 << 3 >>> 1, 1e999];",
  "return [1 == '1', null == undefined, 0 === -0, NaN !== NaN, Infinity, typeof undefined, void 1, 010, 0x1f];",
  "return [0 || 'a', 1 && 'b', (0, 2), 0 && 1 || 2, 0 && (1 || 2), true ? 1 : 2, !''];",
  "var o = {n: 1}, i = 0, a = [5, 6]; a[i++] += 10; return [o.n++, o.n, --o.n, o.n *= 4, a, i];",
  "var o = {n: '1'}; return [o.n++, o.n, o.missing += 'a'];",
  "var log = []; function f(x) { log.push(x); return log; } f(1)[f(2).length] = f(3).length; return log;",
  "var o = {n: 1}; function bump() { o.n = 10; return 1; } o.n += bump(); return o.n;",
  "var fs = []; for (let i = 0; i < 3; i++) fs.push(() => i); return fs.map((f) => f());",
  "let x = 1; { let x = 2; } return [x, early(), typeof later]; function early() { return 3; } var later;",
  "var s = ''; for (var k in {a: 1, b: 2}) s += k; for (const c of 'xy') s += c; for (k in [7]) s += k; for (k in null); return s;",
  "{ function f() { return 1; } function f() { return 2; } var n = f(); } switch (1) { case 1: function g() { return 3; } n += g(); break; default: function g() { return 4; } } return n;",
  "var o = {}; for (o.last of [1, 2]); return o;",
  "var s = ''; outer: for (var i = 0; i < 3; i++) { for (;;) { s += i; if (i < 2) continue outer; break outer; } } return s;",
  "var s = ''; switch (2) { case 1: s += 'a'; case 2: s += 'b'; default: s += 'c'; break; case 3: s += 'd'; } return s;",
  "var n = 0; do n++; while (n < 3); while (n < 5) n++; if (n > 9) if (n) return 1; else return 2; return n;",
  "var f = function me(n) { return n ? n * me(n - 1) : 1; }; return [f(5), (function (a, a) { return a; })(1, 2)];",
  "return [(() => ({a: 1}))(), {'a-b': 1, 2: 2, if: 3}, '\\u2028\"\\\\</script>', 'é😀'.length, 'abc'[1]];",
  "var static = 1, package = 2, eval = 3, await = 4, read = 5, call = 6, args = 7, $data = 8; return [static, package, eval, await, read, call, args, $data];",
  "return [[3, 1, 2].sort((a, b) => a - b).join(), 'a1b22'.match('\\\\d+')[0], 'a1'.match('1').index, (255).toString(16), ' A '.trim().toLowerCase()];",
  "return ['ab'.replace('a', (found) => found + found), {a: 1}.hasOwnProperty('a'), [1].hasOwnProperty(1), [1, 2].reduce((a, b) => a + b)];",
  "var a = [1, 2, 3]; a.length = 1; a[2] = 5; a.named = 1; var f = () => 1; f.queue = [2]; return [a.length, a.join(), a.named, f.queue];",
])("means what JavaScript means by %s", (code) => {
  expect(evaluate(code)).toEqual(Function(code)());
});

test.each([
  ["function f() { return arguments.map((x) => x * 2); } return f(1, 2);", [2, 4]],
  ["function f() { return (() => arguments)(3); } return f(1, 2);", [3]],
  ["function f(a, b) { a = 5; return [a, b, arguments.slice(0)]; } return f(1);", [5, undefined, [1]]],
  ["function f(arguments) { return arguments; } return f(1);", 1],
  [
    "return [{}.constructor, [].map, 'a'.trim, (() => 1).call, (function () {}).prototype, {}.__proto__];",
    Array(6).fill(undefined),
  ],
  ["var table = {a: 1}; return [table['constructor'], table['toString']];", [undefined, undefined]],
  [
    "var table = {}; table['constructor'] = 1; table['__proto__'] = {a: 2}; return [table.constructor, table.a, table.__proto__];",
    [1, undefined, { a: 2 }],
  ],
  ["var o = {__proto__: {a: 1}}; return [o.a, o.__proto__];", [undefined, { a: 1 }]],
  ["var o = {toString: () => 'own', push: () => 1}; return [o.toString(), o.push()];", ["own", 1]],
  ["const fixed = 1; fixed = 2; fixed++; undefined = 3; return [fixed, undefined];", [1, undefined]],
  ["var o = require('Object').freeze({a: 1}); o.a = 2; o.b = 3; 'text'.a = 1; return o;", { a: 1 }],
  ["const data = 1; return data;", 1],
  ["return require('noSuchApi') || require('constructor');", undefined],
])("has the sandbox's meaning for %s", (code, result) => {
  expect(evaluate(code)).toEqual(result);
});

test.each([
  ["var a; return a.b;", 'Cannot read "b" of undefined'],
  ["var a = null; a.b = 1;", 'Cannot set "b" of null'],
  ["[1].includes(1);", '"includes" is not a function'],
  ["'a'.startsWith('a');", '"startsWith" is not a function'],
  ["(() => 1).call();", '"call" is not a function'],
  ["''.constructor.constructor('return 1')();", 'Cannot read "constructor" of undefined'],
  ["({}).__defineGetter__('a', () => 1);", '"__defineGetter__" is not a function'],
])("ends the run at %s", (code, message) => {
  expect(() => evaluate(code)).toThrow(message);
});

test.each([
  ["this.a", '"this"'],
  ["new data.A()", '"new"'],
  ["try {} finally {}", '"try"'],
  ["throw 1", '"throw"'],
  ["with (data) {}", '"with"'],
  ["class A {}", "classes"],
  ["`a`", "backticks"],
  ["/a/", "regular expression"],
  ["[...data]", '"..."'],
  ["const { a } = data", "destructuring"],
  ["((a = 1) => a)", "default values"],
  ["data?.a", '"?."'],
  ["data ?? 1", '"??"'],
  ["delete data.a", '"delete"'],
  ["'a' in data", '"in"'],
  ["data instanceof data", '"instanceof"'],
  ["async () => 1", '"async"'],
  ["function* f() {}", "generators"],
  ["({ get a() {} })", "getters"],
  ["({ [data.a]: 1 })", "computed keys"],
  ["({ a() { super.b; } })", "does not have this"],
  ["import('node:fs')", '"import"'],
  ["window.a", '"window" is not declared'],
  ["typeof globalThis", '"globalThis" is not declared'],
  ["leaked = 1", '"leaked" is not declared'],
  ["eval('1')", '"eval" is not declared'],
  ["read(data, 'a')", '"read" is not declared'],
  ["}); (() => {", "this is not JavaScript: Unexpected token."],
])("refuses %s at its line", (code, message) => {
  expect(() => compile(`// first\n${code};`, 40)).toThrow(/^sample\.tpl:41:\d+: error: /);
  expect(() => compile(code)).toThrow(message);
});

test("compiles a sum of a thousand texts, and refuses what is nested beyond reason", () => {
  expect(evaluate(`return ${Array(1000).fill("'a'").join(" + ")};`)).toHaveLength(1000);
  expect(() => compile(`${"[".repeat(50_000)}${"]".repeat(50_000)}`)).toThrow(/^sample\.tpl:1/);
});

test("links the APIs that are required by name, and for a computed name those that any text names", () => {
  const namesIn = (code) => Object.keys(requiredOf(compile(code), { JSON: 1, Math: 2, getType: 3 }));
  expect(namesIn("require('JSON'); 'Math'; ((require) => require('getType'))();")).toEqual(["JSON"]);
  expect(namesIn("['Math', 'other'].map((name) => require(name));")).toEqual(["Math"]);
  expect(namesIn("const load = require; load('getType');")).toEqual(["getType"]);
});
