import { expect, test } from "vitest";
import { valueOfYaml } from "../../../src/studio/yaml/edit.ts";
import { editTogether } from "../../../src/studio/yaml/moves.ts";

function edit(texts, change) {
  const values = () => texts.map((text) => valueOfYaml(text, "tags.yaml"));
  const [before, after] = [values(), values()];
  change(...after);
  return editTogether(texts.map((text, at) => ({ file: "tags.yaml", text, before: before[at], after: after[at] })));
}

test("a tag or a variable that goes to another file takes its comments and its layout along", () => {
  const from = `# The shop
variables:
  # In cents
  price: { type: data, path: price }
  other: 1
tags:
  - id: stays

  # Ask Legal first.
  - id: goes   # since May
    params:
      html: |
        <p>
          Hi
`;
  const texts = edit([from, "variables:\r\n    a: 1\r\ntags:\r\n- id: there\r\n"], (main, ads) => {
    ads.tags.push({ ...main.tags.pop(), folder: "Ads" });
    ads.variables.price = main.variables.price;
    delete main.variables.price;
  });
  expect(texts[0]).toBe("# The shop\nvariables:\n  other: 1\ntags:\n  - id: stays\n");
  expect(texts[1].split("\r\n")).toEqual([
    ...["variables:", "    a: 1", "    # In cents", "    price: { type: data, path: price }", "tags:", "- id: there"],
    ...[
      "# Ask Legal first.",
      "- id: goes   # since May",
      "  params:",
      "    html: |",
      "      <p>",
      "        Hi",
      "  folder: Ads",
      "",
    ],
  ]);
});

test("an alias is written out in a file that lacks its anchor", () => {
  const from = "tags:\n  - { id: a, consent: &ads [ad_storage] }\n  - { id: b, consent: *ads } # the same\n";
  const [, to] = edit([from, "- id: c\n"], (main, list) => list.push(main.tags.pop()));
  expect(valueOfYaml(to, "tags.yaml")).toEqual([{ id: "c" }, { id: "b", consent: ["ad_storage"] }]);
});

test("rows that swap their names, or get a new first one, are written in the order given", () => {
  const text = "table:\n  a: 1\n  b: 2\n";
  const withTable = (table) => edit([text], (value) => Object.assign(value, { table }));
  expect([withTable({ b: 1, a: 2 }), withTable({ x: 1, a: 2 })]).toEqual([
    ["table:\n  b: 1\n  a: 2\n"],
    ["table:\n  x: 1\n  a: 2\n"],
  ]);
});
