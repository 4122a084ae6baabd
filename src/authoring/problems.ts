import type { Place } from "../manifest/error.js";

/** A spot in a file: a line and column, and in a spreadsheet also a cell. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
  sheet?: string;
  cell?: string;
  /** The text of that line. A long line is cut to the part around the column, and then starts or ends with "…". */
  excerpt?: string;
}

export interface Problem extends Location {
  severity: "error" | "warning";
  /** What was found, and what to write instead. */
  message: string;
  /** The way to the value in the whole manifest, with its includes merged in. */
  place?: Place;
  /** For a value that is text: the stretch of it that is at fault. */
  within?: { offset: number; length: number };
  /** The same for problems that are alike, such as `unused-variable`. `check` gives one to every problem. */
  kind?: string;
}

export const isError = ({ severity }: Problem): boolean => severity === "error";

/** A file's text must not move the cursor or change the colours of the terminal that shows it. */
const printable = (text: string): string => text.replace(/\t/g, " ").replace(/[\p{Cc}\u202a-\u202e]/gu, "\ufffd");

export function formatProblem({ file, line, column, sheet, cell, excerpt, severity, message }: Problem): string {
  const where = sheet ? [file, cell ? `${sheet}!${cell}` : sheet] : [file, line, column];
  const heading = `${where.filter(Boolean).join(":")}: ${severity}: ${cell && !sheet ? `cell ${cell}: ` : ""}${message}`;
  const lines = heading.split("\n");
  if (excerpt?.trim()) {
    const gutter = String(line ?? "").padStart(5);
    lines.push(`${gutter} | ${excerpt}`);
    if (column && !sheet && !excerpt.startsWith("…"))
      lines.push(`${" ".repeat(gutter.length)} | ${"^".padStart(column)}`);
  }
  return lines.map(printable).join("\n");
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

/** Gives up on a file. */
export function refuse(location: Location, message: string): never {
  throw new InputError([{ severity: "error", ...location, message }]);
}

/** What an `InputError` says, as problems. Any other error is ours, and is thrown on. */
export function problemsOf(error: unknown, file: string): Problem[] {
  if (!(error instanceof InputError)) throw error;
  return error.problems.length ? error.problems : [{ severity: "error", file, message: error.message }];
}
