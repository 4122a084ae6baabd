import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { parseTemplate } from "../../../src/authoring/gallery/read.ts";
import { MATCHERS } from "../../../src/testing/gallery/matchers.ts";
import { runScenarios } from "../../../src/testing/gallery/run.ts";
import { project } from "../../support/project.js";
import { lineOf, tpl } from "../../support/tpl.js";

const run = (template, limits) => runScenarios(parseTemplate(tpl(template), "a.tpl"), limits);

/** A scenario is named for its outcome: "passes …", or a piece of the message with which it fails. */
async function expectOutcomes(template, limits) {
  const results = await run(template, limits);
  expect(results.map(({ name, status, message }) => [name, status, message])).toEqual(
    Object.keys(template.scenarios).map((name) =>
      name.startsWith("passes") ? [name, "passed", undefined] : [name, "failed", expect.stringContaining(name)],
    ),
  );
}

const CASES = {
  isUndefined: ["undefined", "null"],
  isDefined: ["null", "undefined"],
  isNull: ["null", "undefined"],
  isNotNull: ["0", "null"],
  isTrue: ["true", "1"],
  isFalse: ["false", "0"],
  isTruthy: ["1", "''"],
  isFalsy: ["''", "[]"],
  isNaN: ["NaN", "'a'"],
  isNotNaN: ["'a'", "NaN"],
  isInfinity: ["-1 / 0", "1"],
  isNotInfinity: ["1", "1 / 0"],
  isEqualTo: ["{b: [1], a: 2}", "{a: 2, b: ['1']}", "{a: 2, b: [1]}"],
  isNotEqualTo: ["{}", "[]", "[]"],
  isAnyOf: ["[1]", "2", "1, [1]"],
  isNoneOf: ["2", "[1]", "1, [1]"],
  isStrictlyEqualTo: ["shared", "{}", "shared"],
  isNotStrictlyEqualTo: ["{}", "shared", "shared"],
  isGreaterThan: ["2", "1", "1"],
  isGreaterThanOrEqualTo: ["1", "0", "1"],
  isLessThan: ["0", "1", "1"],
  isLessThanOrEqualTo: ["1", "2", "1"],
  contains: ["'a-b'", "['a']", "'a', 'b'"],
  doesNotContain: ["['c']", "undefined", "'a', 'b'"],
  containsExactly: ["[{}, 1]", "[1, {}, 1]", "1, {}"],
  doesNotContainExactly: ["[1]", "[2, 1]", "1, 2"],
  hasLength: ["'ab'", "{length: 2}", "2"],
  isEmpty: ["[]", "' '"],
  isNotEmpty: ["' '", "undefined"],
  isArray: ["[]", "{}"],
  isBoolean: ["false", "0"],
  isFunction: ["() => 1", "{}"],
  isNumber: ["0", "'0'"],
  isObject: ["{}", "null"],
  isString: ["''", "0"],
};

test("each matcher passes what it should, and fails what it should not", async () => {
  expect(Object.keys(CASES)).toEqual(Object.keys(MATCHERS));
  const scenarios = Object.entries(CASES).flatMap(([name, [sound, wrong, args = ""]]) => [
    [`passes ${name}`, `assertThat(${sound}).${name}(${args});`],
    [`${name}(`, `assertThat(${wrong}).${name}(${args});`],
  ]);
  await expectOutcomes({ server: true, setup: "const shared = {};", scenarios: Object.fromEntries(scenarios) });
});

