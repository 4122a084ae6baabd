import { hash } from "node:crypto";
import type { HttpRequest } from "../../sandbox/server/host.js";
import type { Exchange, Heard } from "./story.js";

/** Most characters of answers that a process keeps. The oldest go first, and their requests are then made again. */
const MOST_KEPT = 8_000_000;
const LENGTH_OF_AN_ENTRY = 1000;
/** What may be a token in an answer. */
const TOKEN = /[\w.~+/-]{8,}/g;

const keyOf = ({ method, url, body }: HttpRequest): string => hash("sha256", JSON.stringify([method, url, body]));
const bodyOf = ({ answer }: Heard): string => ("body" in answer ? answer.body : "");

/** Whether a request has shown a token from that answer, in a header other than the body's type or in its query. */
function showsTokenOf(heard: Heard, { url, headers }: HttpRequest): boolean {
  const { "content-type": _, accept: __, ...rest } = headers;
  const shown = [url.replace(/^[^?]*/, ""), ...Object.values(rest)].join(" ");
  return !!bodyOf(heard)
    .match(TOKEN)
    ?.some((token) => shown.includes(token) || shown.includes(encodeURIComponent(token)));
}

/**
 * Remembers the requests that were accepted in a try that failed, so that the next try is given their answers and does
 * not make them again. Answers may hold tokens, so they stay in memory and out of the queue.
 */
export function createAccepted() {
  const kept = new Map<string, { answers: [key: string, heard: Heard][]; length: number }>();
  let length = 0;

  const forget = (delivery: string): void => {
    length -= kept.get(delivery)?.length ?? 0;
    kept.delete(delivery);
  };

  return {
    /** Gives a way to take each of a delivery's answers once. */
    take(delivery: string): (request: HttpRequest) => Heard | undefined {
      const answers = kept.get(delivery)?.answers ?? [];
      forget(delivery);
      return (request) => {
        const index = answers.length ? answers.findIndex(([key]) => key === keyOf(request)) : -1;
        return index < 0 ? undefined : answers.splice(index, 1)[0]?.[1];
      };
    },

    keep(delivery: string, exchanges: Exchange[]): void {
      const refused = exchanges.filter(({ heard }) => heard?.outcome.kind === "credentials");
      const answers = exchanges.flatMap(({ request, heard }): [string, Heard][] => {
        if (heard?.outcome.kind !== "delivered") return [];
        // A token that has expired must be fetched anew.
        const isStale = refused.some((later) => later.sentAt > heard.at && showsTokenOf(heard, later.request));
        return isStale ? [] : [[keyOf(request), heard]];
      });
      if (!answers.length) return;
      const own = answers.reduce((sum, [, heard]) => sum + LENGTH_OF_AN_ENTRY + bodyOf(heard).length, 0);
      forget(delivery);
      kept.set(delivery, { answers, length: own });
      length += own;
      for (const oldest of kept.keys()) {
        if (length <= MOST_KEPT) break;
        forget(oldest);
      }
    },
  };
}
