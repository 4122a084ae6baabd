import { refuse } from "../problems.js";
import type { Passage } from "./types.js";

const HEADING = /^___([A-Z][A-Z\d_]*)___[ \t]*$/;
const MEANINGFUL = /^(INFO|TEMPLATE_PARAMETERS|SANDBOXED_JS_.+|.+_PERMISSIONS|TESTS)$/;

/** The sections of a `.tpl` file by name, with plain line feeds. */
export function sectionsOf(text: string, file: string): Map<string, Passage> {
  const lines = text.split(/\r*\n|\r/);
  const starts = lines.flatMap((line, index) => (HEADING.test(line) ? index : []));
  const sections = new Map<string, Passage>();
  starts.forEach((start, index) => {
    const name = HEADING.exec(lines[start] ?? "")?.[1] ?? "";
    const first = sections.get(name);
    if (first && MEANINGFUL.test(name)) {
      refuse(
        { file, line: start + 1, excerpt: lines[start] },
        `the section ___${name}___ is there twice: it also starts on line ${first.line - 1}. Keep one.`,
      );
    }
    sections.set(name, { text: lines.slice(start + 1, starts[index + 1]).join("\n"), line: start + 2 });
  });
  return sections;
}
