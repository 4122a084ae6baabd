/** `{{data.user.id}}` has the source `data` and the path `user.id`. */
export interface Placeholder {
  source: string;
  path: string;
}

/** Splits text into its literal pieces and its placeholders. `\{{`, and a `{{` that is never closed, are literal. */
export function parsePlaceholders(text: string): (string | Placeholder)[] {
  const parts: (string | Placeholder)[] = [];
  let literal = "";
  let end = 0;
  for (const found of text.matchAll(/\\\{\{|\{\{([^{}]*)\}\}/g)) {
    literal += text.slice(end, found.index);
    end = found.index + found[0].length;
    if (found[1] === undefined) {
      literal += "{{";
      continue;
    }
    if (literal) parts.push(literal);
    literal = "";
    const [source = "", ...path] = found[1].trim().split(".");
    parts.push({ source, path: path.join(".") });
  }
  literal += text.slice(end);
  return literal ? [...parts, literal] : parts;
}

export const placeholdersIn = (text: string): Placeholder[] =>
  text.includes("{{") ? parsePlaceholders(text).filter((part) => typeof part !== "string") : [];

/** As in `data.user.id`. */
export const nameOf = ({ source, path }: Placeholder): string => (path ? `${source}.${path}` : source);
