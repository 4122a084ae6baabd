import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { readJson } from "../../../src/authoring/read/json.ts";
import { decodeText } from "../../../src/authoring/read/text.ts";
import { readYaml } from "../../../src/authoring/read/yaml.ts";
import { checkFiles, tag } from "../../support/checking.js";

describe("text", () => {
  const TEXT = "name: Café “€”";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["utf-8", true, Buffer.from(`\ufeff${TEXT}`)],
    ["utf-16le", true, utf16(`\ufeff${TEXT}`)],
    ["utf-16le", false, utf16(TEXT)],
    ["utf-16be", true, utf16(`\ufeff${TEXT}`).swap16()],
    ["windows-1252", false, Buffer.from("name: Caf\xe9 \x93\x80\x94", "latin1")],
  ])("reads %s (mark: %s)", (encoding, bom, bytes) => {
    expect(decodeText(bytes, "a")).toEqual({ text: TEXT, encoding, bom });
  });

  test.each([
    [Buffer.concat([Buffer.from("é é\n"), Buffer.of(0xe9)]), /a:2:1: .*another encoding/],
    [Buffer.from("name: \xd2\xe5\xec\xf3", "latin1"), /a:1:7: .*code page/],
    [Buffer.from("name: \x83Z\x83C", "latin1"), /a:1:7: .*code page/],
    [Buffer.from("ab\0\0\x01"), /not text/],
  ])("does not guess at %j", (bytes, pattern) => {
    expect(() => decodeText(bytes, "a")).toThrow(pattern);
  });
});

