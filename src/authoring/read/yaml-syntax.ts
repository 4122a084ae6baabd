import { Composer, type CST, type Document, Lexer, Parser, type YAMLError } from "yaml";
import { hasBraces } from "../../manifest/placeholders.js";
import { InputError, type Location, type Problem, refuse } from "../problems.js";
import { LIMITS, TOO_DEEP } from "./limits.js";

export const UNQUOTED_PLACEHOLDER = `YAML reads an unquoted {{placeholder}} as keys and values. Put the whole value in quotes: "{{…}}".`;

const IN_QUOTES = "If it is text, put the whole value in single quotes.";
const INDENT = "Indent the keys of one item by the same number of spaces, and put a space after each colon and dash.";

function explain({ code, message }: YAMLError, line: string): string {
  if (code === "TAB_AS_INDENT" || /^ *\t/.test(line)) return "YAML does not allow a tab as indentation. Use spaces.";
  if (/^\s*\u00a0|[:-]\u00a0/.test(line))
    return "this line holds a no-break space, as pasted text does. Type a plain one.";
  if (code === "BAD_DQ_ESCAPE")
    return `a backslash has a meaning inside double quotes. Use single quotes, as in '\\d+'.`;
  if (hasBraces(line.replace(/"[^"]*"|'[^']*'/g, "")) && /[{[,:-]\s*\{\{|[{[][^{]*\{\{/.test(line)) {
    return UNQUOTED_PLACEHOLDER;
  }
  if (/^(<{7}|={7}|>{7})/.test(line))
    return "this is a mark of an unfinished merge. Keep one side, and take the marks out.";
  if (code === "TAG_RESOLVE_FAILED") return `YAML gives "!" a meaning at the start of a value. ${IN_QUOTES}`;
  if (code === "BLOCK_AS_IMPLICIT_KEY") {
    return `YAML found a second ": " in one value. ${IN_QUOTES} If the next line is a key, line it up with this one.`;
  }
  if (/^Missing closing/.test(message)) return "a quote is opened and never closed. Close it.";
  if (/^Flow .* must/.test(message)) return "a [ or { is opened and never closed. Close it.";
  const mend = /indent|implicit|column|indicator/i.test(message) ? INDENT : IN_QUOTES;
  return `this is not valid YAML (${message.split("\n")[0]?.slice(0, 100)}). ${mend}`;
}

/** Watches the depth while parsing, so that a file of a million brackets is refused after its first few. */
function* tokensOf(text: string, at: (offset: number) => Location): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) yield token;
    if (parser.stack.length > LIMITS.depth + 2) refuse(at(parser.offset), TOO_DEEP);
  }
  yield* parser.end();
}

/** One slip of syntax can upset every line after it. */
const MOST_SYNTAX_ERRORS = 10;

/** The file's one document. Faults of syntax are thrown, in an analyst's words. */
export function parseYaml(text: string, at: (offset: number) => Location): Document.Parsed | undefined {
  // The library's own search for repeated keys takes quadratic time.
  const composer = new Composer({ schema: "core", uniqueKeys: false, resolveKnownTags: false });
  let found: Document.Parsed | undefined;
  for (const document of composer.compose(tokensOf(text, at), true, text.length)) {
    const problems = new Map<unknown, Problem>();
    for (const error of [
      ...document.errors,
      ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED"),
    ]) {
      const location = at(Math.min(error.pos[0], text.trimEnd().length));
      const message = explain(error, location.excerpt ?? "");
      if (!problems.has(location.line)) problems.set(location.line, { severity: "error", ...location, message });
      if (problems.size === MOST_SYNTAX_ERRORS) break;
    }
    if (problems.size) throw new InputError([...problems.values()]);
    const [start, end] = document.contents?.range ?? [];
    if (start === end) continue;
    if (found) refuse(at(document.range[0]), `"---" starts a second document. Take it out, or use a file for each.`);
    found = document;
  }
  return found;
}
