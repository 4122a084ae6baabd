import { type Problem, refuse } from "../problems.js";
import { LIMITS, TOO_MANY_TAGS } from "../read/limits.js";
import type { Source } from "../read/source.js";
import { tagKeys } from "../schema/manifest.js";
import { keyInOurWords } from "../schema/other-words.js";
import { asBoolean } from "../schema/spellings.js";
import { closest, shown } from "../suggest.js";
import { columnOf, HEADERS, headerScore, ROWS_ABOVE_HEADER } from "./columns.js";
import { checkCells } from "./spoiled.js";
import type { Row, Table } from "./table.js";
import { RowTag, type Sheet } from "./tag-rows.js";

const TAG_KEYS = Object.keys(tagKeys.shape);

/** The advice for a header that is near one of ours. */
function columnMeant(text: string): string | undefined {
  const [, rule] = /^(?:exclud\w*|except|blocked)\W*(path|url)s?$/i.exec(text) ?? [];
  if (rule) return `Did you mean "not ${rule.toLowerCase()}"?`;
  const words = text.split(/\W+/).filter((word) => word.length > 3);
  const name = [text, ...words].map((each) => closest(each, HEADERS)).find(Boolean);
  const reversed = keyInOurWords(text, HEADERS)?.match(/"(\w+)", with/)?.[1];
  if (reversed) return `Write "${reversed}", and "yes" in a column "reverse".`;
  if (!name) return;
  const isDenial = /\b(not|no|never|without|exclud\w*)\b|n't/i.test(text) && !name.startsWith("not ");
  return isDenial ? `To deny a test, write "yes" in a column "reverse".` : `Did you mean "${name}"?`;
}

function readHeader(table: Table, header: Row, body: Row[], problems: Problem[]): Sheet["columns"] {
  const report = (row: Row, index: number, message: string, severity: Problem["severity"] = "error"): void => {
    problems.push({ severity, ...table.locate(row, index), message });
  };
  const columns: Sheet["columns"] = [];
  header.cells.forEach((text, index) => {
    if (!text || text.startsWith("#")) return;
    const column = columnOf(text);
    if (!column) {
      const mend = `Write "params.${text}" for a param, or "# ${text}" for a column of your own.`;
      const meant = columnMeant(text);
      // A column that resembles none of ours is most likely the author's own, such as "Owner".
      if (meant) report(header, index, `unknown column ${shown(text)}. ${meant} ${mend}`);
      else report(header, index, `unknown column ${shown(text)} is left out. ${mend}`, "warning");
    } else if (columns.some(({ owner, key }) => owner === column.owner && key === column.key)) {
      report(header, index, `there are two columns for ${shown(text)}. Take one out.`);
    } else columns.push({ ...column, index });
  });

  const nameless = new Set<number>();
  for (const row of body) {
    row.cells.forEach((text, index) => {
      if (!text || header.cells[index] || nameless.has(index)) return;
      nameless.add(index);
      const mend = "Give the column one. In a CSV file, put quotes around a cell that holds the separator.";
      report(row, index, `${shown(text)} is in a column with no header. ${mend}`);
    });
  }
  if (!columns.some(({ owner, key }) => owner === "trigger" && key === "type")) {
    const triggers = columns.find(({ key, owner }) => owner === "trigger" && key === "triggers");
    if (triggers) triggers.key = "type";
  }
  // The order of the columns must not show in the container.
  const rank = ({ owner, key }: Sheet["columns"][number]): string =>
    owner === "tag" ? String.fromCharCode(TAG_KEYS.indexOf(key) + 1) : `${key.toLowerCase()} ${owner}`;
  return columns.sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
}

/** The rows of each tag: a row with an empty or repeated id adds to the tag above. */
function groupRows({ columns }: Sheet, body: Row[]): Row[][] {
  const idColumn = columns.find(({ owner, key }) => owner === "tag" && key === "id")?.index ?? -1;
  const groups: Row[][] = [];
  let lastId: string | undefined;
  for (const row of body) {
    const isBlank = columns.every(({ index, key }) => {
      const text = row.cells[index];
      return !text || (/^(reverse|paused|except|ignoreCase)$/.test(key) && asBoolean(text) === false);
    });
    if (isBlank) continue;
    const id = row.cells[idColumn] || lastId;
    if (id !== lastId || !groups.length) groups.push([]);
    groups.at(-1)?.push(row);
    lastId = id;
  }
  return groups;
}

/** The tags of every visible sheet that has a header. Other sheets are the author's own notes. */
export function readTags(tables: Table[], file: string, problems: Problem[]): Source {
  const groups: [Sheet, Row[]][] = [];
  let hasHeader = false;
  for (const table of tables) {
    const scores = table.rows.slice(0, ROWS_ABOVE_HEADER).map(({ cells }) => headerScore(cells));
    const start = scores.findIndex((score) => score > Math.max(...scores) / 2);
    const header = table.rows[start];
    if (!header) continue;
    if (table.isHidden) {
      const message = "this sheet is hidden, so its tags are left out. Show it, or delete it.";
      problems.push({ severity: "warning", ...table.locate(header, 0), message });
      continue;
    }
    hasHeader = true;
    const isComment = ({ cells }: Row): boolean =>
      /^#\s/.test(cells[0] ?? "") && (!cells.slice(1).some(Boolean) || /^(id)?$/i.test(header.cells[0] ?? ""));
    const isHeader = ({ cells }: Row): boolean => header.cells.every((text, index) => text === (cells[index] ?? ""));
    const body = table.rows.slice(start + 1).filter((row) => !isComment(row) && !isHeader(row));
    const sheet = { table, columns: readHeader(table, header, body, problems), problems };
    for (const rows of groupRows(sheet, body)) {
      if (groups.push([sheet, rows]) > LIMITS.tags) refuse(table.locate(rows[0] ?? header, 0), TOO_MANY_TAGS);
    }
    checkCells(sheet, header, body);
  }
  if (!hasHeader) {
    refuse(
      { file },
      "found no header. Add a row that names the columns, such as id, trigger, template and params.url.",
    );
  }

  const tags = groups.map(([sheet, rows]) => new RowTag(sheet, rows));
  return {
    value: { tags: tags.map(({ tag }) => tag) },
    locate: ([key, index, ...rest]) => (key === "tags" && tags[Number(index)]?.locate(rest)) || { file },
  };
}
