import { distance } from "fastest-levenshtein";

const plain = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, "");
const sorted = (word: string): string => [...word].sort().join("");

/** The name that was most likely meant, if any is near. */
export function closest(word: string, names: Iterable<string>): string | undefined {
  const written = plain(word);
  let best: string | undefined;
  let least = Math.max(2, Math.min(4, Math.floor(written.length / 3) + 1));
  for (const name of names) {
    const candidate = plain(name);
    if (Math.abs(candidate.length - written.length) >= least) continue;
    const edits = distance(written, candidate);
    // Two letters that have changed places are one slip.
    const slips = edits === 2 && sorted(written) === sorted(candidate) ? 1 : edits;
    if (slips < least) [best, least] = [name, slips];
  }
  return best;
}

/** A sentence that mends an unknown name. `otherwise` is for when no name is near, and by default lists them all. */
export function didYouMean(word: string, names: string[], otherwise?: string): string {
  const name = closest(word, names);
  if (name !== undefined) return `Did you mean "${name}"?`;
  return otherwise ?? (names.length ? `Write one of: ${names.join(", ")}.` : "Take it out.");
}

/** A value as a message shows it. */
export function shown(value: unknown): string {
  if (typeof value === "string")
    return `"${value.length > 80 ? `${value.slice(0, 80)}…` : value}"`.replace(/\n/g, "\\n");
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "a list";
  if (value === null || value === undefined) return "nothing";
  return typeof value === "object" && !(value instanceof Date || value instanceof RegExp)
    ? "keys and values"
    : String(value);
}
