import { type Location, refuse } from "../problems.js";
import { locator } from "../read/source.js";
import type { Passage } from "./types.js";

/** Where an offset in a passage lies in its file. */
export function locateIn({ text, line }: Passage, file: string, offset: number): Location {
  const location = locator(text, file)(offset);
  return { ...location, line: line + (location.line ?? 1) - 1 };
}

/** Gives up on a file, at an offset in one of its passages. */
export type RefuseAt = (offset: number, message: string) => never;

export const refuserOf =
  (passage: Passage, file: string): RefuseAt =>
  (offset, message) =>
    refuse(locateIn(passage, file, offset), message);
