import { expect, test } from "vitest";
import { decodeText } from "../../../src/authoring/read/text.ts";
import { encodeText } from "../../../src/studio/server/encoding.ts";
import { checkFiles, problemsOf, tag } from "../../support/checking.js";

const around = (text, hex) =>
  Buffer.concat(
    text.split("@").flatMap((part, index) => [...(index ? [Buffer.from(hex, "hex")] : []), Buffer.from(part)]),
  );

test.each([
  ["会員登録", "Shift JIS", "89ef88f5936f985e"],
  ["円", "Shift JIS", "897e"],
  ["セール", "Shift JIS", "835a815b838b"],
  ["购物车", "GBK", "b9baceefb3b5"],
  ["登录", "GBK", "b5c7c2bc"],
  ["是", "GBK", "cac7"],
  ["회원가입", "EUC-KR", "c8b8bff8b0a1c0d4"],
  ["예", "EUC-KR", "bfb9"],
  ["會員登入", "Big5", "b77cadfbb56ea44a"],
  ["購買", "Big5", "c1cab652"],
  ["購入", "EUC-JP", "b9d8c6fe"],
  ["Да", "Windows-1251", "c4e0"],
  ["Корзина", "Windows-1251", "caeef0e7e8ede0"],
  ["Ναι", "Windows-1253", "cde1e9"],
  ["כן", "Windows-1255", "ebef"],
  ["شراء", "Windows-1256", "d4d1c7c1"],
  ["Zamów usługę", "Windows-1250", "5a616df377207573b37567ea"],
  ["Děkujeme", "Windows-1250", "44ec6b756a656d65"],
  ["Košík", "Windows-1250", "4b6f9aed6b"],
  ["Főoldal", "Windows-1250", "46f56f6c64616c"],
  ["Coş", "Windows-1250", "436fba"],
  ["Alışveriş", "Windows-1254", "416cfdfe76657269fe"],
  ["Mağaza", "Windows-1254", "4d61f0617a61"],
  ["Krepšelis", "Windows-1257", "4b726570f0656c6973"],
  ["Café", "Mac Roman", "4361668e"],
  ["Köln", "Mac Roman", "4b9a6c6e"],
  ["España", "Mac Roman", "457370619661"],
  ["für", "Mac Roman", "669f72"],
])("%s in %s is named, and never read as something else in silence", async (text, name, hex) => {
  const { told } = await checkFiles({ "m.yaml": around("id: 1\nversion: @\ntags: []", hex) });
  expect(told).toEqual([expect.stringMatching(/^m.yaml:2:\d+ .*Save it as UTF-8/)]);
  expect(told[0]).toContain(`${text.split(" ").at(-1)}" in ${name}`);
});

test.each([
  ["m.csv", "id,name,trigger,template,params.url\na,@,click,pixel,/p"],
  ["m.json", '{ "id": "@", "tags": [] }'],
  ["m.ts", 'export default { id: "@", tags: [] }'],
])("another code page is noticed in %s", async (name, text) => {
  const { problems } = await checkFiles({ [name]: around(text, "89ef88f5936f985e") });
  expect(problems).toContainEqual(expect.objectContaining({ kind: "encoding", severity: "warning" }));
});

test.each([
  "Größe ändern, ÜBER UNS, „Jetzt kaufen“ – 5 € für 3 m²",
  "À bientôt, l’été à Noël : « cœur », où ça ? très déjà-vu, être, N° 5, après, Île",
  "¿Añadir más? ¡Sí! 1º, pingüino, acción",
  "Promoções, não, informação, às três, você",
  "Città, perché è così, più, però",
  "Köp nu på väg, smørrebrød, lisää, Ærø, België, ideeën",
  "Acme® Pro™ © 2027 • 20 °C… £5, 3×4, it’s “fine”, prixCafé",
])("Windows-1252 is read with no doubt: %s", (text) => {
  const problems = [];
  expect(decodeText(encodeText({ text, encoding: "windows-1252" }, "a"), "a", problems).text).toBe(text);
  expect(problems).toEqual([]);
});

test.each(["CafÃ©", "Caf\ufffd", "\x1b$B2q\x1b(B"])("%j in a UTF-8 file is told of", (text) => {
  const problems = [];
  decodeText(Buffer.from(text), "a", problems);
  expect(problems).toMatchObject([{ kind: "encoding" }]);
});

const sheet = async (column, cell) =>
  (await checkFiles({ "m.csv": `id,trigger,template,params.url,${column}\na,click,pixel,/p,"${cell}"` })).told.slice(1);

test.each(
  `#REF! #N/A #NAME? #DIV/0! #VALUE! #NUM! #NULL! #SPILL! #ERROR! #BEZUG! #NV #WERT! #ÜBERLAUF! #NOM? #VALEUR! #¡REF!
   #¿NOMBRE? #N/D #RIF! #VERW! #N/B #SAKNAS! #I/T #PUUTTUU! #ADR! #ССЫЛКА! #Н/Д #ДЕЛ/0! #YOK #BAŞV! #HIÁNYZIK #Δ/Υ
   #スピル! ######## Err:502`.split(/\s+/),
)("%s is refused in a CSV cell", async (text) => {
  expect(await sheet("dedupe", text)).toContainEqual(
    expect.stringMatching(/^m.csv:E2 error: .* is a spreadsheet's error/),
  );
});

test.each([
  ["notes", "#N/A", /warning: #N\/A is a spreadsheet's/],
  ["#REF!", "a", /E1 warning: #REF!/],
  ["params.url2", "https://t.example.com/#REF!/p", /warning: #REF!/],
  ["params.url2", "=CONCAT(A2;B2)", /warning: .* is a formula/],
  ["params.url2", "????", /warning: .* lost its letters/],
])("warns of %s with %s", async (column, cell, pattern) => {
  expect(await sheet(column, cell)).toContainEqual(expect.stringMatching(pattern));
});

test.each(["#cart", "#FFF", "#TOP"])("%s is no spreadsheet's error", async (cell) => {
  expect(await sheet("selector", cell)).toEqual([]);
});

test("a spreadsheet's error in another format is a warning", async () => {
  expect(await problemsOf({ tags: [tag({ params: { url: "#REF!" } })] })).toEqual([
    expect.stringMatching(/url warning: #REF!/),
  ]);
});
