/**
 * Parsing ten megabytes of YAML takes many seconds and most of the memory. These read only a file's outline, so that
 * one with too many tags is refused at once. Where they cannot tell, they count fewer, and the parser has the last word.
 */

/** The lines from the first that holds anything, without a mark for the start of the document. */
function bodyOf(text: string): string {
  const start = /^(?![ \t]*(?:#|$)|---[ \t]*(?:#|$)|%)(?:--- +)?/m.exec(text);
  return start ? text.slice(start.index + start[0].length) : "";
}

/** What follows a key of the top level, up to the next one. */
export function sectionOf(text: string, key: string): string | undefined {
  const body = bodyOf(text);
  const [indent = ""] = /^ */.exec(body) ?? [];
  const found = RegExp(`^${indent}(["']?)${key}\\1[ \\t]*:(?:[ \\t]+&\\S+)?(?=\\s)`, "m").exec(body);
  if (!found) return;
  const rest = body.slice(found.index + found[0].length);
  const end = rest.search(RegExp(`[\\r\\n]${indent}[^\\s#\\]-]`));
  return end < 0 ? rest : rest.slice(0, end);
}

function countDashes(list: string): number {
  const [, indent] = /^( *)-\s/.exec(list) ?? [];
  return indent === undefined ? 0 : (list.match(RegExp(`^${indent}-\\s`, "gm"))?.length ?? 0);
}

/** A quote opens only at the start of a value, and a comment only after a space. */
const FLOW = /(?<=[[{,:]\s{0,200})(?:"[^"\\]*(?:\\.[^"\\]*)*"|'[^']*(?:''[^']*)*')|(?<=\s)#.*|[[\]{},]/g;

/** The items of the list in brackets that the text starts with, or of the one under `tags` in its braces. */
function countInBrackets(text: string): number {
  const level = text.startsWith("[") ? 1 : 2;
  let [depth, count, isInTags] = [0, 0, level === 1];
  for (const { 0: token, index } of text.matchAll(FLOW)) {
    if (token === "[" || token === "{") depth++;
    if (token === "[" && depth === 2 && level === 2) {
      isInTags = /[\s{,]["']?tags["']?\s*:\s*$/.test(text.slice(Math.max(0, index - 40), index));
    }
    // An item is counted where it starts, since a comma may follow the last one.
    const opensItem = isInTags && depth === level && (token === "[" || token === ",");
    if (opensItem && /^(\s|#.*\n)*[^\s#\]]/.test(text.slice(index + 1, index + 200))) count++;
    if ((token === "]" || token === "}") && --depth < level && (isInTags || !depth)) break;
  }
  return count;
}

/** At least how many tags a file in YAML or JSON holds. */
export function countTags(text: string): number {
  const list = bodyOf(sectionOf(text, "tags") ?? text);
  return /^\s*[[{]/.test(list) ? countInBrackets(list.trimStart()) : countDashes(list);
}