test("watches, mocks and checks a web template's calls, on a fresh page each time", () =>
  expectOutcomes({
    code: `const list = [require('copyFromWindow')('n')];
      require('setInWindow')('n', 1, true);
      require('templateStorage').setItem('list', list);
      list.push('later');
      require('sendPixel')(data.url || 'https://t.example/p', data.gtmOnSuccess, data.gtmOnFailure);`,
    permissions: {
      send_pixel: { urls: ["https://t.example/*"] },
      access_template_storage: {},
      access_globals: { keys: [{ key: "n", read: true, write: true }] },
    },
    setup: "const other = { url: 'https://other.example/' };",
    scenarios: {
      "passes with the real APIs, whose pixel does not call back": `runCode({}); assertApi('sendPixel').wasCalled();
        require('callLater')(() => assertApi('gtmOnSuccess').wasNotCalled());`,
      "passes on a fresh page, with the arguments as they were":
        "runCode({}); assertApi('templateStorage.setItem').wasCalledWith('list', [undefined]);",
      "passes with a function as a mock, which no permission binds":
        "mock('sendPixel', (url, ok) => ok()); runCode(other); assertApi('gtmOnSuccess').wasCalled();",
      "passes with a value as a mock":
        "mock('copyFromWindow', 7); runCode({}); assertThat(require('templateStorage').getItem('list')[0]).isEqualTo(7);",
      "passes with an object's method mocked":
        "let key; mockObject('templateStorage', { setItem: (k) => { key = k; } }); runCode({}); assertThat(key).isEqualTo('list');",
      "passes with the real API inside its mock": `const real = require('copyFromWindow'); require('setInWindow')('n', 5);
        mock('copyFromWindow', (key) => real(key) + 1); runCode({}); assertApi('templateStorage').wasCalledWith('list', [6]);`,
      "no permission for send_pixel https://other.example/": "runCode(other);",
      "gtmOnSuccess should have been called, and was not called": "runCode({}); assertApi('gtmOnSuccess').wasCalled();",
      "should have been called with ('n', 1), and was called with ('n', 1, true)":
        "runCode({}); assertApi('setInWindow').wasCalledWith('n', 1);",
      "should not have been called with ('n')": "runCode({}); assertApi('copyFromWindow').wasNotCalledWith('n');",
      "inside a mock": "mock('sendPixel', () => fail('inside a mock')); runCode({});",
      "after hashing": "require('sha256')('a', () => fail('after hashing'));",
      '"missing" is not declared': "runCode(missing);",
    },
  }));

test("waits for assertions in promises and in callLater, which no catch can swallow", () =>
  expectOutcomes({
    server: true,
    type: "MACRO",
    code: "return require('Promise').create((resolve) => require('callLater')(() => resolve(data.n)));",
    setup: "const callLater = require('callLater');",
    scenarios: {
      "passes late": "runCode({ n: 1 }).then((n) => callLater(() => assertThat(n).isEqualTo(1)));",
      "isEqualTo(2) does not hold for 1": "runCode({ n: 1 }).then((n) => callLater(() => assertThat(n).isEqualTo(2)));",
      caught: "runCode({}).then(() => fail('caught')).catch(() => {});",
      "passes with a promise that waits for itself": "const own = runCode({}).then(() => own);",
      "was given a promise": "assertThat(runCode({})).isDefined();",
    },
  }));

test("stops a template that never ends, and goes on to the next scenario", () =>
  expectOutcomes(
    {
      server: true,
      code: "while (data.loop); const again = () => data.next(again); if (data.next) again();",
      scenarios: {
        "was stopped": "runCode({ loop: true });",
        "had not ended": "runCode({ next: require('callLater') });",
        "after 20000 steps": "runCode({ next: (f) => require('Promise').all([]).then(f) });",
        "passes afterwards": "runCode({});",
      },
    },
    { steps: 20_000 },
  ));

test("nothing reaches the network", async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end()).on("connection", () => connections++);
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  onTestFinished(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;
  for (const name of ["sendPixel", "injectScript", "injectHiddenIframe", "sendHttpGet"]) {
    const code = `require('${name}')('${url}', () => data.called || 0);`;
    await expectOutcomes({ server: name === "sendHttpGet", scenarios: { passes: code } });
  }
  await fetch(url);
  expect(connections).toBe(1);
});

test("the command prints each failure at its line, or JSON, and exits with 1 unless all load and pass", async () => {
  const failing = tpl({
    server: true,
    code: "\ndata.a.b;",
    scenarios: { Good: "runCode({ a: 1 });", Bad: "runCode({});", Late: "runCode({ a: 1 });\nfail();" },
  });
  const { tagwright } = project({
    "good.tpl": tpl({ server: true, scenarios: { Good: "runCode({});" } }),
    "bad.tpl": failing,
  });
  const [good, text, json] = await Promise.all([
    tagwright("template", "test", "good.tpl"),
    tagwright("template", "test", "bad.tpl"),
    tagwright("template", "test", "good.tpl", "none.tpl", "--json"),
  ]);
  expect([good.code, text.code, json.code]).toEqual([0, 1, 1]);
  expect(text.stdout).toBe(`bad.tpl
  ✓ Good
  ✗ Bad
    bad.tpl:${lineOf(failing, "data.a.b")}: Cannot read "b" of undefined
  ✗ Late
    bad.tpl:${lineOf(failing, "fail()")}: fail() was called

1 passed, 2 failed.
`);
  expect(JSON.parse(json.stdout)).toMatchObject({
    formatVersion: 1,
    templates: [
      { file: "good.tpl", loaded: true, scenarios: [{ name: "Good", status: "passed" }] },
      { file: "none.tpl", loaded: false, scenarios: [] },
    ],
  });
});
