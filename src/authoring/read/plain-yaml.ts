import { numberOrText } from "./source.js";

/**
 * The YAML library spends half of a large manifest's check on noting where everything is. This reads the value alone,
 * of files in the plainest YAML: indented keys and lists, with each value on one line. It gives up on all else, and
 * on every mistake, so that the library stays the only judge of those.
 */

const NOT_PLAIN = new Error("not plain YAML");
const DEEPEST = 30;
const LONGEST_LINE = 10_000;

const KEY = /([\w$][\w$.-]{0,200}):(?: +|$)/y;
const DASH = /- +/y;
const DOUBLE_QUOTED = /"((?:[^"\\]|\\["\\n])*)" */y;
const SINGLE_QUOTED = /'([^']*)' */y;
/** Double-quoted text that a backslash carries on to the next line, as programs write a long address. */
const CARRIED_ON = /"[^"\\]*\\$/y;
const UNQUOTED = /([\w$/.](?:[^:# ]|:(?=[^ ])|#| +(?=[^ #:]))*) */y;
const UNQUOTED_IN_BRACKETS = /([\w$/.](?:[^:# ,[\]{}]|:(?=[\w/])| +(?=[^ #:,[\]{}]))*) */y;
const OPENING = /([[{]) */y;
const COMMA = /, */y;
const CLOSING = { "[": /\] */y, "{": /\} */y };

function giveUp(): never {
  throw NOT_PLAIN;
}

function unquoted(text: string): unknown {
  if (text === "true" || text === "false") return text === "true";
  const value = numberOrText(text);
  return String(value) !== text || /^(true|false|null|\.inf|\.nan|\.\.\..*)$/i.test(text) ? giveUp() : value;
}

class Reader {
  readonly #lines: string[];
  #next = 0;
  #line = "";
  /** Where on the line we are. At the start of a line this is its indentation, and past the last line it is -1. */
  #column = 0;

  constructor(lines: string[]) {
    this.#lines = lines;
    this.#advance();
  }

  document(): unknown {
    const value = this.#block(0);
    return this.#column < 0 ? value : giveUp();
  }

  #advance(): void {
    this.#line = this.#lines[this.#next++] ?? "";
    this.#column = this.#line.search(/[^ ]/);
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#column;
    const found = token.exec(this.#line);
    if (found) this.#column = token.lastIndex;
    return found;
  }

  #sees(token: RegExp): boolean {
    token.lastIndex = this.#column;
    return token.test(this.#line);
  }

  #key(holder: object): string {
    const key = this.#take(KEY)?.[1];
    return key === undefined || key in holder ? giveUp() : key;
  }

  #block(depth: number): unknown {
    const indent = this.#column;
    if (depth > DEEPEST) giveUp();
    if (this.#sees(DASH)) {
      const items: unknown[] = [];
      while (this.#column === indent && this.#take(DASH)) items.push(this.#block(depth + 1));
      return this.#column > indent ? giveUp() : items;
    }
    if (!this.#sees(KEY)) return this.#restOfLine(depth);
    const keys: Record<string, unknown> = {};
    while (this.#column === indent) {
      const key = this.#key(keys);
      if (this.#column < this.#line.length) keys[key] = this.#restOfLine(depth);
      else {
        this.#advance();
        const isInside = this.#column > indent || (this.#column === indent && this.#sees(DASH));
        keys[key] = isInside ? this.#block(depth + 1) : giveUp();
      }
    }
    return this.#column > indent ? giveUp() : keys;
  }

  #restOfLine(depth: number): unknown {
    const value = this.#value(UNQUOTED, depth);
    if (this.#column < this.#line.length && !this.#line.startsWith(" #", this.#column - 1)) giveUp();
    this.#advance();
    return value;
  }

  #value(word: RegExp, depth: number): unknown {
    const plain = this.#take(word);
    if (plain) return unquoted(plain[1] as string);
    while (this.#sees(CARRIED_ON) && this.#line.length < LONGEST_LINE) {
      const rest = this.#lines[this.#next++] ?? "";
      const indent = rest.search(/[^ ]/);
      if (indent <= this.#line.search(/[^ -]/)) giveUp();
      this.#line = this.#line.slice(0, -1) + rest.slice(indent);
    }
    const escaped = this.#take(DOUBLE_QUOTED)?.[1];
    if (escaped !== undefined) return escaped.replace(/\\(.)/g, (_, char) => (char === "n" ? "\n" : char));
    const quoted = this.#take(SINGLE_QUOTED);
    if (quoted) return quoted[1];
    const bracket = this.#take(OPENING)?.[1] as "[" | "{" | undefined;
    if (!bracket || depth > DEEPEST) giveUp();
    const holder: unknown[] | Record<string, unknown> = bracket === "[" ? [] : {};
    if (this.#take(CLOSING[bracket])) return holder;
    do {
      if (Array.isArray(holder)) holder.push(this.#value(UNQUOTED_IN_BRACKETS, depth + 1));
      else holder[this.#key(holder)] = this.#value(UNQUOTED_IN_BRACKETS, depth + 1);
    } while (this.#take(COMMA));
    return this.#take(CLOSING[bracket]) ? holder : giveUp();
  }
}

/** The value of plain YAML, or undefined for any other text. */
export function readPlainYaml(text: string): unknown {
  const lines = text.split(/\r?\n/).filter((line) => !/^ *(#|$)/.test(line));
  if (/[\t\ufeff]|\r(?!\n)|\\\r?\n *[#\r\n]/.test(text) || lines.some((line) => line.length > LONGEST_LINE)) return;
  try {
    return new Reader(lines[0] === "---" ? lines.slice(1) : lines).document();
  } catch (error) {
    if (error !== NOT_PLAIN) throw error;
  }
}
