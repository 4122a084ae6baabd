import { LIMITS, TOO_MANY_COLUMNS, TOO_MANY_ROWS, TOO_MANY_TAGS } from "../read/limits.js";
import { columnOf, headerScore, ROWS_ABOVE_HEADER } from "./columns.js";
import { cleanCell } from "./table.js";

/** The parser takes seconds for a large file. This much can be told without it. */

/** The separator with which one of the first lines names most columns. */
export function separatorOf(text: string): string {
  const lines = text.slice(0, 100_000).split(/\n+/, ROWS_ABOVE_HEADER * 2);
  const score = (separator: string): number =>
    Math.max(...lines.map((line) => headerScore(line.replaceAll('"', "").split(separator).map(cleanCell))));
  return [",", ";", "\t", "|"].reduce((best, separator) => (score(separator) > score(best) ? separator : best));
}

/** A sheet that is formatted to its last row is saved with a million empty ones. */
export function withoutEmptyEnd(text: string, separator: string): string {
  let end = text.length;
  while (text[end - 1] === separator || text[end - 1] === "\n") end--;
  return text.slice(0, end);
}

interface Outline {
  /** At least how many tags there are, as far as was read. */
  tags: number;
  /** The first limit that the text is past, and where. */
  excess?: [offset: number, message: string];
}

/** `text` has "\n" between its lines. */
export function outlineOf(text: string, separator = separatorOf(text)): Outline {
  const quoted = RegExp(`(?<=^|[${separator}\\n]) {0,9}"[^"]*(?:""[^"]*)*"`, "g");
  const special = RegExp(`[${separator}\\n]`, "g");
  const plain = withoutEmptyEnd(text, separator).replace(quoted, (cell) => cell.replace(special, " "));
  const idOf = (cell = ""): string => cleanCell(cell.replace(/^ *=?"|" *$/g, ""));
  let header: { column: number; id: string } | undefined;
  let [tags, rows, last] = [0, 0, ""];
  for (const { 0: line, index } of plain.matchAll(/[^\n]*\n?/g)) {
    if (line && ++rows > LIMITS.rows) return { tags, excess: [index, TOO_MANY_ROWS] };
    const cells = line.split(separator, LIMITS.columns + 1);
    if (idOf(cells[LIMITS.columns])) return { tags, excess: [index, TOO_MANY_COLUMNS] };
    if (header) {
      const id = idOf(cells[header.column]);
      if (!id || id === last || id === header.id || idOf(cells[0]).startsWith("#")) continue;
      last = id;
      if (++tags > LIMITS.tags) return { tags, excess: [index, TOO_MANY_TAGS] };
    } else if (rows <= ROWS_ABOVE_HEADER && headerScore(cells.map(idOf))) {
      const column = cells
        .map((cell) => columnOf(idOf(cell)))
        .findIndex((each) => each?.owner === "tag" && each.key === "id");
      header = { column, id: idOf(cells[column]) };
    }
  }
  return { tags };
}
