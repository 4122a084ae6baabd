import { isCollection } from "yaml";
import type { Step } from "./align.js";
import type { Entry } from "./entries.js";
import { indented, inline, renderItem, renderPair, type Style } from "./render.js";
import type { Splices } from "./splices.js";

/** A step with its entry in the text, and the key and value that it is to have. */
export interface Placed extends Step<string | number> {
  entry?: Entry;
  value: unknown;
}

/** Adds and takes out the entries of an indented map or list. Comments between entries always stay. */
export function reshapeBlock(splices: Splices, steps: Placed[], style: Style, edit: (step: Placed) => void): void {
  const entries = steps.flatMap(({ entry }) => entry ?? []);
  const [first, second] = entries;
  if (!first) return;
  const column = splices.column(first.start);
  const isTagList = !first.key && splices.lineEnd(first.start) < first.end && column <= style.listIndent;
  const gap = second && splices.text.slice(splices.lineEnd(first.end), second.start);
  const isSpaced = gap === undefined ? isTagList : /^[ \t]*\r?\n/m.test(gap);
  let previous: Entry | undefined;

  for (const step of steps) {
    const { entry, to, value } = step;
    if (!entry) {
      const { value: neighbour } = previous ?? first;
      const asInline = isCollection(neighbour) ? !!neighbour.flow : undefined;
      const lines = indented(
        typeof to === "string" ? renderPair(to, value, style) : renderItem(value, style, asInline),
        column,
      );
      const blank = isSpaced && !first.key ? [""] : [];
      if (previous) splices.insertLines(splices.lineEnd(previous.end), [...blank, ...lines]);
      else splices.insertLines(splices.lineStart(first.start), [...lines, ...blank]);
    } else if (to !== undefined) edit(step);
    else if (splices.startsLine(entry.start)) splices.removeLines(entry.start, entry.end, entry === entries.at(-1));
    // The dash of the list that holds this collection stays, alone on its line.
    else splices.replace(entry.start - 1, entry.end + (splices.matchAt(entry.end, /.*/y)?.length ?? 0));
    previous = entry ?? previous;
  }
}

const COMMA = /(?:\s|#.*$)*,/my;
const REST_OF_LINE = /[ \t]*,?[ \t]*(?:#.*)?$/my;

/** The same for a collection in brackets, of which at least one entry stays. */
export function reshapeFlow(splices: Splices, steps: Placed[], edit: (step: Placed) => void): void {
  const hasOwnLines = ({ start, end }: Entry): boolean =>
    splices.startsLine(start) && splices.matchAt(end, REST_OF_LINE) !== undefined;
  const kept = steps.flatMap(({ entry, to }) => (entry && to !== undefined ? entry : []));
  const [first, last] = [kept[0], kept.at(-1)];
  if (!first || !last) return;
  let previous: Entry | undefined;
  let hasComma = false;

  for (const step of steps) {
    const { entry, to, value } = step;
    if (!entry) {
      const text = `${typeof to === "string" ? `${inline(to, true)}: ` : ""}${inline(value, true)}`;
      const neighbour = previous ?? first;
      const line = indented([`${text},`], splices.column(neighbour.start));
      if (!previous && hasOwnLines(first)) splices.insertLines(splices.lineStart(first.start), line);
      else if (!previous) splices.replace(first.start, first.start, `${text}, `);
      else if (!hasOwnLines(previous) || splices.matchAt(previous.end, COMMA)?.includes("\n")) {
        splices.replace(previous.end, previous.end, `, ${text}`);
      } else {
        if (!hasComma) splices.replace(previous.end, previous.end, ",");
        hasComma = true;
        splices.insertLines(splices.lineEnd(previous.end), line);
      }
    } else if (to !== undefined) {
      edit(step);
      previous = entry;
      hasComma = !!splices.matchAt(entry.end, COMMA);
    } else {
      const comma = splices.matchAt(entry.end, COMMA)?.length ?? 0;
      const afterComma = entry.end + comma;
      if (comma) splices.replace(afterComma - 1, afterComma);
      if (hasOwnLines(entry)) splices.removeLines(entry.start, entry.end);
      else if (previous === last && splices.lineEnd(last.end) > entry.start) splices.replace(last.end, entry.end);
      else splices.replace(entry.start, entry.end + (splices.matchAt(entry.end, / *, *(?=[^\s#])/y)?.length ?? 0));
    }
  }
}
