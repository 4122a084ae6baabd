/** Hands out names that differ, also on a disk that ignores letter case. */
export class Names {
  readonly #taken = new Set<string>();

  take(wanted: string, separator = "-"): string {
    let name = wanted;
    for (let number = 2; this.#taken.has(name.toLowerCase()); number++) name = `${wanted}${separator}${number}`;
    this.#taken.add(name.toLowerCase());
    return name;
  }
}

/** A name as an id or a file's name. */
export function slugOf(name: string): string {
  const words = name
    .normalize()
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["unnamed"];
  const slug = [...words.join("-")].slice(0, 56).join("").replace(/-$/, "");
  // Windows keeps these for devices.
  return /^(con|prn|aux|nul|com\d|lpt\d)$/.test(slug) ? `${slug}-1` : slug;
}

/** An entry of one of our own tables, for a key that comes from the export. */
export const entryOf = <T>(table: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

/** Without the keys that have no value. */
export const compact = <T extends object>(values: T): T =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;

/** How Google Tag Manager names a variable in text. The name may hold dots and spaces, and has no escape. */
export const REFERENCE = /\{\{([^{}\n]+)\}\}/g;
