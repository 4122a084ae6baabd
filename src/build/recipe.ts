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

/** A list whose items are made from rows of JSON. Each row starts with the number of its shape. */
export class Table {
  readonly shapes: unknown[];
  readonly rows: string;

  constructor(shapes: unknown[], rows: string) {
    this.shapes = shapes;
    this.rows = rows;
  }
}

export const linkLater: Link = (make, ...args) => new Call(make, args) as never;
