import { kindOf, RelayError } from "../errors.js";
import type { Queue, QueueOptions } from "./queue.js";

/** Loads only the kind of queue that is asked for. */
export async function openQueue(options: QueueOptions): Promise<Queue> {
  const { data, redis } = options;
  if (redis) {
    const { openRedis } = await import("./redis/queue.js").catch((error) => {
      if (kindOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
      throw new RelayError(`A queue on Redis needs two optional packages. Run "npm install bullmq ioredis".`);
    });
    return openRedis(redis, options);
  }
  if (!data)
    throw new RelayError(`The relay needs a place for its queue. Give it a "data" folder or a "redis" address.`);
  return (await import("./sqlite/queue.js")).openSqlite(data, options);
}
