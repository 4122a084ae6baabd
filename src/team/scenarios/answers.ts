import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { createInterface } from "node:readline";
import type { z } from "zod";

export const SECONDS_EACH = 20;
const MOST_OUTPUT = 16 * 2 ** 20;

/**
 * Gives a program in a cell its input, reads one line of JSON for each answer, and ends the program. There are fewer
 * than `count` if one of them is late, or does not fit the schema.
 */
export async function answersOf<T>(
  child: ChildProcessWithoutNullStreams,
  input: object,
  schema: z.ZodType<T>,
  count: number,
): Promise<T[]> {
  const stop = (): void => void child.kill("SIGKILL");
  const timer = setTimeout(stop, SECONDS_EACH * 1000);
  const answers: T[] = [];
  let bytes = 0;
  process.on("exit", stop);
  child.on("error", () => child.stdout.destroy());
  child.stderr.resume();
  child.stdin.on("error", () => {}).end(JSON.stringify(input));
  child.stdout.on("data", ({ length }: Buffer) => {
    bytes += length;
    if (bytes > MOST_OUTPUT) stop();
  });
  try {
    for await (const line of createInterface(child.stdout)) {
      if (answers.push(schema.parse(JSON.parse(line))) === count) break;
      timer.refresh();
    }
  } catch {
    // The answer that is under way has then not come.
  }
  clearTimeout(timer);
  process.off("exit", stop);
  stop();
  return answers;
}
