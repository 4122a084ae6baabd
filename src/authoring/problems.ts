import type { Place } from "../manifest/error.js";

/** A spot in a file: a line and column, or a sheet and cell. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
  sheet?: string;
  cell?: string;
  /** The text of that line. */
  excerpt?: string;
}

export interface Problem extends Location {
  severity: "error" | "warning";
  /** What was found, and what to write instead. */
  message: string;
  /** The way to the value in the whole manifest, with its includes merged in. */
  place?: Place;
}

export function formatProblem({ file, line, column, severity, message }: Problem): string {
  return `${[file, line, column].filter(Boolean).join(":")}: ${severity}: ${message}`;
}

/** The user's input is at fault. A command prints the message, with no stack, and exits with 1. */
export class InputError extends Error {
  override name = "InputError";
  readonly problems: Problem[];

  constructor(problems: Problem[] | string) {
    super(typeof problems === "string" ? problems : problems.map(formatProblem).join("\n"));
    this.problems = typeof problems === "string" ? [] : problems;
  }
}
