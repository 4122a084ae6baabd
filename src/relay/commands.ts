import type { Received } from "../manifest/relay.js";
import { messageOf, RelayError } from "./errors.js";
import { openRelease } from "./open-release.js";
import { isAbout } from "./person.js";
import { openQueue } from "./queue/open.js";
import type { Counts, DeadLetter, Queue, QueuePlace } from "./queue/queue.js";

/** What to do with a queue in place of serving: give one of the first four. */
export interface CommandOptions extends QueuePlace {
  deadLetters?: "list" | "retry" | "discard";
  status?: boolean;
  /** Email addresses and visitor ids. */
  erase?: string[];
  /** A tag that the release lacks, and with `to` its new id. */
  move?: string;
  to?: string;
  /** Only this tag's dead letters. */
  tag?: string;
  /** Lines of JSON. A dead letter's has its whole event. */
  json?: boolean;
}

interface Context extends CommandOptions {
  queue: Queue;
  /** The ids of the release's tags. */
  tags: string[];
}

const counted = (count: number, one: string, many: string): string => `${count || "no"} ${count === 1 ? one : many}`;
const deadLettersIn = (count: number): string => counted(count, "dead letter", "dead letters");

/** Says what was done to how many. */
function summary(verb: string, { waiting, dead }: Counts, json?: boolean): string {
  if (json) return JSON.stringify({ count: waiting + dead, waiting, dead });
  const parts = `${counted(waiting, "waiting delivery", "waiting deliveries")} and ${deadLettersIn(dead)}`;
  return `${verb} ${waiting + dead}: ${parts}.`;
}

function lineOf({ tag, time, reason, event: stored }: DeadLetter, json?: boolean): string {
  const event: Received = JSON.parse(stored);
  const when = new Date(time).toISOString();
  if (json) return JSON.stringify({ time: when, tag, reason, event });
  // A visitor's text must not steer the terminal.
  return [when, tag, event.name, event.id, reason].map((text) => text.replace(/\p{C}/gu, "?")).join("\t");
}

/** The release's tags, and then those that only the queue has. */
async function countsOf({ queue, tags }: Context): Promise<Map<string, Counts>> {
  const counts = new Map(tags.map((tag) => [tag, { waiting: 0, dead: 0 }]));
  for (const { tag, ...own } of await queue.counts()) counts.set(tag, own);
  return counts;
}

async function* handleDeadLetters(context: Context): AsyncIterable<string> {
  const { queue, deadLetters: action = "list", tag: only, json } = context;
  const known = [...(await countsOf(context)).keys()];
  if (only && !known.includes(only)) {
    throw new RelayError(`There is no tag "${only}". Write one of: ${known.join(", ")}.`);
  }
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
  if (!json) yield `${verb} ${deadLettersIn(count)}${action === "retry" ? " for another try" : ""}.`;
  else if (action !== "list") yield JSON.stringify({ count });
}

async function* showStatus(context: Context): AsyncIterable<string> {
  for (const [tag, { waiting, dead }] of await countsOf(context)) {
    const inRelease = context.tags.includes(tag);
    if (context.json) yield JSON.stringify({ tag, waiting, dead, inRelease });
    else yield `${tag}\t${waiting} waiting\t${dead} dead${inRelease ? "" : "\tnot in this release"}`;
  }
}

async function move(context: Context, from: string): Promise<Counts> {
  const { queue, tags, to = "" } = context;
  if (tags.includes(from)) throw new RelayError(`The release still has the tag "${from}", which delivers its own.`);
  if (!tags.includes(to)) throw new RelayError(`The release has no tag "${to}". Write one of: ${tags.join(", ")}.`);
  if (!(await countsOf(context)).has(from)) {
    throw new RelayError(`The queue holds nothing for a tag "${from}". --status lists what it holds.`);
  }
  return queue.move(from, to);
}

/** Does what was asked with a queue, and gives the lines to print. The relay may be running. */
export async function* runCommand(
  folder: string,
  options: CommandOptions,
  warn: (message: string) => void = () => {},
): AsyncIterable<string> {
  const { erase, json } = options;
  const { identity, tags } = await openRelease(folder);
  const queue = await openQueue({ ...options, identity, delivers: false, warn });
  const context = { ...options, queue, tags: tags.map(({ id }) => id) };
  try {
    if (erase) yield summary("Erased", await queue.erase(isAbout(erase)), json);
    else if (options.move !== undefined) yield summary("Moved", await move(context, options.move), json);
    else yield* options.status ? showStatus(context) : handleDeadLetters(context);
  } catch (error) {
    throw error instanceof RelayError ? error : new RelayError(`The queue failed: ${messageOf(error)}. Try again.`);
  } finally {
    await queue.close();
  }
}
