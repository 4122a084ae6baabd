import { isMap, isScalar, isSeq, parseDocument, type Scalar } from "yaml";
import { refuse } from "../problems.js";
import { locatorOf } from "./passage.js";
import type { GalleryTemplate, Passage, TemplateTests } from "./types.js";

/** A key and the quote that opens its value; or a key with a block, whose lines may look like that. */
const VALUE = /^( *(?:- +)?)\w+: +(?:(["'])|[|>].*)/gm;
const QUOTED = { '"': /(?:[^"\\]|\\[\s\S])*/y, "'": /(?:[^']|'')*/y };

/** Google's YAML lets a quoted text go on in any column. This indents its lines, which does not change what it holds. */
function withQuotesIndented(text: string): string {
  let result = "";
  let done = 0;
  let passed = 0;
  for (const { 0: start, 1: indent = "", 2: quote, index } of text.matchAll(VALUE)) {
    if (index < passed) continue;
    const block = RegExp(`(?:\\n(?: {${indent.length + 1}}.*| *$))*`, "my");
    const body = quote === '"' || quote === "'" ? QUOTED[quote] : block;
    body.lastIndex = index + start.length;
    const found = body.exec(text)?.[0] ?? "";
    passed = index + start.length + found.length;
    if (!quote) continue;
    result += text.slice(done, index + start.length) + found.replaceAll("\n", `\n${" ".repeat(indent.length + 2)}`);
    done = passed;
  }
  return result + text.slice(done);
}

/** In a text that is no block, a line of the code ends at `\n` or at an empty line. */
function foldedLines(source: string, first: number, hasEscapes: boolean): number[] {
  const lines = [first];
  let line = first;
  for (const [token] of source.matchAll(hasEscapes ? /\\.|\n(?: *\n)*/g : /\n(?: *\n)*/g)) {
    const breaks = token.split("\n").length - 1;
    line += breaks;
    for (let count = token === "\\n" ? 1 : breaks - 1; count > 0; count--) lines.push(line);
  }
  return lines;
}

/** A template's scenarios. It throws an `InputError` at the line of a fault. */
export function readTests({ tests, file }: Pick<GalleryTemplate, "tests" | "file">): TemplateTests {
  if (!tests) return { scenarios: [] };
  const text = withQuotesIndented(tests.text);
  const locate = locatorOf([{ ...tests, text }], file);
  const { contents, errors } = parseDocument(text, { schema: "failsafe", uniqueKeys: false, prettyErrors: false });
  const [error] = errors;
  if (error) refuse(locate(error.pos[0]), `the scenarios are not YAML: ${error.message}.`);
  if (!contents) return { scenarios: [] };
  if (!isMap(contents)) return refuse(locate(contents.range[0]), `___TESTS___ must hold "scenarios:" and a list.`);

  function passageOf({ value, range, type }: Scalar): Passage {
    const [start = 0, end = 0] = range ?? [];
    const line = locate(start).line ?? 1;
    if (type === "BLOCK_LITERAL") return { text: String(value), line: line + 1 };
    return { text: String(value), line, lines: foldedLines(text.slice(start, end), line, type === "QUOTE_DOUBLE") };
  }
  const [setup, list] = [contents.get("setup", true), contents.get("scenarios", true)];
  const isNone = !list || (isScalar(list) && /^(|null|~)$/.test(String(list.value)));
  if (!isNone && !isSeq(list)) refuse(locate(list.range?.[0] ?? 0), `"scenarios" must be a list. Write [] for none.`);
  const scenarios = (isSeq(list) ? list.items : []).map((item, index) => {
    const code = isMap(item) && item.get("code", true);
    const start = locate(Object(item).range?.[0] ?? 0);
    if (!isMap(item) || (code && !isScalar(code)))
      return refuse(start, `a scenario must have a "name" and its "code".`);
    const name = String(item.get("name") ?? `Scenario ${index + 1}`);
    return { name, code: code ? passageOf(code) : { text: "", line: start.line ?? 1 } };
  });
  return { setup: isScalar(setup) ? passageOf(setup) : undefined, scenarios };
}
