import { expect, test, vi } from "vitest";
import { COMMON_APIS } from "../../src/sandbox/common/index.ts";
import { COMMON_PERMISSIONS } from "../../src/sandbox/permissions/index.ts";
import { MATCHERS } from "../../src/testing/gallery/matchers.ts";
import { evaluate } from "../support/tpl.js";

const withApis = (expression, sandbox) =>
  evaluate(
    `${Object.keys(COMMON_APIS)
      .map((name) => `const ${name} = require('${name}');`)
      .join("")} return ${expression};`,
    sandbox,
  );
const logging = (environments) => ({ logging: COMMON_PERMISSIONS.logging({ environments }) });

test.each([
  [
    "[JSON.parse('{\"a\":[1]}'), JSON.parse('{'), JSON.parse(undefined), JSON.parse('null')]",
    [{ a: [1] }, undefined, undefined, null],
  ],
  ["[JSON.stringify({a: [1, undefined], b: () => 1}), JSON.stringify(undefined)]", ['{"a":[1,null]}', undefined]],
  ["((o) => { o.o = o; return JSON.stringify(o); })({})", undefined],
  [
    "[encodeUri('/a b?é'), encodeUriComponent('/a b'), encodeUriComponent(1), encodeUriComponent('\\ud800')]",
    ["/a%20b?%C3%A9", "%2Fa%20b", "1", undefined],
  ],
  [
    "[decodeUri('%2F%20'), decodeUriComponent('%2F%20'), decodeUri('%'), decodeUriComponent('%')]",
    ["%2F ", "/ ", undefined, undefined],
  ],
  [
    "[toBase64('é😀'), toBase64('??>~', {urlEncoding: true}), fromBase64('w6nwn5iA'), fromBase64('*'), fromBase64('')]",
    ["w6nwn5iA", "Pz8-fg", "é😀", undefined, ""],
  ],
  [
    "[parseUrl('/relative'), parseUrl(undefined), parseUrl('https://a.example/?a=1&b=x+y&a=2').searchParams]",
    [undefined, undefined, { a: ["1", "2"], b: "x y" }],
  ],
  [
    "[null, [], {}, 1, '', undefined, true, getType].map((value) => getType(value))",
    "null array object number string undefined boolean function".split(" "),
  ],
  [
    "[makeInteger('2.5'), makeInteger(2.4), makeInteger('x'), makeNumber('1.5'), makeNumber('x'), makeString(null), makeString([1, 2])]",
    [3, 2, 0, 1.5, NaN, "null", "1,2"],
  ],
  [
    "[makeTableMap([{k: 'a', v: 1}, {k: 'b'}, {k: 'a', v: 2}], 'k', 'v'), makeTableMap([{k: 'a'}], 'k', 'v'), makeTableMap(undefined, 'k', 'v')]",
    [{ a: 2 }, null, null],
  ],
  [
    "[Math.abs(-1), Math.floor(1.5), Math.ceil(1.1), Math.round(1.5), Math.max(1, 3, 2), Math.min(1, 2), Math.pow(2, 3), Math.sqrt(9), Math.random]",
    [1, 1, 2, 2, 3, 1, 8, 3, undefined],
  ],
  ["[Object.keys({a: 1}), Object.values({a: 1}), Object.entries({a: 1})]", [["a"], [1], [["a", 1]]]],
  [
    "((o) => [Object.delete(o, 'a'), o, Object.delete([1], 0), Object.delete(Object.freeze({a: 1}), 'a')])({a: 1})",
    [true, {}, false, false],
  ],
])("%s", (expression, result) => {
  expect(withApis(expression)).toEqual(result);
});

test("parseUrl gives the fields of an address", () => {
  const { searchParams: _, ...fields } = withApis("parseUrl('https://u:p@a.example:8443/b?c=1#d')");
  const url = new URL("https://u:p@a.example:8443/b?c=1#d");
  expect(Object.keys(fields)).toHaveLength(11);
  for (const [name, value] of Object.entries(fields)) expect(value).toBe(url[name]);
});

test.each(["Object.keys(undefined)", "generateRandom('1', 2)", "getContainerVersion()", "logToConsole(1)"])(
  "%s ends the run",
  (expression) => {
    expect(() => withApis(expression)).toThrow();
  },
);

test("generateRandom includes both ends, and the time is the run's", () => {
  expect([0, 0.999].map((chance) => withApis("generateRandom(3, 5)", { random: () => chance }))).toEqual([3, 5]);
  expect(withApis("[getTimestamp(), getTimestampMillis()]", { now: () => 7 })).toEqual([7, 7]);
});

test("callLater runs after the code, and its exception is reported", async () => {
  const [order, fail] = [[], vi.fn()];
  withApis("[callLater(() => data.order.push('later') && data.a.b), data.order.push('now')]", {
    data: { order },
    fail,
  });
  await vi.waitFor(() => expect(fail).toHaveBeenCalledOnce());
  expect(order).toEqual(["now", "later"]);
});

test.each([
  ["debug", false, false],
  ["debug", true, true],
  ["all", false, true],
])("with logging for %s and a preview %s, the console is written to: %s", (environments, debug, isWritten) => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const answer = withApis("[logToConsole('a', [1]), queryPermission('logging')][1]", {
    checks: logging(environments),
    debug,
  });
  const { calls } = log.mock;
  log.mockRestore();
  expect([answer, calls]).toEqual([isWritten, isWritten ? [["a", [1]]] : []]);
});

test("getContainerVersion tells of the container and of a preview", () => {
  const sandbox = { checks: { read_container_data: () => true }, debug: true, container: { containerId: "shop" } };
  expect(withApis("getContainerVersion()", sandbox)).toMatchObject({
    containerId: "shop",
    debugMode: true,
    previewMode: true,
  });
});

test("in live code, the APIs of tests do nothing", () => {
  const assertions = Object.keys(MATCHERS).map((name) => `assertThat(1).${name}(2)`);
  expect(new Set(withApis(`[${assertions}, assertApi('a').wasCalled(), fail(), mock('a'), runCode()]`))).toEqual(
    new Set([undefined]),
  );
});

test("no two runs share what an API hands out", () => {
  const partsOf = (api) => (typeof api === "function" ? [api] : [api, ...Object.values(api)]);
  for (const [name, api] of Object.entries(COMMON_APIS)) {
    const others = partsOf(api({}));
    expect(
      partsOf(api({})).filter((part) => others.includes(part)),
      name,
    ).toEqual([]);
  }
});
