import type { Place } from "../manifest/error.js";
import type { Link } from "../manifest/match.js";

/** In a build, a plan is a recipe: plain data with these two kinds of note in place of its functions. */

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

export const linkLater: Link = (make, ...args) => new Call(make, args) as never;
