import { setTimeout as sleep } from "node:timers/promises";
import {
  type DeadLetter,
  type Delivery,
  ID_LIFETIME,
  type NewDelivery,
  type Queue,
  type QueueOptions,
  VALUE_LIFETIME,
} from "./queue.js";
import { openDatabase } from "./sqlite-file.js";

/** Rows that one statement handles where there may be any number, so that none holds the queue for long. */
const PAGE = 1000;
/** How long a failed write makes the queue count as unwell. */
const FAULT_TIME = 10_000;

const WRITES = {
  remember: "INSERT INTO seen VALUES (?, ?) ON CONFLICT DO UPDATE SET until = excluded.until WHERE until <= ?",
  insert: "INSERT INTO deliveries (tag, due, since, event) VALUES (?1, ?2, ?2, ?3)",
  postpone: "UPDATE deliveries SET due = ?, attempts = attempts + 1 WHERE id = ?",
  bury: "INSERT INTO dead (tag, time, reason, event) SELECT tag, ?, ?, event FROM deliveries WHERE id = ?",
  remove: "DELETE FROM deliveries WHERE id IN (SELECT value FROM json_each(?))",
  revive: `INSERT INTO deliveries (tag, due, since, event)
    SELECT tag, ?3, ?3, event FROM dead WHERE tag = ?1 AND time <= ?2 ORDER BY id LIMIT ${PAGE}`,
  discard: `DELETE FROM dead WHERE id IN (SELECT id FROM dead WHERE tag = ? AND time <= ? ORDER BY id LIMIT ${PAGE})`,
  forget: "DELETE FROM seen WHERE key > ? AND key <= ? AND until <= ?",
};

/** Each gives one JSON value: libsql frees a cursor over several rows only when the garbage collector comes by. */
const READS = {
  take: `SELECT json_group_array(json_object('id', '' || id, 'event', event, 'attempts', attempts, 'since', since))
    FROM (SELECT * FROM deliveries WHERE tag = ? AND due <= ? AND id NOT IN (SELECT value FROM json_each(?))
      ORDER BY due LIMIT ?)`,
  counts: `SELECT json_group_array(json_object('tag', tag, 'waiting', waiting, 'dead', dead))
    FROM (SELECT tag, sum(waiting) AS waiting, sum(dead) AS dead FROM (
      SELECT tag, count(*) AS waiting, 0 AS dead FROM deliveries GROUP BY tag
      UNION ALL SELECT tag, 0, count(*) FROM dead GROUP BY tag) GROUP BY tag)`,
  dead: `SELECT json_group_array(json_object('id', id, 'tag', tag, 'event', event, 'reason', reason, 'time', time))
    FROM (SELECT * FROM dead WHERE tag = ? AND id > ? ORDER BY id LIMIT 100)`,
  lastKey: `SELECT json_quote(max(key)) FROM (SELECT key FROM seen WHERE key > ? ORDER BY key LIMIT ${10 * PAGE})`,
};

export function openSqlite(folder: string, { delivers }: Pick<QueueOptions, "delivers">): Queue {
  const [database, closeFile] = openDatabase(folder, delivers);
  const statements = new Map<string, ReturnType<typeof database.prepare>>();
  const prepared = (sql: string) => {
    const statement = statements.get(sql) ?? database.prepare(sql);
    statements.set(sql, statement);
    return statement;
  };
  const write = (name: keyof typeof WRITES, ...values: unknown[]): number => prepared(WRITES[name]).run(values).changes;
  const read = <T>(name: keyof typeof READS, ...values: unknown[]): T =>
    JSON.parse((prepared(READS[name]).raw().get(values) as [string])[0]);

  let pending: { work(): unknown; resolve(result: never): void; reject(error: unknown): void }[] = [];
  let fault: { error: unknown; time: number } | undefined;
  let isClosed = false;

  const commit = (): void => {
    const group = pending;
    pending = [];
    if (!group.length) return;
    try {
      database.exec("BEGIN IMMEDIATE");
      const results = group.map(({ work }) => work());
      database.exec("COMMIT");
      for (const [index, { resolve }] of group.entries()) resolve(results[index] as never);
    } catch (error) {
      for (const { reject } of group) reject(error);
      fault = { error, time: Date.now() };
      // A statement that failed keeps its error.
      statements.clear();
      if (database.inTransaction) database.exec("ROLLBACK");
    }
  };

  /** All work of one turn of the event loop shares a transaction, and so one wait for the disk. */
  const transact = <T>(work: () => T): Promise<T> =>
    new Promise((resolve, reject) => {
      if (isClosed) reject(Error("The queue is closed"));
      else if (pending.push({ work, resolve, reject }) === 1) setImmediate(commit);
    });

  const insert = ({ tag, event, idKey, valueKey }: NewDelivery): boolean => {
    const now = Date.now();
    if (!write("remember", idKey, now + ID_LIFETIME, now)) return false;
    if (valueKey && !write("remember", valueKey, now + VALUE_LIFETIME, now)) return false;
    return !!write("insert", tag, now, event);
  };

  /** Only one process delivers, so what is lent out needs no mark on disk. */
  const lent = new Map<string, Set<string>>();

  const clearDead = async (tag: string, revives: boolean): Promise<number> => {
    const start = Date.now();
    for (let total = 0; ; ) {
      const count = await transact(() => {
        if (revives) write("revive", tag, start, Date.now());
        return write("discard", tag, start);
      });
      total += count;
      if (count < PAGE) return total;
      // A running relay gets its turn at the file.
      await sleep(30);
    }
  };

  // Walks through the keys a stretch at a time, which spares every insert an index on their expiry.
  let swept = "";
  const sweep = (): void => {
    const last = read<string | null>("lastKey", swept) ?? "";
    write("forget", swept, last, Date.now());
    swept = last;
  };
  const sweeper = delivers ? setInterval(() => transact(sweep).catch(() => {}), 2000).unref() : undefined;

  return {
    add: (deliveries) => transact(() => deliveries.map(insert)),

    async take(tag, most) {
      const ids = lent.get(tag) ?? new Set();
      const deliveries = read<Delivery[]>("take", tag, Date.now(), `[${[...ids]}]`, most);
      for (const { id } of deliveries) ids.add(id);
      lent.set(tag, ids);
      return deliveries;
    },

    settle: (tag, settlements) =>
      transact(() => {
        for (const { id, retryAt, reason } of settlements) {
          if (retryAt) write("postpone", Math.round(retryAt), id);
          else if (reason) write("bury", Date.now(), reason, id);
        }
        write("remove", `[${settlements.flatMap(({ id, retryAt }) => (retryAt ? [] : id))}]`);
      }).then(() => {
        for (const { id } of settlements) lent.get(tag)?.delete(id);
      }),

    counts: async () => read("counts"),

    async *deadLetters(tag) {
      for (let after: number | undefined = 0; after !== undefined; ) {
        const page: (DeadLetter & { id: number })[] = read("dead", tag, after);
        for (const { id: _, ...letter } of page) yield letter;
        after = page.at(-1)?.id;
      }
    },
    retryDead: (tag) => clearDead(tag, true),
    discardDead: (tag) => clearDead(tag, false),

    async check() {
      if (fault && Date.now() - fault.time < FAULT_TIME) throw fault.error;
    },

    async close() {
      if (isClosed) return;
      isClosed = true;
      clearInterval(sweeper);
      commit();
      statements.clear();
      closeFile();
    },
  };
}
