import { refuse as refuseFile } from "../problems.js";
import { LIMITS, TOO_DEEP } from "../read/limits.js";
import { put } from "../read/source.js";
import { locatorOf } from "./passage.js";
import type { Passage } from "./types.js";

const SPACE = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)?/y;
const WORD = /[\w$.+-]+/y;
const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "\n": "" };
const WORDS: Record<string, unknown> = { true: true, false: false, null: null };

export interface LaxJson {
  value: unknown;
  /** Gives up on the file, where one of its lists or objects starts. */
  refuseAt(holder: unknown, message: string): never;
}

const unescaped = (text: string): string =>
  text.replace(/\\(u[\da-fA-F]{4}|[\s\S])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );

/** JSON as it is left by hand: with trailing commas, bare keys, single quotes, comments and line breaks in texts. */
export function readLaxJson(passage: Passage, file: string): LaxJson {
  const { text } = passage;
  const refuse = (offset: number, message: string): never => refuseFile(locatorOf([passage], file)(offset), message);
  const starts = new Map<unknown, number>();
  let at = 0;

  function take(pattern: RegExp): string {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0] ?? "";
    at += found.length;
    return found;
  }
  function next(): string | undefined {
    while (take(SPACE));
    return text[at];
  }
  function expected(what: string): never {
    const found =
      next() === undefined
        ? "the section ends"
        : `there is ${JSON.stringify(String.fromCodePoint(text.codePointAt(at) ?? 0))}`;
    return refuse(Math.min(at, text.trimEnd().length), `this is not JSON: ${found} where ${what} should be.`);
  }
  function quoted(): string | undefined {
    const quote = next();
    if (quote !== '"' && quote !== "'") return;
    const start = at++;
    while (at < text.length && text[at] !== quote) at += text[at] === "\\" ? 2 : 1;
    if (at >= text.length) refuse(start, `this text never ends. Close it with ${quote}.`);
    return unescaped(text.slice(start + 1, at++));
  }
  function items<T>(holder: T, close: string, readItem: (holder: T) => void): T {
    starts.set(holder, at++);
    while (next() !== close) {
      readItem(holder);
      if (next() === ",") at++;
      else if (next() !== close) expected(`a comma or ${close}`);
    }
    at++;
    return holder;
  }
  function member(holder: Record<string, unknown>, depth: number): void {
    const key = quoted() ?? (take(WORD) || expected("a key"));
    if (next() !== ":") expected("a colon");
    at++;
    put(holder, key, value(depth));
  }
  function value(depth: number): unknown {
    if (depth > LIMITS.depth) refuse(at, TOO_DEEP);
    if (next() === "[") return items<unknown[]>([], "]", (list) => list.push(value(depth + 1)));
    if (next() === "{") return items({}, "}", (holder) => member(holder, depth + 1));
    const string = quoted();
    if (string !== undefined) return string;
    const word = take(WORD);
    if (Object.hasOwn(WORDS, word)) return WORDS[word];
    if (word && Number.isFinite(Number(word))) return Number(word);
    at -= word.length;
    return expected("a value");
  }

  const whole = next() === undefined ? undefined : value(0);
  if (next() !== undefined) expected("the next section");
  return { value: whole, refuseAt: (holder, message) => refuse(starts.get(holder) ?? text.search(/\S|$/), message) };
}
