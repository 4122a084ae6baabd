import { styleText } from "node:util";
import type { Failure } from "./run.js";

export type Paint = (style: Parameters<typeof styleText>[0], text: string) => string;

const plain: Paint = (_, text) => text;

/** Colours for a terminal, and none for a file, a pipe or `NO_COLOR`. */
export const paintFor = (stream: NodeJS.WriteStream): Paint => (stream.isTTY && stream.hasColors() ? styleText : plain);

/** A page's data must not be able to steer the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/\p{Cc}/u, "?"),
  );

export function formatFailure({ file, line, column, message, diff, why }: Failure, paint = plain): string {
  const marked = (text: string): string => (text[0] === " " ? text : paint(text[0] === "-" ? "red" : "green", text));
  const parts = [
    [`${[file, line, column].filter(Boolean).join(":")}: ${printable(message)}`],
    diff.length
      ? [`${paint("red", "- expected")}  ${paint("green", "+ actual")}`, ...diff.map(printable).map(marked)]
      : [],
    why.map(printable),
  ];
  return parts
    .filter((lines) => lines.length)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

/** A scenario has failed. The message holds the place, the differences and the reasons. */
export class ScenarioError extends Error {
  override name = "ScenarioError";
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(formatFailure(failure));
    this.failure = failure;
  }
}
