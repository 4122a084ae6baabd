import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { DeadLetter, Queue } from "../queue.js";
import type { QueueFile } from "./file.js";
import { clearRemnants, pagesOfEvents } from "./remnants.js";
import { rebuildOnce } from "./schema.js";
import { IDS, idsWithin, nextId } from "./sql.js";
import type { Writer } from "./writer.js";

/** Rows and bytes that are handled at a time where there may be any number, so that none holds the queue for long. */
const PAGE = 1000;
const PAGE_BYTES = 1_000_000;
/** A relay that waits for the file asks again at growing intervals, so a command leaves it this long between writes. */
const PAUSE = 30;

type Table = "deliveries" | "dead";
type Upkeep = Pick<Queue, "deadLetters" | "retryDead" | "discardDead" | "move" | "expire" | "erase">;

/** The work on many rows at once. Most of it is a command's, beside a running relay. */
export function createUpkeep({ sql, disk }: QueueFile, { write }: Writer): Upkeep {
  /** The ids of a table's rows that pass `where`, a page at a time. Rows that come later are left out. */
  function* pagesOf(table: Table, where: string, ...values: unknown[]): Iterable<number[]> {
    const last = sql.value(`SELECT ifnull(max(id), 0) FROM ${table}`);
    const query = `SELECT id, octet_length(event) AS size FROM ${table} NOT INDEXED
      WHERE id > ? AND id <= ? AND ${where} ORDER BY id LIMIT ${PAGE}`;
    for (let after: number | undefined = 0; after !== undefined; ) {
      const ids = idsWithin(sql, PAGE_BYTES, query, after, last, ...values);
      if (ids.length) yield ids;
      after = ids.at(-1);
    }
  }

  /** Gives the number of rows that `change` says it has changed. */
  const changeAll = async (pages: Iterable<number[]>, change: (ids: string) => number): Promise<number> => {
    let total = 0;
    for (const ids of pages) {
      if (total) await sleep(PAUSE);
      total += await write(() => change(`[${ids}]`));
    }
    return total;
  };

  const remove = (table: Table, ids: string): number => sql.run(`DELETE FROM ${table} WHERE id IN ${IDS}`, ids);

  const moveIn = (table: Table, from: string, to: string): Promise<number> =>
    changeAll(pagesOf(table, "tag = ?", from), (ids) =>
      sql.run(`UPDATE ${table} SET tag = ?2 WHERE id IN ${IDS}`, ids, to),
    );

  const eraseIn = async (table: Table, isTheirs: Parameters<Queue["erase"]>[0]): Promise<number> => {
    const read = `SELECT json_group_array(json_array(id, event, ${table === "dead" ? "reason" : "''"}))
      FROM ${table} WHERE id IN ${IDS}`;
    const theirs = (ids: string): number[] =>
      sql.json<[number, string, string][]>(read, ids).flatMap(([id, ...texts]) => (isTheirs(...texts) ? id : []));
    let total = 0;
    for (const page of pagesOf(table, "true")) {
      const found = theirs(`[${page}]`);
      // They are read again under the lock, since a dead letter's id may have gone to another by then.
      if (found.length) total += await write(() => remove(table, `[${theirs(`[${found}]`)}]`));
      else await nextTurn();
    }
    return total;
  };

  const wipe = async (): Promise<void> => {
    rebuildOnce(sql);
    const pages = pagesOfEvents(sql);
    for (let start = 0; start < pages.length; start += PAGE) {
      if (start) await sleep(PAUSE);
      clearRemnants(sql, pages.slice(start, start + PAGE));
    }
    for (let tries = 0; !disk.checkpoint(); tries++) {
      if (tries === 200) throw Error("the rows are deleted, but a full disk or another reader keeps them in the log");
      await sleep(PAUSE);
    }
  };

  return {
    async *deadLetters(tag) {
      const read = `SELECT json_group_array(json_object('tag', tag, 'event', event, 'reason', reason, 'time', time))
        FROM dead WHERE id IN ${IDS}`;
      for (const ids of pagesOf("dead", "tag = ?", tag)) yield* sql.json<DeadLetter[]>(read, `[${ids}]`);
    },

    retryDead: (tag) =>
      changeAll(pagesOf("dead", "tag = ? AND time <= ?", tag, Date.now()), (ids) => {
        const revive = `INSERT INTO deliveries (id, tag, due, since, event)
          SELECT ?2 + wanted.key, tag, ?3, ?3, event
          FROM json_each(?1) AS wanted CROSS JOIN dead ON dead.id = wanted.value`;
        sql.run(revive, ids, nextId(sql), Date.now());
        return remove("dead", ids);
      }),

    discardDead: (tag) =>
      changeAll(pagesOf("dead", "tag = ? AND time <= ?", tag, Date.now()), (ids) => remove("dead", ids)),

    move: async (from, to) => ({ waiting: await moveIn("deliveries", from, to), dead: await moveIn("dead", from, to) }),

    expire: (tag, before, reason) =>
      changeAll(pagesOf("deliveries", "tag = ? AND since <= ?", tag, before), (ids) => {
        const bury = `INSERT INTO dead (tag, time, reason, event)
          SELECT tag, ?2, ?3, event FROM deliveries WHERE id IN ${IDS}`;
        sql.run(bury, ids, Date.now(), reason);
        return remove("deliveries", ids);
      }),

    async erase(isTheirs) {
      // In this order, a delivery that is given up meanwhile is still found.
      const counts = { waiting: await eraseIn("deliveries", isTheirs), dead: await eraseIn("dead", isTheirs) };
      await wipe();
      return counts;
    },
  };
}
