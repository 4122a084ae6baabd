import { randomUUID } from "node:crypto";
import { Queue as BullQueue, type Job, UnrecoverableError, Worker } from "bullmq";
import { Redis } from "ioredis";
import { messageOf, RelayError } from "../errors.js";
import {
  ID_LIFETIME,
  type NewDelivery,
  type Queue,
  type QueueOptions,
  refuseNewer,
  type Settlement,
  VALUE_LIFETIME,
} from "./queue.js";

const SCHEMA_VERSION = 1;
/** What a machine has taken returns to the queue this long after it last gave a sign of life. */
const LOCK_TIME = 10_000;
const PAGE = 100;

type Stored = { event: string };

/** A command fails at once while Redis is away, so that no request waits for it. */
async function connect(url: string, prefix: string, warn: QueueOptions["warn"]): Promise<Redis> {
  const host = /^rediss?:\/\//.test(url) && URL.parse(url)?.host;
  if (!host) throw new RelayError("That is not the address of a Redis. Write redis://host:6379, or rediss:// for TLS.");
  const client = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: null,
    commandTimeout: 3000,
    retryStrategy: (times) => Math.min(times * 100, 1000),
  });
  let cause: unknown;
  client.on("error", (error) => {
    cause = error;
  });
  try {
    await client.connect();
    await client.set(`${prefix}:version`, SCHEMA_VERSION, "NX");
    refuseNewer(`Redis at ${host}`, Number(await client.get(`${prefix}:version`)), SCHEMA_VERSION);
    if ((await client.info("persistence")).includes("aof_enabled:0")) {
      warn("Redis keeps no append-only file, so it loses accepted events if it crashes. Set appendonly yes.");
    }
    return client;
  } catch (error) {
    client.disconnect();
    if (error instanceof RelayError) throw error;
    throw new RelayError(`Cannot use Redis at ${host}: ${messageOf(cause ?? error)}. Start it, or mend the address.`);
  }
}