describe("YAML", () => {
  test("keeps the text of ids, and reads numbers as numbers", () => {
    const { value } = readYaml(
      "[007, NO, 123456789012345678, 12e45, 0x1F, 2027-03-04, 12, -1.50, .inf, { 01: a }]",
      "a",
    );
    expect(value).toEqual([
      "007",
      "NO",
      "123456789012345678",
      "12e45",
      "0x1F",
      "2027-03-04",
      12,
      -1.5,
      Infinity,
      { "01": "a" },
    ]);
  });

  test("follows aliases and merges, to their values and to their places", () => {
    const { value, locate } = readYaml("a: &a { x: 1, y: 2 }\rb: { <<: *a, y: 3 }\r\n---\n", "a");
    expect(value.b).toEqual({ x: 1, y: 3 });
    expect([locate(["b", "x"]), locate(["b", "y"])]).toMatchObject([
      { line: 1, column: 12 },
      { line: 2, column: 17 },
    ]);
  });

  test("takes __proto__ for a key like another", () => {
    for (const read of [readYaml, readJson])
      expect(Object.keys(read('{"__proto__": {"a": 1}}', "a").value)).toEqual(["__proto__"]);
  });

  test.each([
    ["a: {{data.x}}", /a:1:4: .*unquoted \{\{placeholder/],
    ["a: {{env.host}}/p", /a:1:\d+: .*unquoted \{\{placeholder/],
    ["a: { url: /p?{{data.x}} }", /a:1:\d+: .*unquoted \{\{placeholder/],
    ["selector: #buy", /start of a comment/],
    ["a:\n\tb: 1", /a:2:1: .*tab/],
    ['a: "\\d+"', /single quotes/],
    ["a: *.html", /alias.*quotes/],
    ["a: 1\na: 2", /a:2:1: .*written twice/],
    ["name: Sale: shoes", /second ": "/],
    ["a: 1\nb:\u00a02\nc: 3", /no-break space/],
    ["a: 1\n---\nb: 2", /second document/],
    ["a: &a [*a]", /inside itself/],
  ])("names the cause in %j", (text, pattern) => {
    expect(() => readYaml(text, "a")).toThrow(pattern);
  });

  test("reads a value as its key wants it", async () => {
    const { tags, told } = await checkFiles({
      "m.yaml": `id: 1
tags:
  - { id: 007, name: 1.10, paused: yes, priority: "2", firingAmount: infinity, run: IDLE, from: 25/12/2127, notes: ,
      triggers: { type: Page View }, template: PIXEL, params: { url: /p } }`,
    });
    expect(told).toEqual([]);
    expect(tags).toEqual([
      {
        id: "007",
        name: "1.10",
        paused: true,
        priority: 2,
        firingAmount: Infinity,
        run: "idle",
        from: "2127-12-25",
        triggers: [{ type: "pageView" }],
        template: "pixel",
        params: { url: "/p" },
      },
    ]);
  });
});

describe("JSON", () => {
  test("takes comments and trailing commas, and keeps a long id's digits", () => {
    expect(readJson('// a\n{ "a": [1.5, 123456789012345678,], /* b */ }', "a").value).toEqual({
      a: [1.5, "123456789012345678"],
    });
  });

  test.each([
    ['{\n  "a": 1\n  "b": 2 }', /a:3:3: .*comma/],
    ["{ a: 1 }", /a:1:3: .*double quotes/],
    ['{ "a": 007 }', /a:1:8: .*start with 0/],
    ['{ "a": "\\d" }', /backslash/],
    ['{ "a": 1, "a": 2 }', /twice/],
  ])("names the cause in %j", (text, pattern) => {
    expect(() => readJson(text, "a")).toThrow(pattern);
  });
});

describe("a module", () => {
  test("may be written for D-CAT", async () => {
    const { errors, told, loaded } = await checkFiles({
      "m.ts": `import type { ITags } from "@d-cat/tag-manager";
const tags: ITags[] = [{ id: 0, firingAmount: Infinity, urls: [{ url: ".*", reverse: false }], handler: () => {},
  triggers: [{ id: "1", type: "dataLayer", name: "a", value: /b/, reverse: false }] }];
export default { id: Math.random(), date: new Date(), version: "1", dataLayer: { events: [], listenKey: "a", version: "1", hooks: "" }, tags };`,
    });
    expect([errors, told]).toEqual([[], [expect.stringContaining("looks random")]]);
    expect(loaded.inline.get(loaded.manifest.tags[0].handler).place).toEqual(["tags", "0", "handler"]);
  });

  test.each([
    ["m.TS", "utf16le"],
    ["m.js", "latin1"],
  ])("may be saved as %s in %s", async (name, encoding) => {
    const { loaded } = await checkFiles({ [name]: Buffer.from(`export default { id: "Café", tags: [] }`, encoding) });
    expect(loaded.manifest.id).toBe("Café");
  });

  test("has its problems at the line that wrote the value, in whichever file", async () => {
    const { told } = await checkFiles({
      "m.ts": `import { more } from "./more.js";\nexport default { id: 1, tags: [...more] };`,
      "more.ts": `export const more = [\n  { id: 1, triggers: [{ type: "clik" }], handler() {} },\n];`,
    });
    expect(told).toEqual([expect.stringMatching(/^more.ts:2:31 error: .*"click"/)]);
  });

  test.each([
    ["export default {\n  tags: [,,}", /^m.js:2:12 error/],
    ["\nexport default { tags: window.tags }", /^m.js:2:\d+ error: .*runs in Node/],
    ["export const manifest = {}", /no default export/],
    ["const a = { tags: [] }; a.tags.push(a); export default a", /cannot hold itself/],
  ])("that fails is told without a stack: %j", async (code, pattern) => {
    expect((await checkFiles({ "m.js": code })).told).toEqual([expect.stringMatching(pattern)]);
  });
});

test("a problem far down a large YAML manifest has its line", async () => {
  const tags = Array.from({ length: 600 }, (_, id) => tag({ id, ...(id === 599 && { per: "day" }) }));
  const text = stringify({ id: 1, tags });
  const { problems } = await checkFiles({ "m.yaml": text });
  expect(problems).toMatchObject([{ line: text.trim().split("\n").length, column: 10 }]);
});
