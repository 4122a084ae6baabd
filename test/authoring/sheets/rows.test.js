import { expect, test } from "vitest";
import { checkFiles } from "../../support/checking.js";
import { workbook } from "../../support/workbook.js";

const MAIN = { "m.yaml": "id: 1\nconsent: { sources: [api] }\ninclude: tags.*", "h.js": "" };
const csv = (text) => checkFiles({ ...MAIN, "tags.csv": text });
const xlsx = (sheets) => checkFiles({ ...MAIN, "tags.xlsx": workbook(sheets) });
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test("a row with an empty or repeated id adds to the tag above", async () => {
  const { tags, told } = await csv(`id,path,trigger,trigger name,value,reverse,consent,template,params.url
007,/shop/*,event,buy,,FALSE,"a, b",pixel,/p
,,datalayer,country,NO,yes,,,
007,/shop/cart,,,,TRUE,c,pixel,
,,,,,FALSE,,,`);
  expect(told).toEqual([]);
  expect(tags).toEqual([
    {
      id: "007",
      urls: [{ path: "/shop/*" }, { path: "/shop/cart", reverse: true }],
      triggers: [
        { type: "event", name: "buy" },
        { type: "datalayer", name: "country", value: "NO", reverse: true },
      ],
      consent: ["a", "b", "c"],
      template: "pixel",
      params: { url: "/p" },
    },
  ]);
});

test("has columns for filters, exceptions, nested triggers and nested params", async () => {
  const { tags, told } =
    await csv(`id;not path;trigger;trigger name;where;gt;in;except;depth;triggers;handler;params.a.b;params.c;# Owner
a;/x;event;buy;{{event.data.value}};5;;;;;./h.js;123456789012345678;"{""d"": [1]}";me
;;;;data.land;;nl, 007;;;;;;;
;;persisted;staff;;;;yes;;;;;;
;;scroll;;;;;;25, 50;;;;;
;;anyOf;;;;;;;[{ type: click }];;;;`);
  expect(told).toEqual([]);
  expect(tags[0]).toEqual({
    id: "a",
    urls: [{ path: "/x", reverse: true }],
    triggers: [
      {
        type: "event",
        name: "buy",
        where: [
          { variable: "{{event.data.value}}", gt: 5 },
          { variable: "data.land", in: ["nl", "007"] },
        ],
      },
      { type: "scroll", depth: [25, 50] },
      { type: "anyOf", triggers: [{ type: "click" }] },
    ],
    except: [{ type: "persisted", name: "staff" }],
    handler: "./h.js",
    params: { a: { b: "123456789012345678" }, c: { d: [1] } },
  });
});

test("tells each problem at its cell, and a missing value at its empty one", async () => {
  const { told, problems } = await csv(`Tags

id,name,trigger,trigger name,from,template,params.url,Konsent purposes,Owner
1.23E+14,"two
lines",event,,03/04/2027,pixel,/p
b,,pageView,,,pixel,
,,clik,,,script,,,,stray
c,,pageView,,,pixel,/p
b,,pageView,,,pixel,/p`);
  expect(told).toEqual(
    matching(
      /^tags.csv:H3 error: .*mean "consent"/,
      /^tags.csv:I3 warning: .*left out/,
      /^tags.csv:A4 error: .*spreadsheet has rounded/,
      /^tags.csv:D4 error: "name" is missing/,
      /^tags.csv:E4 error: .*ambiguous/,
      /^tags.csv:G5 error: "url" is missing/,
      /^tags.csv:C6 error: .*mean "click"/,
      /^tags.csv:F6 error: .*already has "pixel"/,
      /^tags.csv:J6 error: .*no header/,
      /^tags.csv:A8 error: duplicate id "b".*cell A5/,
    ),
  );
  expect(problems[4]).toMatchObject({ line: 5, column: 15 });
});

test.each([
  ["a,b\n1,2", /found no header/],
  ['id,name\na,"b\nc,d', /^tags.csv:2:1 error: a quote/],
  ["id,trigger,ID", /two columns/],
  ["id,path,trigger,reverse,handler\na,/x,pageView,yes,h.js", /D2 warning: "reverse" applies to this row's trigger/],
])("names the cause in %j", async (text, pattern) => {
  expect((await csv(text)).told).toEqual(matching(pattern));
});

test("reads a workbook's cells as they are shown, from each visible sheet with a header", async () => {
  const header = ["id", "trigger", "from", "paused", "handler", "params.share"];
  const rich = { type: "inlineStr", xml: "<is><r><t>cl</t></r><r><t>ick</t></r></is>" };
  const { tags, told } = await xlsx({
    Notes: [["Ask before you edit"]],
    Shop: [
      header,
      [
        { number: 7, format: "000" },
        rich,
        { number: 46450.375, format: "dd/mm/yyyy" },
        true,
        "h.js",
        { number: 0.07, format: "0%" },
      ],
    ],
    Blog: { rows: [header, [123456789012345, "click", "", "", "h.js"], ["c", "submit"]], merged: ["E2:E3"] },
    Old: { rows: [header, ["d"]], hidden: true },
  });
  expect(told).toEqual(matching(/^tags.xlsx:Old:A1 warning: .*hidden/));
  expect(tags).toEqual([
    {
      id: "007",
      triggers: [{ type: "click" }],
      from: "2027-03-04T09:00",
      paused: true,
      handler: "h.js",
      params: { share: "7%" },
    },
    { id: "123456789012345", triggers: [{ type: "click" }], handler: "h.js" },
    { id: "c", triggers: [{ type: "submit" }], handler: "h.js" },
  ]);
});

test("refuses a workbook's rounded ids, errors and unsolved formulas, by sheet and cell", async () => {
  const cells = [
    { number: "1.2345678901234568E+17" },
    1.23e14,
    { type: "e", xml: "<v>#REF!</v>" },
    { type: "n", xml: "<f>A1</f>" },
  ];
  const { told } = await xlsx({
    Tags: [["id", "trigger", "handler", "params.a"], ...cells.map((cell, id) => [id, "click", "h.js", cell])],
  });
  expect(told).toEqual(
    matching(/Tags:D2 .*rounded/, /Tags:D3 .*rounded/, /Tags:D4 .*#REF!/, /Tags:D5 .*no saved result/),
  );
});

test("tells a damaged workbook from one with a password", async () => {
  const cut = workbook({ Tags: [["id", "name"]] }).subarray(0, 300);
  expect((await checkFiles({ "a.xlsx": cut })).told).toEqual(matching(/damaged/));
  expect((await checkFiles({ "a.xlsx": Buffer.from("d0cf11e0", "hex") })).told).toEqual(matching(/password/));
});