/** One BullMQ queue for each tag. Jobs are fetched by hand, since a vendor takes many in one request. */
export async function openRedis(url: string, { identity, warn }: Omit<QueueOptions, "delivers">): Promise<Queue> {
  const prefix = `tagwright:${encodeURIComponent(identity)}`;
  const connection = await connect(url, prefix, warn);
  const token = randomUUID();
  const queues = new Map<string, BullQueue<Stored>>();
  const workers = new Map<string, Worker<Stored>>();
  const lent = new Map<string, Job<Stored>>();
  // A failed command tells its caller.
  const ignore = (): void => {};

  const assertReady = (): void => {
    if (connection.status !== "ready") throw Object.assign(Error("Redis is away"), { code: "REDIS_AWAY" });
  };

  const queueOf = (tag: string): BullQueue<Stored> => {
    assertReady();
    const options = { connection, prefix, skipVersionCheck: true, streams: { events: { maxLen: 100 } } };
    const queue = queues.get(tag) ?? new BullQueue<Stored>(encodeURIComponent(tag), options).on("error", ignore);
    queues.set(tag, queue);
    return queue;
  };

  const workerOf = (tag: string): Worker<Stored> => {
    assertReady();
    let worker = workers.get(tag);
    if (!worker) {
      const locks = { lockDuration: LOCK_TIME, stalledInterval: LOCK_TIME / 4, maxStalledCount: 1e9 };
      worker = new Worker<Stored>(encodeURIComponent(tag), null, {
        connection,
        prefix,
        skipVersionCheck: true,
        ...locks,
      });
      workers.set(tag, worker.on("error", ignore));
    }
    return worker;
  };

  const keepAlive = setInterval(() => {
    for (const job of lent.values()) job.extendLock(token, LOCK_TIME).catch(ignore);
  }, LOCK_TIME / 4).unref();

  /** BullMQ stores a job and one key together. An id beside a `dedupe` value is noted after that, so none is lost. */
  const addOne = async ({ tag, event, idKey, valueKey }: NewDelivery): Promise<boolean> => {
    const queue = queueOf(tag);
    const seen = `${prefix}:seen:${idKey}`;
    if (valueKey && (await connection.exists(seen))) return false;
    const jobId = randomUUID();
    const deduplication = valueKey ? { id: valueKey, ttl: VALUE_LIFETIME } : { id: idKey, ttl: ID_LIFETIME };
    const job = await queue.add("delivery", { event }, { jobId, deduplication, removeOnComplete: true });
    if (valueKey) await connection.set(seen, 1, "PX", ID_LIFETIME);
    return job.id === jobId;
  };

  const settleOne = async ({ id, retryAt, reason }: Settlement): Promise<void> => {
    const job = lent.get(id);
    try {
      if (retryAt) await job?.moveToDelayed(Math.round(retryAt), token);
      else if (reason)
        await job?.moveToFailed(Object.assign(new UnrecoverableError(reason), { stack: "" }), token, false);
      else await job?.moveToCompleted(null, token, false);
    } catch (error) {
      // BullMQ's own codes say that the job is no longer ours: its lock ran out, and it is back in the queue.
      if (!(Number((error as { code?: unknown }).code) < 0)) throw error;
    }
    lent.delete(id);
  };

  const clearDead = async (tag: string, clear: (job: Job<Stored>) => Promise<unknown>): Promise<number> => {
    const queue = queueOf(tag);
    const total = await queue.getFailedCount();
    for (let done = 0; done < total; done += PAGE) {
      await Promise.all((await queue.getJobs("failed", 0, Math.min(PAGE, total - done) - 1, true)).map(clear));
    }
    return total;
  };

  return {
    async add(deliveries) {
      // The set of tags lets any release count what an earlier one has left.
      const listed = connection.sadd(`${prefix}:tags`, ...new Set(deliveries.map(({ tag }) => tag)));
      return (await Promise.all([Promise.all(deliveries.map(addOne)), listed]))[0];
    },

    async take(tag, most) {
      const isNew = !workers.has(tag);
      const worker = workerOf(tag);
      if (isNew) await worker.startStalledCheckTimer();
      const next = (): Promise<Job<Stored> | undefined> => worker.getNextJob(token, { block: false });
      const first = await next();
      if (!first) return [];
      const rest = await Promise.all(Array.from({ length: most - 1 }, () => next().catch(() => undefined)));
      return [first, ...rest].flatMap((job) => {
        if (!job?.id) return [];
        lent.set(job.id, job);
        return { id: job.id, event: job.data.event, attempts: job.attemptsStarted - 1, since: job.timestamp };
      });
    },

    async settle(_, settlements) {
      assertReady();
      await Promise.all(settlements.map(settleOne));
    },

    async counts() {
      const count = async (tag: string) => {
        const { failed = 0, ...others } = await queueOf(tag).getJobCounts("waiting", "active", "delayed", "failed");
        return { tag, waiting: Object.values(others).reduce((sum, each) => sum + each, 0), dead: failed };
      };
      const counts = await Promise.all((await connection.smembers(`${prefix}:tags`)).sort().map(count));
      return counts.filter(({ waiting, dead }) => waiting || dead);
    },

    async *deadLetters(tag) {
      for (let start = 0, isFull = true; isFull; start += PAGE) {
        const jobs = await queueOf(tag).getJobs("failed", start, start + PAGE - 1, true);
        for (const job of jobs)
          yield { tag, event: job.data.event, reason: job.failedReason, time: job.finishedOn ?? 0 };
        isFull = jobs.length === PAGE;
      }
    },

    // As a new job, whose time in the queue starts afresh. Its id makes a second run of this harmless.
    retryDead: (tag) =>
      clearDead(tag, async (job) => {
        const jobId = `${job.id?.slice(0, 36)}-${job.finishedOn}`;
        await queueOf(tag).add("delivery", job.data, { jobId, removeOnComplete: true });
        await remove(job);
      }),
    discardDead: (tag) => clearDead(tag, remove),

    check: async () => void (await connection.set(`${prefix}:version`, SCHEMA_VERSION, "NX")),

    async close() {
      clearInterval(keepAlive);
      const closing = [
        ...[...workers.values()].map((worker) => worker.close(true)),
        ...[...queues.values()].map((queue) => queue.close()),
      ];
      await Promise.allSettled(closing);
      connection.disconnect();
    },
  };

  /** Removing a job frees its key, and a repeat of the event must still be known. */
  async function remove(job: Job<Stored>): Promise<void> {
    await connection.hdel(`${job.queueQualifiedName}:${job.id}`, "deid");
    await job.remove();
  }
}
