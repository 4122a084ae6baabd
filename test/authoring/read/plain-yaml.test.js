import { expect, test } from "vitest";
import { stringify } from "yaml";
import { readPlainYaml } from "../../../src/authoring/read/plain-yaml.ts";
import { readYaml } from "../../../src/authoring/read/yaml.ts";
import { checkFiles, tag } from "../../support/checking.js";
import { forSeeds } from "../../support/random.js";

const WORDS = [
  "a",
  "b c",
  "/p/:x",
  "https://x/?a=b#c",
  "{{data.a}}",
  "./h.js",
  "007",
  "é",
  `{${"x".repeat(90)}`,
  '{"\\',
  1,
  2.5,
  true,
  [],
  {},
];
const SLIPS = [
  ..." \n\t:#-,[]{}\"'&*!|>?.0\\",
  ": ",
  "- ",
  " #",
  "\n  ",
  "\r\n",
  "null",
  "True",
  "---\n",
  "...\n",
  "a: 1\n",
];

test("reads YAML as the library does, or not at all", async () => {
  let read = 0;
  await forSeeds(1500, (random) => {
    const keys = (depth) => Object.fromEntries(random.list(1, 3, () => [random.pick([..."abc1"]), value(depth - 1)]));
    const value = (depth) =>
      depth < 1 || random.chance(0.3)
        ? random.pick(WORDS)
        : random.chance()
          ? keys(depth)
          : random.list(1, 3, () => value(depth - 1));
    const options = {
      indentSeq: random.chance(),
      indent: random.pick([2, 4]),
      aliasDuplicateObjects: false,
      lineWidth: random.pick([0, 80]),
    };
    let text = `${stringify(keys(3), options)}z: ${stringify(value(2), { ...options, lineWidth: 0, collectionStyle: "flow" })}`;
    for (let slips = random.int(0, 2); slips > 0; slips--) {
      const at = random.int(0, text.length);
      text = text.slice(0, at) + (random.chance(0.8) ? random.pick(SLIPS) : "") + text.slice(at + random.int(0, 2));
    }
    const plain = readPlainYaml(text);
    if (plain === undefined) return;
    read++;
    const problems = [];
    expect([text, readYaml(text, "a", problems).value, problems]).toEqual([text, plain, []]);
  });
  // Giving up on every text would pass the comparison.
  expect(read).toBeGreaterThan(100);
});

test("a large manifest's problems still have their lines", async () => {
  const tags = Array.from({ length: 600 }, (_, id) => tag({ id, ...(id === 599 && { per: "day" }) }));
  const text = stringify({ id: 1, tags });
  const { problems } = await checkFiles({ "m.yaml": text });
  expect(problems).toMatchObject([{ line: text.trim().split("\n").length, column: 10 }]);
});
