import { closeSync, openSync, readSync } from "node:fs";
import type { Sql } from "./sql.js";

/**
 * `secure_delete` zeroes a row that is deleted. But when SQLite moves rows between pages, it leaves their old bytes in
 * the unused middle of a page, and those copies outlive the row. This file zeroes that space. The layout is the one in
 * SQLite's documented file format.
 */

const TABLE_LEAF = 0x0d;
const PAGE_HEADER = 8;
const LOG_HEADER = 32;
const FRAME_HEADER = 24;
const FRAMES_AT_ONCE = 64;
const ZEROS = Buffer.alloc(65_536);

/** What lies between a page's list of rows and the rows themselves, unless that is all zeros. */
function remnantOf(page: Buffer): Buffer | undefined {
  if (page[0] !== TABLE_LEAF) return;
  const unused = page.subarray(PAGE_HEADER + 2 * page.readUInt16BE(3), page.readUInt16BE(5) || page.length);
  return unused.equals(ZEROS.subarray(0, unused.length)) ? undefined : unused;
}

/** The pages that were written to the log with a remnant. */
export function pagesInLog(sql: Sql, log: string): number[] {
  const frameSize = FRAME_HEADER + sql.value<number>("PRAGMA page_size");
  const buffer = Buffer.allocUnsafe(FRAMES_AT_ONCE * frameSize);
  const pages = new Set<number>();
  const file = openSync(log, "r");
  try {
    for (let position = LOG_HEADER, length = buffer.length; length === buffer.length; position += length) {
      length = readSync(file, buffer, 0, buffer.length, position);
      for (let start = 0; start + frameSize <= length; start += frameSize) {
        const isLeaf = buffer[start + FRAME_HEADER] === TABLE_LEAF;
        if (isLeaf && remnantOf(buffer.subarray(start + FRAME_HEADER, start + frameSize))) {
          pages.add(buffer.readUInt32BE(start));
        }
      }
    }
  } finally {
    closeSync(file);
  }
  return [...pages];
}

/** All pages that hold events. */
export const pagesOfEvents = (sql: Sql): number[] =>
  ["deliveries", "dead"].flatMap((table) =>
    sql.json<number[]>("SELECT json_group_array(pageno) FROM dbstat WHERE name = ? AND pagetype = 'leaf'", table),
  );

export function clearRemnants(sql: Sql, pages: number[]): void {
  if (!pages.length) return;
  sql.transaction(() => {
    for (const number of pages) {
      const page = sql.value<Buffer | undefined>("SELECT data FROM sqlite_dbpage WHERE pgno = ?", number);
      const remnant = page && remnantOf(page);
      if (!remnant) continue;
      remnant.fill(0);
      sql.run("UPDATE sqlite_dbpage SET data = ? WHERE pgno = ?", page, number);
    }
  });
}
