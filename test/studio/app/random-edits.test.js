import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { forSeeds } from "../../support/random.js";
import { open, soon } from "../../support/studio-page.js";

vi.setConfig({ testTimeout: 300_000 });

const NAMES = [
  ...["404", "0", "7", "007", "1.0", "-1", "true", "null", "~", "<<", "__proto__", "constructor", "toString"],
  ...["home", "a b", "a.b", "a", "# no comment", "key: value", "- x", "'", '"', "\\", "[x], y", "$&", "é 页 🙂"],
  "a long name ".repeat(20).trim(),
];

const MAIN = `# The shop
id: shop   # stays
include: [more.yaml]
variables:
  # Kinds of page
  kind:
    type: lookup
    input: "{{query.k}}"   # from the address
    table:
      home: Home
      500: Broken
      "404": Missing
  a.b: other
triggers:
  Buy: { type: event, name: buy }   # any purchase
`;
const MORE = `# More
tags:
  - id: first
    triggers: [{ use: Buy, where: [{ variable: var.kind, exists: true }] }]
    template: pixel
    params: { url: "/p?k={{var.kind}}&o={{ var.a.b }}" }   # the hit
  - id: second   # waits
    after: [first]
    triggers:
      - use: Buy
    template: push
    params:
      data: { 2: two, 1: one }
`;

/** A map is a list of its entries, so that their order counts too. */
const entriesOf = (value) => {
  if (value instanceof Map) return [...value].map(([key, item]) => [String(key), entriesOf(item)]);
  return Array.isArray(value) ? value.map(entriesOf) : value;
};
const contentsOf = (text) => entriesOf(parse(text, { mapAsMap: true, merge: false }));
const pairs = (object) => Object.entries(object);

/** Both files as they should be, made with no code of the studio's. */
function expected({ variable, trigger, tag, rows }) {
  const lookup = pairs({ type: "lookup", input: "{{query.k}}", table: rows });
  const first = {
    id: tag,
    triggers: [pairs({ use: trigger, where: [pairs({ variable: `var.${variable}`, exists: true })] })],
    template: "pixel",
    params: pairs({ url: `/p?k={{var.${variable}}}&o={{ var.a.b }}` }),
  };
  const data = [
    ["2", "two"],
    ["1", "one"],
  ];
  const second = {
    id: "second",
    after: [tag],
    triggers: [pairs({ use: trigger })],
    template: "push",
    params: pairs({ data }),
  };
  const variables = [
    [variable, lookup],
    ["a.b", "other"],
  ];
  const triggers = [[trigger, pairs({ type: "event", name: "buy" })]];
  return [
    pairs({ id: "shop", include: ["more.yaml"], variables, triggers }),
    pairs({ tags: [pairs(first), pairs(second)] }),
  ];
}

test("an edit changes only what was edited, whatever the names, and rows keep their order", async () => {
  const { page, form, click, field, name, go, read } = await open(
    { "tags.yaml": MAIN, "more.yaml": MORE },
    { withPreview: false },
  );
  const rows = [
    ["home", "Home"],
    ["500", "Broken"],
    ["404", "Missing"],
  ];
  let model = { variable: "kind", trigger: "Buy", tag: "first", rows };
  const shownRows = () =>
    form
      .locator(".is-table input")
      .evaluateAll((inputs) => inputs.flatMap(({ value }, at) => (at % 2 ? [[inputs[at - 1].value, value]] : [])));
  let count = 0;

  /** The name field has the focus. The name is typed over one that is taken, and the value follows after Tab. */
  async function typeRow(index, key, other) {
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(other);
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(key);
    await page.keyboard.press("Tab");
    const value = `value ${++count}`;
    await page.keyboard.insertText(value);
    const isTaken = model.rows.some(([each]) => each === key);
    model.rows[index] = [isTaken ? model.rows[index][0] : key, value];
  }
  const anyRow = (random) => random.int(0, model.rows.length - 1);
  const renaming = (key, screen, label, taken) => async (random) => {
    const next = random.pick(NAMES);
    await go(screen);
    await name(label, next);
    if (next !== taken) model[key] = next;
    await go("Variables");
  };
  const edits = {
    async add(random) {
      const other = model.rows[0][0];
      await click("Add a row to Table");
      model.rows.push([(await shownRows()).at(-1)[0], ""]);
      await typeRow(model.rows.length - 1, random.pick(NAMES), other);
    },
    async rename(random) {
      const index = anyRow(random);
      await field(`Name ${index + 1} in Table`).focus();
      await typeRow(index, random.pick(NAMES), model.rows[anyRow(random)][0]);
    },
    async remove(random) {
      if (model.rows.length > 1) await click(`Remove ${model.rows.splice(anyRow(random), 1)[0][0]}`);
    },
    async removeAndUndo(random) {
      const before = structuredClone(model);
      await edits.remove(random);
      if (model.rows.length < before.rows.length) await page.keyboard.press("ControlOrMeta+z");
      model = before;
    },
    variable: renaming("variable", "Variables", "Variable name", "a.b"),
    trigger: renaming("trigger", "Triggers", "Trigger name"),
    tag: renaming("tag", "Tags", "ID"),
  };

  await go("Variables");
  await forSeeds(4, async (random) => {
    for (let step = 0; step < 8; step++) {
      await edits[random.pick([...Object.keys(edits), "add", "rename", "rename"])](random);
      await soon(shownRows).toEqual(model.rows);
    }
    await page.keyboard.press("ControlOrMeta+s");
    await page.getByRole("button", { name: "Saved", exact: true }).waitFor();
    const texts = [read("tags.yaml"), read("more.yaml")];
    expect(texts.map(contentsOf)).toEqual(expected(model));
    expect(texts.join("").match(/ *# [A-Zsfatw][\w ]+$/gm)).toEqual((MAIN + MORE).match(/ *# .*/g));
    if (random.chance()) return;
    await page.reload();
    await go("Variables");
    await soon(shownRows).toEqual(model.rows);
  });
  expect(page.uncaught).toEqual([]);
});
