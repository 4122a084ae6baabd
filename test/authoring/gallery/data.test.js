import { expect, test } from "vitest";
import { dataOf } from "../../../src/authoring/gallery/data.ts";

const text = (name, keys) => ({ type: "TEXT", name, ...keys });
const when = (...pairs) => ({
  enablingConditions: pairs.map(([paramName, paramValue]) => ({ paramName, paramValue, type: "EQUALS" })),
});
const choices = (...values) => values.map((value) => ({ value }));

test.each([
  [text("a"), 12, "12"],
  [text("a"), "", undefined],
  [text("a"), null, undefined],
  [text("a", { canBeEmptyString: true }), "", ""],
  [text("a", { defaultValue: "x" }), undefined, undefined],
  [text("a", { textAsList: true }), "x\r\n{{data.y}}\n", ["x", "{{data.y}}"]],
  [text("a", { textAsList: true }), [1, "b"], ["1", "b"]],
  [text("a", { textAsList: true }), "{{data.list}}", "{{data.list}}"],
  [{ type: "CHECKBOX", name: "a" }, "false", false],
  [{ type: "CHECKBOX", name: "a" }, "true", true],
  [{ type: "SELECT", name: "a", selectItems: choices(true, 2) }, "2", 2],
  [{ type: "SELECT", name: "a", selectItems: choices("true") }, true, "true"],
  [{ type: "RADIO", name: "a", radioItems: choices("x") }, "{{data.x}}", "{{data.x}}"],
  [{ type: "SIMPLE_TABLE", name: "a", columns: [text("k"), text("v")] }, [{ k: 1 }], [{ k: "1", v: "" }]],
  [
    { type: "PARAM_TABLE", name: "a", columns: [text("k"), text("v", when(["k", "on"]))] },
    [
      { k: "on", v: 1 },
      { k: "", v: 1 },
    ],
    [{ k: "on", v: "1" }, {}],
  ],
])("the field %j turns %j into %j", (field, value, expected) => {
  expect(dataOf([field], { a: value })).toStrictEqual(expected === undefined ? {} : { a: expected });
});

test("groups and radio buttons are flattened, and a disabled field is absent", () => {
  const fields = [
    {
      type: "RADIO",
      name: "mode",
      radioItems: [
        { value: "a", subParams: [text("ofA")] },
        { value: "b", subParams: [text("ofB")] },
      ],
    },
    { type: "GROUP", name: "more", subParams: [text("either", when(["mode", "b"], ["mode", "a"]))] },
    { type: "GROUP", name: "off", subParams: [text("hidden")], ...when(["mode", "b"]) },
  ];
  const params = { mode: "a", ofA: "1", ofB: "2", either: "3", hidden: "4", noField: 5 };
  expect(dataOf(fields, params)).toStrictEqual({ mode: "a", ofA: "1", either: "3", noField: 5 });
});
