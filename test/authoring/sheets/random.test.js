import { expect, test } from "vitest";
import { checkManifest } from "../../../src/authoring/index.ts";
import { project } from "../../support/project.js";
import { forSeeds } from "../../support/random.js";
import { workbook } from "../../support/workbook.js";

const HEADERS = [
  "id",
  "name",
  "path",
  "trigger",
  "trigger name",
  "value",
  "reverse",
  "priority",
  "firingAmount",
  "consent",
  "handler",
  "params.text",
];
const PIECES = [..."ab ,;\t\"'|#=-é€“\n", "id", "[x]", "007", "{x", "<b>&amp;"];
const WINDOWS_1252 = { "€": "\x80", "“": "\x93" };

const shuffled = (random, items) =>
  items
    .map((item) => [random.int(0, 1e6), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

function randomTag(random, index) {
  const text = () => `${random.pick(["x", '"', "#", "é"])}${random.list(0, 3, () => random.pick(PIECES)).join("")}z`;
  const exact = () => random.pick([text(), "007", "NO", "yes", "1.10", "123456789012345678", 0, 12.5, true]);
  const maybe = (keys) => (random.chance() ? keys : {});
  return {
    id: random.pick([`tag ${index}`, `#${index}`, `00${index}`, index, `12345678901234567${index}`]),
    ...maybe({ name: text() }),
    ...maybe({ urls: random.list(1, 3, (n) => ({ path: `/p${n}/*` })) }),
    triggers: random.list(1, 3, (n) =>
      random.chance()
        ? { type: "event", name: `e${n}` }
        : { type: "datalayer", name: `s${n}`, value: exact(), ...maybe({ reverse: true }) },
    ),
    ...maybe({ priority: random.int(1, 99) }),
    ...maybe({ firingAmount: random.pick([1, 20, Infinity]) }),
    ...maybe({ consent: random.list(1, 3, (n) => `purpose_${n}`) }),
    handler: "./h.js",
    ...maybe({ params: { text: exact() } }),
  };
}

/** A tag's rows. Its own cells stand on the first, and some again on later ones. */
function rowsOf(random, { id, name, urls = [], triggers, priority, firingAmount, consent, handler, params }) {
  const own = {
    id,
    name,
    priority,
    firingAmount,
    handler,
    consent: consent?.join(random.pick([",", "; ", "\n"])),
    "params.text": params?.text,
  };
  return Array.from({ length: Math.max(urls.length, triggers.length) }, (_, index) => {
    const { type, name: subject, value, reverse } = triggers[index] ?? {};
    return {
      ...Object.fromEntries(Object.entries(own).filter(() => index === 0 || random.chance(0.3))),
      path: urls[index]?.path,
      trigger: random.chance() ? type : type?.toUpperCase(),
      "trigger name": subject,
      value,
      reverse: random.pick(reverse ? [true, "yes", "Y", 1] : ["", false, "no"]),
    };
  });
}

/** The cells of a sheet as someone might have laid it out. */
function gridOf(random, tags) {
  const headers = shuffled(random, HEADERS);
  const pad = (cell) =>
    typeof cell === "string" && random.chance(0.2) ? ` ${cell}${random.pick([" ", "\u00a0"])}` : cell;
  const respell = (header) =>
    header.startsWith("params")
      ? header
      : random.pick([header, header.toUpperCase(), header.replace(/ |(?=[A-Z])/, "_")]);
  const rows = tags.flatMap((tag) => rowsOf(random, tag)).map((row) => headers.map((header) => pad(row[header] ?? "")));
  const title = random.pick([[], [["Tags; all, of them"], []], [["name", "The shop"]]]);
  const margin = random.list(0, 1, () => "");
  return [
    ...title,
    headers.map(respell).map(pad),
    ...rows.flatMap((row) => (random.chance(0.2) ? [[" "], row] : [row])),
  ].map((row) => [...margin, ...row]);
}

function csvOf(random, grid) {
  const separator = random.pick([",", ";", "\t"]);
  const cell = (value) => {
    const text = typeof value === "boolean" ? String(value).toUpperCase() : String(value);
    return text.includes(separator) || /["\n]/.test(text) || random.chance(0.1)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  };
  const text = grid
    .map((row) => row.map(cell).join(separator))
    .join("\n")
    .replaceAll("\n", random.pick(["\n", "\r\n", "\r"]));
  const legacy = Buffer.from(
    text.replace(/[€“]/g, (char) => WINDOWS_1252[char]),
    "latin1",
  );
  // Four accents in a row, or one before a sign, could be another encoding, and are refused.
  const isClear = !/é{4}|é[€“\u00a0]{2}/.test(text);
  return random.pick([text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le"), isClear ? legacy : text]);
}

const infinityAsText = (grid) => grid.map((row) => row.map((cell) => (cell === Infinity ? "Infinity" : cell)));

test("tags come back the same from a sheet, however it is laid out and saved", async () => {
  const { path, write } = project({ "h.js": "" });
  await forSeeds(150, async (random) => {
    const tags = random.list(1, 4, (index) => randomTag(random, index));
    const grid = gridOf(random, tags);
    const [name, content] = random.chance(0.7)
      ? ["a.csv", csvOf(random, grid)]
      : ["a.xlsx", workbook({ Tags: infinityAsText(grid) })];
    write(name, content);
    const { loaded, problems } = await checkManifest(path(name));
    expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
    expect(loaded.manifest.tags).toEqual(tags);
  });
});

test("any rows give tags or problems with a cell, and never an exception", async () => {
  const headers = [
    ...HEADERS,
    "url",
    "where",
    "except",
    "triggers",
    "in",
    "gt",
    "template",
    "params",
    "params.url",
    "params.url.a",
    "params.__proto__.a",
    "after",
    "from",
    "selector",
  ];
  const cells = [
    "",
    "",
    "",
    "a",
    "event",
    "anyOf",
    "click",
    "pixel",
    "html",
    "yes",
    "1",
    "[",
    "[]",
    "[1]",
    "[null]",
    "{}",
    "{ type: event }",
    "{{var.a}}",
    "{{data.a}}",
    "(",
    "constructor",
  ];
  const { path, write } = project();
  await forSeeds(150, async (random) => {
    const header = [...new Set(["id", "trigger", ...random.list(1, 8, () => random.pick(headers))])];
    write("a.csv", csvOf(random, [header, ...random.list(1, 4, () => header.map(() => random.pick(cells)))]));
    const { problems } = await checkManifest(path("a.csv"));
    expect(problems.filter(({ severity, cell }) => severity === "error" && !cell)).toEqual([]);
    expect({}.a).toBeUndefined();
  });
});
