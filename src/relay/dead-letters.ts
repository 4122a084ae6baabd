import type { Received } from "../manifest/relay.js";
import { messageOf, RelayError } from "./errors.js";
import { openQueue } from "./queue/open.js";
import type { DeadLetter, QueuePlace } from "./queue/queue.js";
import { loadProgram } from "./release.js";

export interface DeadLetterOptions extends QueuePlace {
  deadLetters: "list" | "retry" | "discard";
  /** Only this tag's. */
  tag?: string;
  /** Lists each as a line of JSON, with its whole event. */
  json?: boolean;
}

const counted = (count: number): string => `${count || "no"} dead letter${count === 1 ? "" : "s"}`;

function lineOf({ tag, time, reason, event: stored }: DeadLetter, json?: boolean): string {
  const event: Received = JSON.parse(stored);
  const when = new Date(time).toISOString();
  if (json) return JSON.stringify({ time: when, tag, reason, event });
  // A visitor's text must not steer the terminal.
  return [when, tag, event.name, event.id, reason].map((text) => text.replace(/\p{C}/gu, "?")).join("\t");
}

/** Does what was asked with a queue's dead letters, and gives the lines to print. The relay may be running. */
export async function* handleDeadLetters(release: string, options: DeadLetterOptions): AsyncIterable<string> {
  const { deadLetters: action, tag: only, json } = options;
  const { identity, tags } = await loadProgram(release);
  const queue = await openQueue({ ...options, identity, delivers: false, warn: () => {} });
  try {
    const known = [...new Set([...tags.map(({ id }) => id), ...(await queue.counts()).map(({ tag }) => tag)])];
    if (only && !known.includes(only))
      throw new RelayError(`There is no tag "${only}". Write one of: ${known.join(", ")}.`);
    let count = 0;
    for (const tag of only ? [only] : known) {
      if (action === "retry") count += await queue.retryDead(tag);
      else if (action === "discard") count += await queue.discardDead(tag);
      else {
        for await (const letter of queue.deadLetters(tag)) {
          count++;
          yield lineOf(letter, json);
        }
      }
    }
    const verb = { list: "Found", retry: "Queued", discard: "Discarded" }[action];
    if (!json) yield `${verb} ${counted(count)}${action === "retry" ? " for another try" : ""}.`;
    else if (action !== "list") yield JSON.stringify({ count });
  } catch (error) {
    throw error instanceof RelayError ? error : new RelayError(`The queue failed: ${messageOf(error)}. Try again.`);
  } finally {
    await queue.close();
  }
}
