import { kindOf } from "../../errors.js";
import { ID_LIFETIME, type NewDelivery, type Queue, type QueueOptions, VALUE_LIFETIME } from "../queue.js";
import { openFile } from "./file.js";
import { createLending } from "./lending.js";
import { nextId } from "./sql.js";
import { createUpkeep } from "./upkeep.js";
import { createWriter } from "./writer.js";

/** How often the file is tidied, and so how long a deleted event can stay in its log. */
const TIDY_TIME = 2000;
/** What a delivery adds beside its event, at most: its key may need a page of its own. */
const OVERHEAD = 4500;

const COUNTS = `SELECT json_group_array(json_object('tag', tag, 'waiting', waiting, 'dead', dead))
  FROM (SELECT tag, sum(waiting) AS waiting, sum(dead) AS dead FROM (
    SELECT tag, count(*) AS waiting, 0 AS dead FROM deliveries GROUP BY tag
    UNION ALL SELECT tag, 0, count(*) FROM dead GROUP BY tag) GROUP BY tag)`;

export function openSqlite(folder: string, options: QueueOptions): Queue {
  const file = openFile(folder, options);
  const { sql, disk } = file;
  const writer = createWriter(file);
  const { catchUp, ...lending } = createLending(sql, writer);
  let isClosed = false;
  let closing: Promise<void> | undefined;
  let lastId = 0;

  const insert = (deliveries: NewDelivery[]): boolean[] => {
    const now = Date.now();
    const remember = "INSERT INTO seen VALUES (?, ?) ON CONFLICT DO UPDATE SET until = excluded.until WHERE until <= ?";
    lastId = Math.max(lastId, nextId(sql) - 1);
    return deliveries.map(({ tag, event, idKey, valueKey, reason }) => {
      if (!sql.run(remember, idKey, now + ID_LIFETIME, now)) return false;
      if (valueKey && !sql.run(remember, valueKey, now + VALUE_LIFETIME, now)) return false;
      if (reason) sql.run("INSERT INTO dead (tag, time, reason, event) VALUES (?, ?, ?, ?)", tag, now, reason, event);
      else sql.run("INSERT INTO deliveries VALUES (?1, ?2, ?3, ?3, 0, ?4)", ++lastId, tag, now, event);
      return true;
    });
  };

  // Walks through the keys a stretch at a time, which spares every insert an index on their expiry.
  let swept = "";
  const sweep = (): void => {
    const stretch = "SELECT ifnull(max(key), '') FROM (SELECT key FROM seen WHERE key > ? ORDER BY key LIMIT 10000)";
    const last = sql.value<string>(stretch, swept);
    sql.run("DELETE FROM seen WHERE key > ? AND key <= ? AND until <= ?", swept, last, Date.now());
    swept = last;
  };

  const failed = (error: unknown): void => {
    if (!isClosed) options.warn(`The queue's file cannot be written (${kindOf(error)}).`);
  };
  const tidy = async (): Promise<void> => {
    await Promise.all([writer.write(sweep), catchUp()]).catch(failed);
    if (!isClosed) disk.tidy();
  };
  const tidying = options.delivers ? setInterval(() => tidy().catch(failed), TIDY_TIME).unref() : undefined;
  if (options.delivers) disk.tidy();

  const close = async (): Promise<void> => {
    clearInterval(tidying);
    await catchUp().catch(failed);
    isClosed = true;
    writer.close();
    file.close();
  };

  return {
    ...lending,
    ...createUpkeep(file, writer),
    add(deliveries) {
      const growth = deliveries.reduce((sum, { event }) => sum + Buffer.byteLength(event) + OVERHEAD, 0);
      return writer.write(() => insert(deliveries), growth);
    },
    counts: async () => sql.json(COUNTS),
    check: async () => writer.check(),
    close() {
      closing ??= close();
      return closing;
    },
  };
}
