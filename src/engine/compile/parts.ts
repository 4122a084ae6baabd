import type { Placeholder } from "../../manifest/placeholders.js";
import { toText } from "../text.js";
import type { Getter } from "../types.js";

/** Text with placeholders, taken apart. */

/** What the author wrote, as it is. It may be an `env` value or a constant of any type. */
export interface Known {
  known: unknown;
}

/** A value that is known only when a tag fires. */
export interface Unknown extends Partial<Placeholder> {
  /** The placeholder, as in `data.user.id`. */
  name: string;
  /** False when every value that it can have is the author's own. */
  fromVisitor: boolean;
}

/** Such a value, with the way to read it. */
export interface Hole extends Unknown {
  read: Getter;
  /** Where `read` gives the text that Google Tag Manager makes of a value, this gives the value itself. */
  readValue?: Getter;
}

export type Piece = Known | Unknown;
export type Part = Known | Hole;

export const isHole = <T extends Piece>(part: T): part is Exclude<T, Known> => !("known" in part);

/** The text again, with `env` values and constants written in. */
export const writtenOut = (pieces: Piece[]): string =>
  pieces.map((piece) => ("known" in piece ? toText(piece.known) : `{{${piece.name}}}`)).join("");

/** Parts as one text in which each hole is a plain word, so that a parser can say where it stands. */
export class Marked {
  readonly text: string;
  readonly holes: Hole[] = [];
  /** Finds those words. Its group is the hole's index. */
  readonly marker: RegExp;

  constructor(parts: Part[]) {
    const known = parts.map((part) => (isHole(part) ? "" : toText(part.known))).join("");
    let word = "hole";
    while (known.toLowerCase().includes(word)) word += "x";
    this.marker = RegExp(`${word}(\\d+)z`, "g");
    this.text = parts
      .map((part) => (isHole(part) ? `${word}${this.holes.push(part) - 1}z` : toText(part.known)))
      .join("");
  }

  /** The parts of a stretch of the text. */
  partsOf(stretch: string): Part[] {
    return stretch
      .split(this.marker)
      .flatMap((piece, index) => (index % 2 ? (this.holes[Number(piece)] ?? []) : piece ? { known: piece } : []));
  }
}
