import { CsvError, parse } from "csv-parse/sync";
import { refuse } from "../problems.js";
import { LIMITS, TOO_MANY_COLUMNS } from "../read/limits.js";
import { locator } from "../read/source.js";
import { outlineOf, separatorOf, withoutEmptyEnd } from "./csv-outline.js";
import { cleanCell, columnLetters, type Row, type Table } from "./table.js";

/** Where each cell starts, from `start` on. A quote opens only at the start of a cell, as for the parser. */
function* cellStarts(text: string, separator: string, start: number): Generator<number> {
  const cell = new RegExp(` *(?:"[^"]*(?:""[^"]*)*")?[^${separator}\\n]*[${separator}]`, "y");
  cell.lastIndex = start;
  do yield cell.lastIndex;
  while (cell.test(text));
}

/** Reads comma-separated text, or the same with semicolons, tabs or bars. */
export function readCsv(written: string, file: string): Table {
  const text = written.replace(/\r\n?/g, "\n");
  const delimiter = separatorOf(text);
  const at = locator(text, file);
  const { excess } = outlineOf(text, delimiter);
  if (excess) refuse(at(excess[0]), excess[1]);
  const rows: Row[] = [];
  const starts = new Map<Row, number>();
  let [start, number] = [0, 0];

  const note = ({ record, raw }: { record: string[]; raw: string }): null => {
    record.length = record.findLastIndex(Boolean) + 1;
    if (record.length > LIMITS.columns) refuse(at(start), TOO_MANY_COLUMNS);
    // ="007" is how an export keeps Excel from reading a number.
    const row = { number: ++number, cells: record.map((cell) => cleanCell(cell).replace(/^="([^"]*)"$/, "$1")) };
    if (row.cells.some(Boolean)) {
      rows.push(row);
      starts.set(row, start);
    }
    start += raw.length;
    return null;
  };
  try {
    const options = { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true, trim: true };
    parse(withoutEmptyEnd(text, delimiter), { ...options, raw: true, on_record: note as never });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    refuse(
      at(start),
      `a quote in this row is not closed at the end of its cell. Close it, and write a quote inside a cell twice: "".`,
    );
  }
  return {
    rows,
    locate(row, column) {
      const offsets = cellStarts(text, delimiter, starts.get(row) ?? 0);
      let offset = 0;
      for (let index = 0; index <= column; index++) offset = offsets.next().value ?? offset;
      return { ...at(offset), cell: `${columnLetters(column)}${row.number}` };
    },
  };
}
