import { strToU8, zipSync } from "fflate";
import { columnLetters } from "../../src/authoring/sheets/table.ts";

/** The number formats that a cell may name. */
const FORMATS = ["General", "dd/mm/yyyy", "000", "0%"];
const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

const escaped = (text) => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

/**
 * An .xlsx file. A sheet is its rows, or `{ rows, hidden, merged }`. A cell is text, a number, a boolean,
 * `{ number, format }`, or `{ type, xml }` for its inside as it is.
 */
export function workbook(sheets) {
  const strings = [];
  const cell = (value, reference) => {
    const xml = (type, inside, style = 0) => `<c r="${reference}" t="${type}" s="${style}">${inside}</c>`;
    if (value === "") return "";
    if (typeof value === "string") return xml("s", `<v>${strings.push(value) - 1}</v>`);
    if (typeof value === "boolean") return xml("b", `<v>${Number(value)}</v>`);
    if (value.xml) return xml(value.type, value.xml);
    return xml("n", `<v>${value.number ?? value}</v>`, FORMATS.indexOf(value.format ?? "General"));
  };
  const row = (cells, index) =>
    `<row r="${index + 1}">${cells.map((value, column) => cell(value, columnLetters(column) + (index + 1))).join("")}</row>`;
  const all = Object.entries(sheets).map(([name, sheet]) => ({ name, ...(sheet.rows ? sheet : { rows: sheet }) }));
  const each = (items, write) => items.map(write).join("");
  const relation = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;

  const parts = Object.fromEntries(
    all.map(({ rows, merged = [] }, index) => [
      `xl/worksheets/sheet${index}.xml`,
      `<worksheet xmlns="${MAIN}"><sheetData>${each(rows, row)}</sheetData>
        <mergeCells>${each(merged, (range) => `<mergeCell ref="${range}"/>`)}</mergeCells></worksheet>`,
    ]),
  );
  parts["xl/workbook.xml"] = `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>
    ${each(all, ({ name, hidden }, index) => `<sheet name="${name}" state="${hidden ? "hidden" : "visible"}" r:id="s${index}"/>`)}
    </sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] = `<Relationships>
    ${each(all, (_, index) => relation(`s${index}`, "worksheet", `worksheets/sheet${index}.xml`))}
    ${relation("a", "sharedStrings", "/xl/sharedStrings.xml")}${relation("b", "styles", "styles.xml")}</Relationships>`;
  parts["xl/sharedStrings.xml"] = `<sst>${each(strings, (text) => `<si><t>${escaped(text)}</t></si>`)}</sst>`;
  parts["xl/styles.xml"] = `<styleSheet>
    <numFmts>${each(FORMATS, (format, index) => `<numFmt numFmtId="${164 + index}" formatCode="${format}"/>`)}</numFmts>
    <cellXfs>${each(FORMATS, (_, index) => `<xf numFmtId="${164 + index}"/>`)}</cellXfs></styleSheet>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
