import type { Problem } from "../problems.js";
import { LIMITS } from "../read/limits.js";
import { cellError } from "../schema/spellings.js";
import { shown } from "../suggest.js";
import { itemsOf } from "./cells.js";
import type { Row } from "./table.js";
import type { Sheet } from "./tag-rows.js";

/** What may have happened to a cell on its way out of a spreadsheet program. */
function doubtOf(text: string): string | undefined {
  if (/^=[A-Z.]*(\(|\$?[A-Z]\$?\d|".*&)/.test(text)) {
    return `${shown(text)} is a formula, and is read as text. Save the sheet with its results, or type the value.`;
  }
  if (/\?{3}|^\?\?$/.test(text)) {
    return `${shown(text)} may have lost its letters as it was saved. Save the sheet as .xlsx, or as "CSV UTF-8".`;
  }
  const inside = text.includes("#") && [...itemsOf(text), /#REF!|#N\/A\b/.exec(text)?.[0] ?? ""];
  return inside ? inside.map(cellError).find(Boolean) : undefined;
}

/** Finds the cells that show an error in place of a value. A label reaches no container, so its error stops no build. */
export function checkCells({ table, columns, problems }: Sheet, header: Row, body: Row[]): void {
  const report = (severity: Problem["severity"], row: Row, column: number, message?: string): void => {
    if (!message || problems.length >= LIMITS.problems) return;
    problems.push({ severity, ...table.locate(row, column), message, kind: "cell" });
  };
  const marked = new Map((table.faults ?? []).map(([row, column, message]) => [`${row.number} ${column}`, message]));
  // Its "#" would make it a column of the author's own.
  header.cells.forEach((text, index) => void report("warning", header, index, cellError(text)));
  for (const row of body) {
    for (const { owner, key, index } of columns) {
      const text = row.cells[index];
      if (!text) continue;
      const isLabel = owner === "tag" && (key === "name" || key === "notes");
      const fault = marked.size ? marked.get(`${row.number} ${index}`) : undefined;
      // `#NV` may as well be an element's id.
      const isSure = !isLabel && !(key === "selector" && /^#\w+$/.test(text));
      const error = fault ?? cellError(text);
      if (error) report(fault || isSure ? "error" : "warning", row, index, error);
      else if (!isLabel) report("warning", row, index, doubtOf(text));
    }
  }
}
