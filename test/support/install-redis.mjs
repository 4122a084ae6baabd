import { findProgram } from "./programs.mjs";

/** Vitest's global set-up for the tests that need no browser. */
export function setup() {
  findProgram("redis");
}
