import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { countTags } from "../../../src/authoring/read/outline.ts";
import { readYaml } from "../../../src/authoring/read/yaml.ts";
import { checkFiles } from "../../support/checking.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const variables = (count, value, last = "x") =>
  `tags: []\nvariables:\n  v${count}: ${last}\n${lines(count, (n) => `  v${n}: "${value(`{{var.v${n + 1}}}`)}"`)}`;

/** An archive whose header claims that its one file is small. */
function understatedArchive() {
  const bytes = Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(51 * 2 ** 20) }, { level: 1 }));
  bytes.writeUInt32LE(10, 22);
  return bytes;
}

test.each([
  ["a large file", "m.yaml", () => " ".repeat(10 * 2 ** 20 + 1), /larger than 10 MB/],
  ["tags in YAML", "m.yaml", () => `tags:\n${lines(20_001, (n) => `  - id: ${n}`)}`, /more than 20,000 tags/],
  ["tags in JSON", "m.json", () => ({ tags: Array(20_001).fill({}) }), /more than 20,000 tags/],
  ["tags in a sheet", "m.csv", () => `id,name\n${lines(20_001, String)}`, /more than 20,000 tags/],
  ["rows", "m.csv", () => `id,name\n${",a\n".repeat(200_000)}`, /more than 200,000 rows/],
  ["columns", "m.csv", () => `id,name\n${"a,".repeat(1001)}`, /more than 1,000 columns/],
  ["nesting in YAML", "m.yaml", () => `tags: ${"[".repeat(1e6)}`, /nested more than 64/],
  ["nesting by indentation", "m.yaml", () => `${"- ".repeat(1e5)}a`, /nested more than 64/],
  ["nesting in JSON", "m.json", () => "[".repeat(1e6), /nested more than 64/],
  [
    "aliases",
    "m.yaml",
    () => `a0: &a0 ${"x".repeat(99)}\n${lines(12, (n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`)}`,
    /aliases add more than 10 MB/,
  ],
  [
    "lists that double",
    "m.json",
    () => ({
      tags: [],
      variables: Object.fromEntries(
        Array.from({ length: 30 }, (_, n) => [
          `v${n}`,
          { type: "constant", value: n ? Array(2).fill(`{{var.v${n - 1}}}`) : "x" },
        ]),
      ),
    }),
    /grows to more than 10 MB/,
  ],
  ["a chain of variables", "m.yaml", () => variables(200, (next) => next), /chain of more than 64/],
  [
    "constants that double",
    "m.yaml",
    () => variables(22, (next) => next + next, "x".repeat(10_000)),
    /grows to more than 10 MB/,
  ],
  [
    "a constant that one text repeats",
    "m.json",
    () => ({ variables: { a: "x".repeat(1e6) }, tags: [{ id: 1, triggers: [], dedupe: "{{var.a}}".repeat(11) }] }),
    /more than 10 MB to this text/,
  ],
  ["a workbook's unpacked size", "m.xlsx", understatedArchive, /unpacks to more than 50 MB/],
])("refuses %s past the limit", async (_, name, content, pattern) => {
  expect((await checkFiles({ [name]: content() })).errors[0]).toMatch(pattern);
});

test.each([
  "- a\n- b:\n  - c\n-\n  d: |\n    - e\n",
  "# note\n---\n  - a\n\n  # - b\n  - c\n",
  'id: 1\r\n"tags": &all # note\r\n- a: [1, 2]\r\n- b\r\nprivate:\r\n- c\r\n',
  "  private:\n    - a\n  tags:\n    - b\n    - c\n  include:\n    - d\n",
  `tags: [{ a: "],[" }, it's, 'b'', c', [1, 2], # d, e\n  f,\n]\nprivate: [1, 2]`,
  '{\n  "private": [1, 2, 3],\n  "variables": { "tags": [1, 2, 3] },\n  "tags": [{ "a": "\\"," }, {}]\n}',
  "[{}, {}, {}]",
  "variables:\n  a: |\n    tags:\n    - b\ntags: []",
])("counts the tags of %j without parsing it", (text) => {
  const { value } = readYaml(text, "");
  expect(countTags(text)).toBe((value.tags ?? value).length);
});

test("counts the tags of all includes before it parses any", async () => {
  const broken = `${lines(7000, (n) => `- id: ${n}`)}\n- "`;
  const files = {
    "m.yaml": "include:\n- a.yaml\n- more/*\n",
    "a.yaml": broken,
    "more/b.yaml": broken,
    "more/c.yml": broken,
  };
  expect((await checkFiles(files)).errors).toEqual([expect.stringMatching(/more than 20,000 tags/)]);
});

test("does not take the lines inside a quoted cell for tags", async () => {
  const text = `id,notes,trigger,template,params.url\na,"${lines(20_002, (n) => `${n},""x""`)}",click,pixel,/p`;
  expect((await checkFiles({ "m.csv": text })).errors).toEqual([]);
});

test("does not count the empty rows at the end of a sheet", async () => {
  const text = `id,trigger,template,params.url\na,click,pixel,/p${"\n,,,".repeat(1e6)}`;
  expect((await checkFiles({ "m.csv": text })).errors).toEqual([]);
});

test("lets many tags share one alias", async () => {
  const tags = lines(300, (n) => `  - { <<: *base, id: ${n} }`);
  const text = `id: 1\ntags:\n  - &base { id: a, triggers: [{ type: pageView }], template: pixel, params: { url: /p } }\n${tags}`;
  expect((await checkFiles({ "m.yaml": text })).told).toEqual([]);
});
