import { describe, expect, test } from "vitest";
import { forSeeds } from "../support/random.js";
import { on, stage, state, tag } from "../support/stage.js";

/** For each actual value, whether it matches. A condition, a variable and a filter must agree, and `reverse` negate. */
function matches(match, actuals) {
  const ways = (keys) => [
    [on("e"), state("x", keys)],
    [on("e"), { type: "variable", name: "{{data.x}}", ...keys }],
    on("e", { where: [{ variable: "{{event.data.x}}", ...keys }] }),
  ];
  const tags = [...ways(match), ...ways({ ...match, reverse: true })].map((triggers, id) => tag(id, triggers));
  const { push, manager, fired, faults } = stage(tags);
  const results = actuals.map((x) => {
    // A round that waits from the last value completes with this push, and only once.
    push({ event: "e", x, _clear: true });
    const ids = fired().join("");
    expect(["012", "345"], `${String(JSON.stringify(x))} fired ${ids}`).toContain(ids);
    return ids === "012";
  });
  manager.dispose();
  expect(faults).toEqual([]);
  return results;
}

const check = (match, matching, others) =>
  expect(matches(match, [...matching, ...others, undefined, null])).toEqual([
    ...matching.map(() => true),
    ...others.map(() => false),
    false,
    false,
  ]);

describe("value", () => {
  test.each([
    ["gold", ["gold"], ["golden", "rose gold", "Gold", "gold\n", ""]],
    ["gold|silver", ["gold", "silver", "gold|silver"], ["golden", "quicksilver"]],
    ["^\\d+$", [12, "0"], ["12a", ""]],
    [".*", [0, false, "", "two\nlines", {}, []], []],
    ["C++", ["C++"], ["C", "CC"]],
    ["(sale", ["(sale"], ["sale"]],
    ["a)|(b", ["a)|(b"], ["a", "b"]],
    ["$5 (net)", ["$5 (net)"], ["5 net"]],
    ["", [""], [0, false, " "]],
    ["null", ["null"], []],
    ["undefined", ["undefined"], []],
    [1, [1, "1"], [true, "1.0", 11]],
    [1.5, [1.5, "1.5"], [125]],
    [0, [0, "0"], [false, ""]],
    [true, [true, "true"], [1, "yes"]],
    [false, [false, "false"], [0, ""]],
    [/old/, ["golden"], ["OLD"]],
    [/old/gi, ["gold", "gold", "OLD"], ["new"]],
    [/./, [0], [""]],
    [{ a: 1, b: [2] }, [{ b: [2], a: 1 }], [{ a: 1 }, { a: 1, b: [2], c: 3 }, { a: 1, b: [2, 3] }, "[object Object]"]],
    [[1, 2], [[1, 2]], [[2, 1], [1], { 0: 1, 1: 2 }, "1,2"]],
    [undefined, [0, false, "", {}], []],
  ])("%o matches %j, and neither %j nor a missing value", (value, matching, others) =>
    check({ value }, matching, others),
  );
});

describe("operators", () => {
  test.each([
    [{ equals: "a.c" }, ["a.c"], ["abc", "A.C", "a.cd"]],
    [{ equals: 0 }, [0, "0"], ["", false]],
    [{ equals: false }, [false], [0]],
    [{ equals: { a: [1] } }, [{ a: [1] }], [{ a: [] }]],
    [{ contains: "(a+" }, ["x(a+y", "\n(a+"], ["aa"]],
    [{ contains: 0 }, [105], [15]],
    [{ contains: "" }, ["", "a"], []],
    [{ startsWith: "/p." }, ["/p.a"], ["/pa", "x\n/p."]],
    [{ endsWith: ".pdf" }, ["a.pdf"], ["apdf", "a.pdf\nx", "a.PDF"]],
    [{ matches: "\\d{2}" }, ["a12b", 123], ["1a2"]],
    [{ matches: /^a/g }, ["ab", "ab"], ["ba"]],
    [{ in: ["a.c", 1, false] }, ["a.c", "1", false], ["abc", "a", 0]],
    [{ in: [] }, [], ["", "a"]],
    [{ gt: 9 }, [10, "10", 9.5], [9, "abc", "", true]],
    [{ gte: "0" }, [0, "0", 1], [-1, "", " ", false, []]],
    [{ lt: 10 }, [9, "9", -1], [10, "", false, Number.NaN]],
    [{ lte: 0 }, [0, -1], [0.1]],
    [{ exists: true }, [0, false, ""], []],
    [{ gte: 10, lt: 20 }, [10, 19], [9, 20]],
    [{ selector: "a" }, [], ["a", {}]],
  ])("%o matches %j, and neither %j nor a missing value", check);

  test("exists: false matches a missing value alone", () => {
    expect(matches({ exists: false }, [undefined, null, 0, "", false])).toEqual([true, true, false, false, false]);
  });

  test.each([
    { value: "écru" },
    { value: "é.ru" },
    { equals: "écru" },
    { contains: "cr" },
    { startsWith: "é" },
    { endsWith: "ru" },
    { matches: "^éc" },
    { in: ["x", "écru"] },
  ])("%j ignores case only when told to", (match) => {
    expect(matches(match, ["ÉCRU"])).toEqual([false]);
    expect(matches({ ...match, ignoreCase: true }, ["ÉCRU", "other"])).toEqual([true, false]);
  });
});

test("random text matches as plain string methods say", async () => {
  const whole = (source, flags) => {
    try {
      return RegExp(source) && RegExp(`^(?:${source})$`, `s${flags}`);
    } catch {}
  };
  const NAIVE = {
    equals: (actual, operand) => actual === operand,
    contains: (actual, operand) => actual.includes(operand),
    startsWith: (actual, operand) => actual.startsWith(operand),
    endsWith: (actual, operand) => actual.endsWith(operand),
  };
  await forSeeds(150, (random) => {
    const text = (most) => random.list(0, most, () => random.pick([..."aaAb1.*+?|()[]^$\\-/ \n"])).join("");
    const [operand, ignoreCase] = [text(4), random.chance(0.3)];
    const actuals = [operand, operand.toUpperCase(), text(1) + operand, operand + text(1), text(2), text(4), "a", "aa"];
    const fold = (each) => (ignoreCase ? each.toLowerCase() : each);
    const [name, naive] = random.pick(Object.entries(NAIVE));

    expect(matches({ [name]: operand, ignoreCase }, actuals), `${name} ${operand}`).toEqual(
      actuals.map((actual) => naive(fold(actual), fold(operand))),
    );
    expect(matches({ value: operand, ignoreCase }, actuals), `value ${operand}`).toEqual(
      actuals.map((actual) => fold(actual) === fold(operand) || !!whole(operand, ignoreCase ? "i" : "")?.test(actual)),
    );
  });
});
