import { posix } from "node:path";
import { type Location, refuse } from "../problems.js";
import { LIMITS, TOO_MANY_COLUMNS, TOO_MANY_ROWS } from "../read/limits.js";
import { excerptOf } from "../read/source.js";
import { cleanCell, columnLetters, type Row, type Table } from "./table.js";
import { builtInFormat, epochOf, numberText } from "./xlsx-numbers.js";
import { type Attributes, DAMAGED, readXml, unpack } from "./xlsx-parts.js";

/** What the sheets of a workbook share. */
interface Workbook {
  file: string;
  strings: string[];
  /** The number format of each style. */
  formats: string[];
  epoch: number;
}

/** `B7` is column 1 of row 7. */
function positionOf(reference = ""): [column: number, row: number] | undefined {
  const [, letters, row] = /^([A-Z]{1,3})(\d+)$/i.exec(reference) ?? [];
  if (!letters) return;
  const column = [...letters.toUpperCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
  return [column - 1, Number(row)];
}

/** A workbook writes a control character as `_x000D_`. */
const unescaped = (text: string): string =>
  cleanCell(text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))));

function readStrings(xml: string | undefined, file: string): string[] {
  const strings: string[] = [];
  let runs = "";
  readXml(xml, file, {
    t(_, text, parent) {
      // `rPh` is a hint of pronunciation.
      if (parent !== "rPh") runs += text;
    },
    si() {
      strings.push(unescaped(runs));
      runs = "";
    },
  });
  return strings;
}

function readFormats(xml: string | undefined, file: string): string[] {
  const custom = new Map<unknown, string | undefined>();
  const formats: string[] = [];
  readXml(xml, file, {
    numFmt: ({ numFmtId, formatCode }) => custom.set(numFmtId, formatCode),
    xf: ({ numFmtId }, _, parent) =>
      parent === "cellXfs" && formats.push(custom.get(numFmtId) ?? builtInFormat(Number(numFmtId))),
  });
  return formats;
}

/** A cell that is merged downwards counts on each of its rows. */
function fillMerged(rows: Row[], ranges: string[]): void {
  const indexByNumber = new Map(rows.map(({ number }, index) => [number, index]));
  for (const range of ranges) {
    const [[column, first] = [0, 0], [, last] = [0, 0]] = range.split(":").map(positionOf);
    const start = indexByNumber.get(first) ?? rows.length;
    const text = rows[start]?.cells[column];
    for (let index = start + 1; text && (rows[index]?.number ?? Infinity) <= last; index++) {
      const cells = rows[index]?.cells;
      if (!cells || cells[column]) break;
      cells[column] = text;
    }
  }
}

function readSheet(xml: string, name: string, { file, strings, formats, epoch }: Workbook): Table {
  const rows: Row[] = [];
  const merged: string[] = [];
  const faults: NonNullable<Table["faults"]> = [];
  let row: Row = { number: 1, cells: [] };
  let column = -1;
  let stored: string | undefined;
  let hasFormula = false;

  const textOf = ({ t: type = "n", s: style }: Attributes, value: string): string => {
    if (type === "s") return strings[Number(value)] ?? "";
    if (type === "b") return value === "1" ? "TRUE" : "FALSE";
    return type === "n" ? numberText(value.trim(), formats[Number(style ?? 0)] ?? "", epoch) : unescaped(value);
  };
  readXml(xml, file, {
    f() {
      hasFormula = true;
    },
    v(_, text) {
      stored = text;
    },
    t(_, text, parent) {
      if (parent !== "rPh") stored = (stored ?? "") + text;
    },
    c(attributes) {
      column = positionOf(attributes.r)?.[0] ?? column + 1;
      const isUnsolved = hasFormula && !stored && attributes.t !== "str";
      const text = isUnsolved ? "=…" : stored && textOf(attributes, stored);
      if (text && column >= LIMITS.columns) refuse({ file, sheet: name }, TOO_MANY_COLUMNS);
      if (text) row.cells[column] = text;
      if (isUnsolved || attributes.t === "e") {
        const message = isUnsolved
          ? "this formula has no saved result. Open the workbook in a spreadsheet program, and save it."
          : `this cell shows the error ${text}. Mend its formula, or type the value.`;
        faults.push([row, column, message]);
      }
      [stored, hasFormula] = [undefined, false];
    },
    row({ r }) {
      row.number = Number(r) || row.number;
      if (row.cells.length && rows.push(row) > LIMITS.rows) refuse({ file, sheet: name }, TOO_MANY_ROWS);
      [row, column] = [{ number: row.number + 1, cells: [] }, -1];
    },
    mergeCell: ({ ref = "" }) => merged.push(ref),
  });
  fillMerged(rows, merged);
  const locate = ({ number, cells }: Row, index: number): Location => ({
    file,
    line: number,
    column: index + 1,
    sheet: name,
    cell: `${columnLetters(index)}${number}`,
    excerpt: excerptOf(cells.filter(Boolean).join(" | ").replaceAll("\n", " ")),
  });
  return { rows, faults, locate };
}

/** The sheets of an Excel workbook, in the order of their tabs. */
export function readXlsx(bytes: Uint8Array, file: string): Table[] {
  const parts = unpack(bytes, file);
  const targets = new Map<unknown, string | undefined>();
  readXml(parts.get("xl/_rels/workbook.xml.rels"), file, {
    Relationship({ Id, Type = "", Target = "" }) {
      const part = parts.get(posix.resolve("/xl", Target).slice(1).toLowerCase());
      targets.set(Id, part).set(posix.basename(Type), part);
    },
  });
  const sheets: Attributes[] = [];
  let is1904 = false;
  readXml(parts.get("xl/workbook.xml"), file, {
    sheet: (attributes) => sheets.push(attributes),
    workbookPr({ date1904 }) {
      is1904 ||= date1904 === "1" || date1904 === "true";
    },
  });
  if (!sheets.length) refuse({ file }, DAMAGED);

  const strings = readStrings(targets.get("sharedStrings"), file);
  const workbook = { file, strings, formats: readFormats(targets.get("styles"), file), epoch: epochOf(is1904) };
  return sheets.map((sheet) => {
    const id = Object.entries(sheet).find(([name]) => name.endsWith(":id"))?.[1];
    const xml = targets.get(id) ?? refuse({ file }, DAMAGED);
    targets.delete(id);
    return { ...readSheet(xml, sheet.name ?? "", workbook), isHidden: /hidden/i.test(sheet.state ?? "") };
  });
}
