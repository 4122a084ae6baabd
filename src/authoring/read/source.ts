import type { Place } from "../../manifest/error.js";
import type { Location } from "../problems.js";

/** What a file holds, and where. */
export interface Source {
  value: unknown;
  /** Where a value is written, or else the nearest one around it. `near` is a piece of its key or text to point at. */
  locate(place: Place, near?: string): Location;
  /** How a number or a boolean was spelled, as in `1.10`. */
  textOf?(place: Place): string | undefined;
}

const EXCERPT_LENGTH = 200;

export function excerptOf(line: string, column = 1): string {
  const start = column > EXCERPT_LENGTH - 20 ? column - 40 : 0;
  const end = start + EXCERPT_LENGTH;
  return `${start ? "…" : ""}${line.slice(start, end)}${end < line.length ? "…" : ""}`;
}

/** Turns offsets in a text into locations. */
export function locator(text: string, file: string): (offset: number) => Location {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length)];
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const start = starts[low] ?? 0;
    const column = offset - start + 1;
    return { file, line: low + 1, column, excerpt: excerptOf(text.slice(start, starts[low + 1]), column).trimEnd() };
  };
}

/** The offset of `near` within a stretch of text, if it is there. */
export function offsetOf(text: string, near: string | undefined, start: number, end: number): number | undefined {
  const index = near ? text.slice(start, end).indexOf(near) : -1;
  return index < 0 ? undefined : start + index;
}

/** Sets a key of any name: `__proto__` is a key like another. */
export function put(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Digits that name something, as `007` or a pixel's id do, stay text. So does all that is no plain decimal. */
export function numberOrText(text: string): number | string {
  if (/^-?\d{15,}$/.test(text)) return text;
  const number = Number(text);
  return /^-?(0|[1-9]\d*)?\.\d+$/.test(text) || (Number.isFinite(number) && String(number) === text) ? number : text;
}
