import type { Job } from "bullmq";
import { messageOf } from "../../errors.js";
import type { Counts, Queue, QueueOptions } from "../queue.js";
import type { Connection } from "./connection.js";
import { rewriteFiles } from "./files.js";
import { type Jobs, type Stored, UNTIL_BURIED } from "./jobs.js";

/** Jobs that are read at a time. Each may hold the largest event. */
const PAGE = 8;

type Upkeep = Pick<Queue, "deadLetters" | "retryDead" | "discardDead" | "move" | "expire" | "erase">;
type Known = Job<Stored> & { id: string };

const isKnown = (job?: Job<Stored>): job is Known => !!job?.id;

/** The work on many jobs at once. Most of it is a command's, beside running relays. */
export function createUpkeep({ client }: Connection, jobs: Jobs, warn: QueueOptions["warn"]): Upkeep {
  const { queueOf } = jobs;

  const clearDead = async (tag: string, before?: (job: Known) => Promise<unknown>): Promise<number> => {
    const total = await queueOf(tag).getFailedCount();
    for (let done = 0; done < total; done += PAGE) {
      const page = await queueOf(tag).getJobs("failed", 0, Math.min(PAGE, total - done) - 1, true);
      const clear = async (job: Known): Promise<void> => {
        await before?.(job);
        await jobs.remove(tag, job.id);
      };
      await Promise.all(page.filter(isKnown).map(clear));
    }
    return total;
  };

  /** Removes those of a tag's jobs for which `isDone` says so, and counts them. */
  const removeWhere = async (tag: string, counts: Counts, isDone: (job: Known) => Promise<boolean>): Promise<void> => {
    const visit = async (id: string): Promise<void> => {
      const job = await queueOf(tag).getJob(id);
      if (isKnown(job) && (await isDone(job)) && (await jobs.remove(tag, id))) {
        counts[job.finishedOn ? "dead" : "waiting"]++;
      }
    };
    for await (const ids of jobs.idsOf(tag)) {
      while (ids.length) await Promise.all(ids.splice(0, PAGE).map(visit));
    }
  };

  return {
    async *deadLetters(tag) {
      for (let start = 0, isFull = true; isFull; start += PAGE) {
        const page = await queueOf(tag).getJobs("failed", start, start + PAGE - 1, true);
        for (const { data, failedReason, finishedOn = 0 } of page.filter(isKnown)) {
          yield { tag, event: data.event, reason: failedReason, time: finishedOn };
        }
        isFull = page.length === PAGE;
      }
    },

    // As a new job, whose time in the queue starts afresh. Its id makes a second run of this harmless.
    retryDead: (tag) =>
      clearDead(tag, ({ id, data, finishedOn }) =>
        queueOf(tag).add("delivery", data, { jobId: `${id.slice(0, 36)}-${finishedOn}`, removeOnComplete: true }),
      ),
    discardDead: (tag) => clearDead(tag),

    async move(from, to) {
      const counts = { waiting: 0, dead: 0 };
      await jobs.list([to]);
      await removeWhere(from, counts, async ({ id, data, timestamp, finishedOn, failedReason }) => {
        // A delay counts from the timestamp.
        const delay = finishedOn && Date.now() - timestamp + UNTIL_BURIED;
        await queueOf(to).add("delivery", data, { jobId: id, timestamp, delay, removeOnComplete: true });
        if (finishedOn) await jobs.bury(to, id, failedReason, finishedOn);
        return true;
      });
      return counts;
    },

    async expire(tag, before, reason) {
      let total = 0;
      for await (const ids of jobs.idsOf(tag)) {
        const expire = async (id: string): Promise<void> => {
          const since = await client.hget(queueOf(tag).toKey(id), "timestamp");
          if (Number(since) <= before && (await jobs.bury(tag, id, reason))) total++;
        };
        await Promise.all(ids.map(expire));
      }
      return total;
    },

    async erase(isTheirs) {
      const counts = { waiting: 0, dead: 0 };
      for (const tag of await jobs.tags()) {
        await removeWhere(tag, counts, async ({ data, failedReason }) => isTheirs(data.event, failedReason));
        // BullMQ's stream of what happened repeats each dead letter's reason.
        await client.del(queueOf(tag).toKey("events"));
      }
      await rewriteFiles(client).catch((error) =>
        warn(`Redis did not write its files afresh (${messageOf(error)}). They hold the erased events until it does.`),
      );
      return counts;
    },
  };
}
