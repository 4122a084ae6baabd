import type { Judge, Received, RelayProgram } from "../manifest/relay.js";
import { TIME_OUT } from "./delivery/http.js";
import { kindOf, messageOf } from "./errors.js";
import type { Logger } from "./log.js";
import { VENDORS } from "./vendors/index.js";
import type { Message, Verdict } from "./vendors/vendor.js";

/** How a try ended. */
export interface Outcome extends Verdict {
  /** The vendor's or the error's own text: for a dead letter, and never for a log. */
  detail?: string;
}

/** A vendor's message with its parts as JSON. */
export interface Prepared extends Omit<Message, "item" | "envelope"> {
  envelope: string;
  item: string;
}

export type Match = ReturnType<Judge["match"]>[number];

/**
 * All that the relay asks of a release's code. Only plain data goes in and out, so that it can run in another process.
 * `event` is a stored event's JSON.
 */
export interface Tasks {
  /** For each event, whether a `drop` rule passes, or how one failed. */
  drops(events: Received[]): (boolean | Outcome)[];
  match(events: Received[]): Match[][];
  /** Params are filled for each try, so no secret is stored, and a mended release mends what waits. */
  prepare(tag: string, event: string): Prepared | Outcome;
  /** Calls a tag's own handler or template. */
  call(tag: string, event: string): Promise<Outcome>;
}

export const unfit = (error: unknown): Outcome => ({ kind: "final", cause: "not sent", detail: messageOf(error) });

async function inTime(call: () => unknown): Promise<Outcome> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    timer = setTimeout(reject, TIME_OUT, { code: "ETIMEDOUT", message: "the handler did not finish" });
  });
  try {
    await Promise.race([late, call()]);
    return { kind: "delivered", cause: "finished" };
  } catch (error) {
    return { kind: "retry", cause: kindOf(error), detail: messageOf(error) };
  } finally {
    clearTimeout(timer);
  }
}

export function createTasks(program: RelayProgram, secrets: Record<string, string>, log: Logger): Tasks {
  const judge = program.createJudge(secrets, (error, tag) =>
    log.error({ tag, cause: kindOf(error) }, "A placeholder failed while an event was judged."),
  );
  const vendors = new Map(program.tags.map(({ id, template = "" }) => [id, VENDORS[template]]));

  return {
    drops: (events) =>
      events.map((event) => {
        try {
          return judge.drops(event);
        } catch (error) {
          return { kind: "final", cause: kindOf(error), detail: messageOf(error) };
        }
      }),

    match: (events) => events.map((event) => judge.match(event)),

    prepare(tag, stored) {
      try {
        const event: Received = JSON.parse(stored);
        const skip = (cause: string): void => log.warn({ tag, cause }, "A part of an event was left out.");
        const message = vendors.get(tag)?.prepare(judge.fill(tag, event).params, event, skip);
        if (!message) throw Error("the tag has no template");
        const { url, method, headers, envelope = {}, item } = message;
        return { url, method, headers, envelope: JSON.stringify(envelope), item: JSON.stringify(item) ?? "null" };
      } catch (error) {
        return unfit(error);
      }
    },

    async call(tag, event) {
      try {
        return inTime(judge.fill(tag, JSON.parse(event)).call);
      } catch (error) {
        return unfit(error);
      }
    },
  };
}
