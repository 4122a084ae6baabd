import { RE2JS } from "re2js";

/** Regular expressions that take time in proportion to their text, whatever the pattern. */

const MOST_REMEMBERED = 200;
const compiled = new Map<string, RE2JS>();

/** Templates make their patterns anew for each event. */
function compile(pattern: string, ignoresCase: boolean): RE2JS {
  const key = `${ignoresCase} ${pattern}`;
  let found = compiled.get(key);
  if (!found) {
    found = RE2JS.compile(RE2JS.translateRegExp(pattern), ignoresCase ? RE2JS.CASE_INSENSITIVE : 0);
    if (compiled.size >= MOST_REMEMBERED) compiled.clear();
    compiled.set(key, found);
  }
  return found;
}

interface Found {
  index: number;
  end: number;
  /** The whole match, and then each group. */
  texts: (string | undefined)[];
}

/** To a template it is a handle with no members. The constructor throws for a pattern that RE2 does not take. */
export class Regex {
  readonly #compiled: RE2JS;
  readonly #isGlobal: boolean;
  #lastIndex = 0;

  constructor(pattern: string, flags = "") {
    this.#compiled = compile(pattern, flags.includes("i"));
    this.#isGlobal = flags.includes("g");
  }

  *#find(text: string, from = 0): Generator<Found, undefined> {
    const matcher = this.#compiled.matcher(text);
    for (let isFound = from <= text.length && matcher.find(from); isFound; isFound = matcher.find()) {
      const texts = Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group) ?? undefined);
      yield { index: matcher.start(), end: matcher.end(), texts };
    }
  }

  /** With `g` it goes on from its last match. */
  test(text: string): boolean {
    const found = this.#find(text, this.#lastIndex).next().value;
    if (this.#isGlobal) this.#lastIndex = found?.end ?? 0;
    return !!found;
  }

  match(text: string): unknown[] | null {
    if (this.#isGlobal) {
      const all = Array.from(this.#find(text), ({ texts }) => texts[0]);
      return all.length ? all : null;
    }
    const found = this.#find(text).next().value;
    return found ? Object.assign(found.texts, { index: found.index, input: text }) : null;
  }

  search(text: string): number {
    return this.#find(text).next().value?.index ?? -1;
  }

  replace(text: string, by: unknown): string {
    const replacement =
      typeof by === "function" ? (...args: unknown[]) => `${by(...args.map((arg) => arg ?? undefined))}` : `${by}`;
    const matcher = this.#compiled.matcher(text);
    return this.#isGlobal ? matcher.replaceAll(replacement) : matcher.replaceFirst(replacement);
  }

  split(text: string, limit: unknown): unknown[] {
    if (!text) return this.search(text) < 0 ? [text] : [];
    const parts: unknown[] = [];
    let start = 0;
    for (const { index, end, texts } of this.#find(text)) {
      // An empty match splits only between two characters.
      if (end === start || index === text.length) continue;
      parts.push(text.slice(start, index), ...texts.slice(1));
      start = end;
    }
    return [...parts, text.slice(start)].slice(0, limit === undefined ? undefined : Number(limit) >>> 0);
  }
}
