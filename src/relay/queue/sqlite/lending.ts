import type { Delivery, Queue, Settlement } from "../queue.js";
import { IDS, idsWithin, type Sql } from "./sql.js";
import type { Writer } from "./writer.js";

/** How much a second try at saving results deletes in one transaction. */
const SAVED_BYTES = 250_000;

const DUE = `SELECT id, octet_length(event) AS size FROM deliveries
  WHERE id NOT IN ${IDS} AND tag = ?2 AND due <= ?3 AND id NOT IN (SELECT id FROM unsaved WHERE until > ?3)
  ORDER BY due LIMIT ?4`;

const ROWS = `SELECT json_group_array(json_object(
    'id', '' || deliveries.id, 'event', event, 'attempts', attempts, 'since', since, 'marks', 0))
  FROM json_each(?) AS wanted CROSS JOIN deliveries ON deliveries.id = wanted.value`;

const UNSAVED = `SELECT id, (SELECT ifnull(max(octet_length(event)), 0) FROM deliveries WHERE id = unsaved.id) AS size
  FROM unsaved LIMIT 200`;

export interface Lending extends Pick<Queue, "take" | "mark" | "settle"> {
  /** Writes the results that the disk had no room for. Rejects if it still has none. */
  catchUp(): Promise<void>;
}

/** Only one process delivers, so what is lent out is noted in memory. */
export function createLending(sql: Sql, { write }: Writer): Lending {
  const lent = new Map<string, Set<string>>();
  const hasMarks = sql.value("SELECT count(*) FROM sqlite_schema WHERE name = 'marks'");
  const stored = "SELECT json_group_array(json_array('' || id, count)) FROM marks JOIN deliveries USING (id)";
  const marks = new Map(hasMarks ? sql.json<[string, number][]>(stored) : []);
  // Results that could not be written wait in memory, so that a queue drains even on a disk that takes no byte.
  sql.exec("CREATE TEMP TABLE unsaved (id INTEGER PRIMARY KEY, until INTEGER NOT NULL, settlement TEXT NOT NULL)");

  const save = (settlements: Settlement[]): void => {
    for (const { id, retryAt, reason } of settlements) {
      if (retryAt) {
        sql.run("UPDATE deliveries SET due = ?, attempts = attempts + 1 WHERE id = ?", Math.round(retryAt), id);
      } else if (reason) {
        const bury = "INSERT INTO dead (tag, time, reason, event) SELECT tag, ?, ?, event FROM deliveries WHERE id = ?";
        sql.run(bury, Date.now(), reason, id);
      }
    }
    const ended = settlements.flatMap(({ id, retryAt }) => (retryAt ? [] : id));
    const marked = settlements.flatMap(({ id }) => (marks.has(id) ? id : []));
    sql.run(`DELETE FROM deliveries WHERE id IN ${IDS}`, `[${ended}]`);
    if (marked.length) sql.run(`DELETE FROM marks WHERE id IN ${IDS}`, `[${marked}]`);
  };

  const forgetMarks = (settlements: Settlement[]): void => {
    for (const { id } of settlements) marks.delete(id);
  };

  return {
    async take(tag, most, bytes = Infinity) {
      const out = lent.get(tag) ?? new Set();
      const ids = idsWithin(sql, bytes, DUE, `[${[...out]}]`, tag, Date.now(), most);
      const deliveries = ids.length ? sql.json<Delivery[]>(ROWS, `[${ids}]`) : [];
      for (const delivery of deliveries) {
        out.add(delivery.id);
        delivery.marks = marks.get(delivery.id) ?? 0;
      }
      lent.set(tag, out);
      return deliveries;
    },

    async mark(ids) {
      const mark = `INSERT INTO marks SELECT value, 1 FROM json_each(?) WHERE true
        ON CONFLICT DO UPDATE SET count = count + 1`;
      await write(() => sql.run(mark, `[${ids}]`));
      for (const id of ids) marks.set(id, (marks.get(id) ?? 0) + 1);
    },

    async settle(tag, settlements) {
      try {
        await write(() => save(settlements));
        forgetMarks(settlements);
      } catch {
        for (const settlement of settlements) {
          const { id, retryAt = Number.MAX_SAFE_INTEGER } = settlement;
          sql.run("REPLACE INTO unsaved VALUES (?, ?, ?)", id, retryAt, JSON.stringify(settlement));
        }
      }
      for (const { id } of settlements) lent.get(tag)?.delete(id);
    },

    async catchUp() {
      while (sql.value("SELECT count(*) FROM (SELECT 1 FROM unsaved LIMIT 1)")) {
        const saved = await write(() => {
          const ids = `[${idsWithin(sql, SAVED_BYTES, UNSAVED)}]`;
          const read = `SELECT json_group_array(json(settlement)) FROM unsaved WHERE id IN ${IDS}`;
          const settlements = sql.json<Settlement[]>(read, ids);
          save(settlements);
          sql.run(`DELETE FROM unsaved WHERE id IN ${IDS}`, ids);
          return settlements;
        });
        forgetMarks(saved);
      }
    },
  };
}
