import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { parseTemplate } from "../../../src/authoring/gallery/read.ts";
import { readTests } from "../../../src/authoring/gallery/read-tests.ts";
import { lineOf, tpl } from "../../support/tpl.js";

const read = (content) => parseTemplate(content, "a.tpl");
const meaning = ({ sha256: _, ...rest }) => rest;
const grantsOf = (permissions) => read(tpl({ permissions })).permissions;
const SAMPLE = tpl({
  name: "Café",
  fields: [{ type: "TEXT", name: "id", help: "Two\nlines" }],
  permissions: { send_pixel: { urls: ["https://t.example/*"] } },
  scenarios: { fires: "runCode({});\nassertApi('gtmOnSuccess').wasCalled();" },
});

test("reads what a template is, with the hash of its bytes", () => {
  expect(read(SAMPLE)).toMatchObject({
    info: { name: "Café" },
    context: "web",
    kind: "tag",
    fields: [{ type: "TEXT", name: "id" }],
    permissions: { send_pixel: { urls: ["https://t.example/*"] } },
    sha256: createHash("sha256").update(SAMPLE).digest("hex"),
  });
  expect(read(tpl({ server: true, type: "MACRO" }))).toMatchObject({ context: "server", kind: "variable" });
});

test.each([
  ["a byte-order mark", `\ufeff${SAMPLE}`],
  ["CRLF", SAMPLE.replaceAll("\n", "\r\n")],
  ["CR", SAMPLE.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\ufeff${SAMPLE}`, "utf16le")],
  ["UTF-16 with the high byte first", Buffer.from(`\ufeff${SAMPLE}`, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(SAMPLE, "latin1")],
  ["spaces after a heading", SAMPLE.replace("___INFO___", "___INFO___ ")],
])("reads a file with %s alike", (_, content) => {
  expect(meaning(read(content))).toEqual(meaning(read(SAMPLE)));
});

test("takes sections in any order, passes unknown ones by, and needs no permissions, fields or tests", () => {
  const template = read(
    `___SANDBOXED_JS_FOR_WEB_TEMPLATE___\nreturn 1;\n___VENDOR_DETAILS___\n{[\n___INFO___\n{"type": "MACRO"}`,
  );
  expect(template).toMatchObject({
    kind: "variable",
    fields: [],
    permissions: {},
    code: { text: "return 1;", line: 2 },
  });
  expect(readTests(template)).toEqual({ scenarios: [] });
});

test("reads JSON with trailing commas, bare keys, comments and a line break in a text", () => {
  const lax = SAMPLE.replace('"name": "id"', "name: 'id' /* the account */").replace('Two\\nlines"', 'Two\nlines",');
  expect(read(lax).fields).toEqual(read(SAMPLE).fields);
});

test("gives both kinds of table their columns, and takes a translated text in its first language", () => {
  const column = { type: "TEXT", name: "key", displayName: { text: "Key", translations: [] } };
  const fields = [
    { type: "SIMPLE_TABLE", name: "a", simpleTableColumns: [{ ...column, isUnique: true }] },
    { type: "PARAM_TABLE", name: "b", paramTableColumns: [{ param: column, isUnique: true }] },
  ];
  const expected = { columns: [{ name: "key", displayName: "Key", isUnique: true }] };
  expect(read(tpl({ fields })).fields).toMatchObject([expected, expected]);
});

test.each([
  ['"name": "id",', '"name" "id",', 'there is "\\"" where a colon should be'],
  ['"name": "id",', '"name": id,', "where a value should be"],
  ['"publicId": "send_pixel"', '"publicId": "send_pixel";', "where a comma or } should be"],
  ["data.gtmOnSuccess();", "new Image();", 'has no "new"'],
  ["___TESTS___", "___WEB_PERMISSIONS___ ", "is there twice"],
  ['{\n    "type": "TEXT",', '{ "kind": "TEXT",', 'this field has no "type"'],
  ['{\n  "type": "TAG"', '{ "type": "TRIGGER"', '"type" must be "TAG" or "MACRO"'],
])("reports %j written as %j at its line", (sound, wrong, message) => {
  const text = SAMPLE.replace(sound, wrong);
  const content = `\ufeff${text.replaceAll("\n", "\r\n")}`;
  expect(() => read(content)).toThrow(RegExp(`^a.tpl:${lineOf(text, wrong)}\\b`));
  expect(() => read(content)).toThrow(message);
});

test.each(
  [
    ["", "it has no ___INFO___ section"],
    ["<!doctype html>", "it has no ___INFO___ section"],
    [SAMPLE.slice(0, SAMPLE.indexOf("___SANDBOXED")), "lacks the section ___SANDBOXED_JS_FOR_WEB_TEMPLATE___"],
    [SAMPLE.slice(0, SAMPLE.indexOf("Café")), "this text never ends"],
    [`___INFO___\n${"[".repeat(100_000)}`, "nested more than 64 levels"],
    [SAMPLE.padEnd(6 * 2 ** 20), "larger than 5 MB"],
  ].map(([text, message]) => [message, text]),
)("refuses a file with: %s", (message, text) => {
  expect(() => read(text)).toThrow(message);
});

test("gives each permission one plain form, whatever the age of the file", () => {
  expect(
    grantsOf({
      logging: {},
      read_title: {},
      send_http: { allowedUrls: "any" },
      read_data_layer: { keyPatterns: ["a.*"] },
      read_event_data: { eventDataAccess: "any", keyPatterns: ["a"] },
      get_cookies: { cookieAccess: "specific", cookieNames: ["_ga"] },
      access_globals: { keys: [{ key: "q", read: true, write: false, execute: true }] },
      access_consent: { consentTypes: [{ consentType: "ad_storage", read: false, write: true }] },
      get_url: {
        urlParts: "specific",
        host: true,
        path: false,
        query: true,
        queriesAllowed: "specific",
        queryKeys: ["id"],
      },
      get_referrer: { urlParts: "any" },
      read_request: {
        headersAllowed: true,
        headerAccess: "specific",
        headerWhitelist: [{ headerName: "Referer" }],
        pathAllowed: true,
      },
      set_cookies: { allowedCookies: [{ name: "a", domain: "*", path: "/", secure: "secure", session: "any" }] },
    }),
  ).toEqual({
    logging: { environments: "debug" },
    read_title: {},
    send_http: { urls: "any" },
    read_data_layer: { keys: ["a.*"] },
    read_event_data: { keys: "any" },
    get_cookies: { names: ["_ga"] },
    access_globals: { read: ["q"], write: [], execute: ["q"] },
    access_consent: { read: [], write: ["ad_storage"] },
    get_url: { parts: ["host", "query"], queryKeys: ["id"] },
    get_referrer: { parts: "any", queryKeys: "any" },
    read_request: { parts: ["path"], headers: ["referer"], queryKeys: [] },
    set_cookies: { cookies: [{ name: "a", domain: "*", path: "/", secure: "secure", session: "any" }] },
  });
});

test("reads scenarios whose quoted code goes on in the first column, and knows the line of each of their lines", () => {
  const tests = `scenarios:
- name: 1.10
  code: 'first();

second(''a: "b'');

'
- name: Escaped
  code: "third();\\nfourth(\\
    1);\\nfifth();"
- name: Block
  code: |-
    sixth({
      key: 'it\\'s'
    });
setup: ''`;
  const text = tpl({ tests });
  const { scenarios } = readTests(read(text));
  const [first, second, third, fifth, sixth] = ["first", "second", "third", "fifth", "sixth"].map((name) =>
    lineOf(text, name),
  );
  expect(scenarios).toMatchObject([
    { name: "1.10", code: { text: "first();\nsecond('a: \"b');\n", lines: [first, second, second + 2] } },
    { name: "Escaped", code: { text: "third();\nfourth(1);\nfifth();", lines: [third, third, fifth] } },
    { name: "Block", code: { text: "sixth({\n  key: 'it\\'s'\n});", line: sixth } },
  ]);
});

test("a fault in the scenarios is told at its line, and does not keep the template from loading", () => {
  const text = tpl({ tests: "scenarios:\n- name: a\n  code: [wrong]" });
  const template = read(text);
  expect(() => readTests(template)).toThrow(`a.tpl:${lineOf(text, "- name: a")}:3: error: a scenario must have`);
});
