import { randomUUID } from "node:crypto";
import { type Job, UnrecoverableError, Worker } from "bullmq";
import { kindOf, messageOf, RelayError } from "../../errors.js";
import {
  ID_LIFETIME,
  type NewDelivery,
  type Queue,
  type QueueOptions,
  refuseNewer,
  SCHEMA_VERSION,
  type Settlement,
  VALUE_LIFETIME,
} from "../queue.js";
import { type Connection, connect } from "./connection.js";
import { rewriteFiles } from "./files.js";
import { openJobs, type Stored, UNTIL_BURIED } from "./jobs.js";
import { createUpkeep } from "./upkeep.js";

/** What a machine has taken returns to the queue this long after it last gave a sign of life. */
const LOCK_TIME = 10_000;
/** Most jobs that are asked for at once, before their sizes are known. */
const ROUND = 10;
/** What Redis needs for a delivery beside its event, about. */
const OVERHEAD = 1000;
/** The least time between two requests that Redis write its files afresh, from all machines together. */
const REWRITE_TIME = 3_600_000;

/** Version 1 needs no change but its number, which keeps older relays from starting on it. */
async function checkVersion({ client, name }: Connection, key: string, delivers: boolean): Promise<void> {
  try {
    const found = Number(await client.get(key));
    refuseNewer(`Redis at ${name}`, found);
    if (delivers && found < SCHEMA_VERSION) await client.set(key, SCHEMA_VERSION);
  } catch (error) {
    if (error instanceof RelayError) throw error;
    throw new RelayError(`Cannot use Redis at ${name}: ${messageOf(error)}. Mend that, or choose another address.`);
  }
}

/** Jobs are fetched by hand, since a vendor takes many in one request. */
export async function openRedis(url: string, options: QueueOptions): Promise<Queue> {
  const { identity, delivers, warn } = options;
  const prefix = `tagwright:${encodeURIComponent(identity)}`;
  const connection = await connect(url, options);
  const { client, assertReady } = connection;
  await checkVersion(connection, `${prefix}:version`, delivers).catch((error) => {
    connection.close();
    throw error;
  });
  const jobs = openJobs(connection, prefix);
  const token = randomUUID();
  const workers = new Map<string, Worker<Stored>>();
  const lent = new Map<string, Job<Stored>>();
  const marks = `${prefix}:marks`;
  let hasDeleted = false;
  // A failed command tells its caller.
  const ignore = (): void => {};

  const workerOf = async (tag: string): Promise<Worker<Stored>> => {
    assertReady();
    const known = workers.get(tag);
    if (known) return known;
    const locks = { lockDuration: LOCK_TIME, stalledInterval: LOCK_TIME / 4, maxStalledCount: 1e9 };
    const settings = { connection: client, prefix, skipVersionCheck: true, ...locks };
    const worker = new Worker<Stored>(encodeURIComponent(tag), null, settings).on("error", ignore);
    workers.set(tag, worker);
    await worker.startStalledCheckTimer();
    return worker;
  };

  const rewriteIfDue = async (): Promise<void> => {
    if (!hasDeleted || !(await client.set(`${prefix}:rewritten`, 1, "PX", REWRITE_TIME, "NX"))) return;
    hasDeleted = false;
    await rewriteFiles(client).catch((error) => {
      hasDeleted = true;
      if (client.status !== "ready") return;
      warn(`Redis did not write its files afresh (${kindOf(error)}). They hold delivered events until it does.`);
    });
  };

  const keepAlive = setInterval(() => {
    for (const job of lent.values()) job.extendLock(token, LOCK_TIME).catch(ignore);
    rewriteIfDue().catch(ignore);
  }, LOCK_TIME / 4).unref();

  /** BullMQ stores a job and one key together. An id beside a `dedupe` value is noted after that, so none is lost. */
  const addOne = async ({ tag, event, idKey, valueKey, reason }: NewDelivery): Promise<boolean> => {
    const queue = jobs.queueOf(tag);
    const seen = `${prefix}:seen:${idKey}`;
    if (valueKey && (await client.exists(seen))) return false;
    const jobId = randomUUID();
    const deduplication = valueKey ? { id: valueKey, ttl: VALUE_LIFETIME } : { id: idKey, ttl: ID_LIFETIME };
    const delay = reason ? UNTIL_BURIED : undefined;
    const job = await queue.add("delivery", { event }, { jobId, deduplication, delay, removeOnComplete: true });
    if (valueKey) await client.set(seen, 1, "PX", ID_LIFETIME);
    if (reason) await jobs.bury(tag, jobId, reason);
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
      // BullMQ's own codes say that the job is no longer ours: it was erased, or its lock ran out and it waits again.
      if (!(Number((error as { code?: unknown }).code) < 0)) throw error;
    }
    hasDeleted ||= !retryAt && !reason;
    lent.delete(id);
  };

  return {
    ...createUpkeep(connection, jobs, warn),

    async add(deliveries) {
      assertReady();
      connection.claimRoom(deliveries.reduce((sum, { event }) => sum + Buffer.byteLength(event) + OVERHEAD, 0));
      const listed = jobs.list(deliveries.map(({ tag }) => tag));
      const [stored] = await Promise.all([Promise.all(deliveries.map(addOne)), listed]);
      await connection.replicated();
      return stored;
    },

    async take(tag, most, bytes = Infinity) {
      const worker = await workerOf(tag);
      const next = (): Promise<Job<Stored> | undefined> => worker.getNextJob(token, { block: false });
      const taken: [id: string, job: Job<Stored>][] = [];
      let [room, largest] = [bytes, 0];
      for (let count = 1; count > 0; count = Math.min(ROUND, most - taken.length, Math.ceil(room / largest))) {
        const before = taken.length;
        // Once a job is ours, a failure must not leave it lent to nobody.
        const ask = (): ReturnType<typeof next> => (before ? next().catch(() => undefined) : next());
        for (const job of await Promise.all(Array.from({ length: count }, ask))) {
          if (!job?.id) continue;
          taken.push([job.id, job]);
          lent.set(job.id, job);
          room -= job.data.event.length;
          largest = Math.max(largest, job.data.event.length);
        }
        if (taken.length < before + count) break;
      }
      const counts = taken.length ? await client.hmget(marks, ...taken.map(([id]) => id)).catch(() => []) : [];
      return taken.map(([id, { data, attemptsStarted, timestamp }], index) => ({
        id,
        event: data.event,
        attempts: attemptsStarted - 1,
        since: timestamp,
        marks: Number(counts[index] ?? 0),
      }));
    },

    mark: async (ids) => void (await Promise.all(ids.map((id) => client.hincrby(marks, id, 1)))),

    async settle(_, settlements) {
      assertReady();
      const unmarked = settlements.length && client.hdel(marks, ...settlements.map(({ id }) => id));
      await Promise.all([unmarked, ...settlements.map(settleOne)]);
    },

    async counts() {
      const count = async (tag: string) => {
        const states = await jobs.queueOf(tag).getJobCounts("waiting", "active", "delayed", "failed");
        const { failed = 0, ...others } = states;
        return { tag, waiting: Object.values(others).reduce((sum, each) => sum + each, 0), dead: failed };
      };
      return (await Promise.all((await jobs.tags()).map(count))).filter(({ waiting, dead }) => waiting || dead);
    },

    async check() {
      assertReady();
      connection.claimRoom(0);
      await client.set(`${prefix}:version`, SCHEMA_VERSION, "NX");
    },

    async close() {
      clearInterval(keepAlive);
      await Promise.allSettled([...[...workers.values()].map((worker) => worker.close(true)), jobs.close()]);
      connection.close();
    },
  };
}
