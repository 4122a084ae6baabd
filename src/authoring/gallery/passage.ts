import type { Location } from "../problems.js";
import { locator } from "../read/source.js";
import type { Passage } from "./types.js";

/** Finds an offset in the file. Several passages count as one text, with a line feed between them. */
export function locatorOf(passages: Passage[], file: string): (offset: number) => Location {
  const parts = passages.map((passage) => ({ ...passage, locate: locator(passage.text, file) }));
  return (offset) => {
    let rest = offset;
    for (const [index, { text, line, lines, locate }] of parts.entries()) {
      if (rest <= text.length || index === parts.length - 1) {
        const { line: inside = 1, ...location } = locate(rest);
        return { ...location, line: lines?.[inside - 1] ?? line + inside - 1 };
      }
      rest -= text.length + 1;
    }
    return { file };
  };
}
