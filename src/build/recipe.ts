import type { Place } from "../manifest/error.js";
import type { Link } from "../manifest/match.js";

/** In a build, a plan is a recipe: plain data with these kinds of note in place of its functions. */

/** A call that the container is to make. */
export class Call {
  readonly make: unknown;
  readonly args: unknown[];

  constructor(make: unknown, args: unknown[]) {
    this.make = make;
    this.args = args;
  }
}

/** A module's default export, or a value inside it. */
export class Import {
  readonly file: string;
  readonly place: Place;

  constructor(file: string, place: Place = []) {
    this.file = file;
    this.place = place;
  }
}

/** Data inside a table's shape. It has a `column` if it differs from row to row. */
export class Cell {
  readonly value: unknown;
  /** How a row holds it: a regular expression as its source. */
  readonly json: string;
  column?: number;

  constructor(value: unknown) {
    this.value = value;
    this.json = JSON.stringify(value instanceof RegExp ? value.source : value);
  }
}

/** The function that makes a table's item from its row. A row starts with the number of its shape. */
export class RowMaker {
  readonly shapes: unknown[];

  constructor(shapes: unknown[]) {
    this.shapes = shapes;
  }
}

/** Data that the container reads with `JSON.parse`. */
export class Json {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export const linkLater: Link = (make, ...args) => new Call(make, args) as never;
