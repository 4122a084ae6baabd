import type Database from "libsql";

/** A connection that prepares each statement once. */
export interface Sql {
  exec(text: string): void;
  /** Gives the number of rows that changed. */
  run(text: string, ...values: unknown[]): number;
  /** The first column of the first row. */
  value<T>(text: string, ...values: unknown[]): T;
  /** For a query that gives one JSON value: libsql frees a cursor over several rows only at a garbage collection. */
  json<T>(text: string, ...values: unknown[]): T;
  transaction<T>(work: () => T): T;
  close(): void;
}

export function sqlOf(database: Database.Database): Sql {
  const statements = new Map<string, Database.Statement>();
  const using = <T>(text: string, use: (statement: Database.Statement) => T): T => {
    const statement = statements.get(text) ?? database.prepare(text);
    // A statement that failed keeps its error, so only one that worked is used again.
    statements.delete(text);
    const result = use(statement);
    statements.set(text, statement);
    return result;
  };
  const value = <T>(text: string, ...values: unknown[]): T =>
    using(text, (statement) => (statement.raw().get(values) as [T] | undefined)?.[0] as T);

  return {
    exec: (text) => void database.exec(text),
    run: (text, ...values) => using(text, (statement) => statement.run(values).changes),
    value,
    json: (text, ...values) => JSON.parse(value(text, ...values)),
    transaction(work) {
      try {
        database.exec("BEGIN IMMEDIATE");
        const result = work();
        database.exec("COMMIT");
        return result;
      } finally {
        if (database.inTransaction) database.exec("ROLLBACK");
      }
    },
    close() {
      statements.clear();
      database.close();
    },
  };
}

/** Stands for a list of ids, which is bound as JSON. */
export const IDS = "(SELECT value FROM json_each(?1))";

/**
 * The first ids of a query's rows, up to the one with which their events reach `bytes`.
 * The query gives `id` and `size`. SQLite tells an event's size without reading it.
 */
export function idsWithin(sql: Sql, bytes: number, query: string, ...values: unknown[]): number[] {
  const rows = sql.json<[number, number][]>(`SELECT json_group_array(json_array(id, size)) FROM (${query})`, ...values);
  const ids: number[] = [];
  let total = 0;
  for (const [id, size] of rows) {
    ids.push(id);
    total += size;
    if (total >= bytes) break;
  }
  return ids;
}

/**
 * The next id of a delivery. Ids follow the clock, so none comes twice: a delivery that is erased while it is being
 * sent must not be settled in the name of a later one.
 */
export const nextId = (sql: Sql): number =>
  Math.max(sql.value<number>("SELECT ifnull(max(id), 0) + 1 FROM deliveries"), Date.now() * 1000);
