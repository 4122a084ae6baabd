import { z } from "zod";
import type { Store } from "./database.js";
import type { List } from "./protocol.js";

export const paging = z.object({
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, "Pass the next_cursor of the last answer.")
    .optional(),
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .default(50)
    .transform((limit) => Math.min(limit, 100)),
});

export type Paging = z.infer<typeof paging>;

/** One page of a table. `item` makes a row's JSON, and `where` takes the `values`. */
export function pageOf<T>(
  store: Store,
  { table, item, where = "1", values = [], newestFirst }: Query,
  { cursor, limit }: Paging,
): List<T> {
  const [beyond, order, start] = newestFirst ? ["<", "DESC", Number.MAX_SAFE_INTEGER] : [">", "ASC", 0];
  const rows = store.items<[number, T]>(
    `SELECT json_array(rowid, ${item}) AS item FROM ${table} WHERE (${where}) AND rowid ${beyond} ? ORDER BY rowid ${order} LIMIT ?`,
    ...values,
    Number(cursor ?? start),
    limit + 1,
  );
  const [shown, hasMore] = [rows.slice(0, limit), rows.length > limit];
  return {
    data: shown.map(([, each]) => each),
    next_cursor: hasMore ? String(shown.at(-1)?.[0]) : null,
    has_more: hasMore,
  };
}

interface Query {
  table: string;
  item: string;
  where?: string;
  values?: unknown[];
  newestFirst?: boolean;
}

/** For a table that keeps each row as JSON in `entry`. */
export const ENTRY_WITH_ID = "json_set(entry, '$.id', cast(id AS TEXT))";
