/** `{{data.user.id}}` has the source `data` and the path `user.id`. */
export interface Placeholder {
  source: string;
  path: string;
}

export const OPENING = "{{";

/** A placeholder, for use in a larger pattern. Its group is what stands between the braces. */
export const PLACEHOLDER = /\{\{([^{}]*)\}\}/;

/** Each placeholder, and each `\{{` that only looks like the start of one. */
const tokens = (): RegExp => RegExp(`\\\\\\{\\{|${PLACEHOLDER.source}`, "g");

export const hasBraces = (text: string): boolean => text.includes(OPENING);
export const startsWithBraces = (text: string): boolean => text.startsWith(OPENING);
export const inBraces = (name: string): string => `{{${name}}}`;

/** For a key that must be a placeholder, in which the braces may be left out. */
export const withBraces = (text: string): string => (hasBraces(text) ? text : inBraces(text));

/** The text, written so that nothing in it is filled. */
export const escapeBraces = (text: string): string => text.replaceAll(OPENING, `\\${OPENING}`);

function parseName(name: string): Placeholder {
  const [source = "", ...path] = name.trim().split(".");
  return { source, path: path.join(".") };
}

/** Splits text into its literal pieces and its placeholders. `\{{`, and a `{{` that is never closed, are literal. */
export function parsePlaceholders(text: string): (string | Placeholder)[] {
  const parts: (string | Placeholder)[] = [];
  let literal = "";
  let end = 0;
  for (const found of text.matchAll(tokens())) {
    literal += text.slice(end, found.index);
    end = found.index + found[0].length;
    if (found[1] === undefined) {
      literal += OPENING;
      continue;
    }
    if (literal) parts.push(literal);
    literal = "";
    parts.push(parseName(found[1]));
  }
  literal += text.slice(end);
  return literal ? [...parts, literal] : parts;
}

export const placeholdersIn = (text: string): Placeholder[] =>
  hasBraces(text) ? parsePlaceholders(text).filter((part) => typeof part !== "string") : [];

/** As in `data.user.id`. */
export const nameOf = ({ source, path }: Placeholder): string => (path ? `${source}.${path}` : source);

/** The placeholder that is the whole of a text. */
export function solePlaceholder(text: string): Placeholder | undefined {
  const [only, second] = parsePlaceholders(text);
  return typeof only === "object" && !second ? only : undefined;
}

/** The text with each placeholder as `change` gives it, which is also given how it is written. */
export const replacePlaceholders = (
  text: string,
  change: (placeholder: Placeholder, written: string) => string,
): string =>
  text.replace(tokens(), (written, name?: string) => (name === undefined ? written : change(parseName(name), written)));

/** The names of the variables that the texts anywhere in a value read. */
export function variablesIn(value: unknown): string[] {
  if (typeof value !== "string") return Object.values(value ?? {}).flatMap(variablesIn);
  return placeholdersIn(value).flatMap(({ source, path }) => (source === "var" ? path : []));
}

/** The first placeholder of one of these sources that is never closed: its start, and all the text from there on. */
export function unclosedIn(text: string, sources: string[]): [start: string, rest: string] | undefined {
  for (const found of text.matchAll(/(?<!\\)\{\{(?![^{}]*\}\}) *(\w+)\.[\p{L}\p{N}_.-]+/gu)) {
    if (sources.includes(found[1] ?? "")) return [found[0], text.slice(found.index)];
  }
}
