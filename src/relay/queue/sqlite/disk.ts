import { randomBytes } from "node:crypto";
import { appendFileSync, rmSync, statfsSync, statSync } from "node:fs";
import { join } from "node:path";
import { kindOf } from "../../errors.js";
import { clearRemnants, pagesInLog } from "./remnants.js";
import type { Sql } from "./sql.js";

/**
 * SQLite needs room even to delete: each change goes to a log, which a checkpoint then copies to the database.
 * So new events are refused while there is still room, and a file holds more in reserve against other programs.
 */

const RESERVE = "reserve";
const LARGEST_RESERVE = 16_000_000;
const PAGE_SIZE = 4096;
/** How often the file shrinks at one tidying, which holds up the relay. */
const SHRINK_STEPS = 4;

export interface Disk {
  /** How many bytes of new deliveries fit, with all that they need in the log. */
  room(): number;
  /** Moves the log into the database and empties it. Only then is what was deleted in no file. Tells if it could. */
  checkpoint(): boolean;
  /** Makes a checkpoint before the log has outgrown the reserve. */
  limitLog(): void;
  /** Frees what room it can, after a write has failed. */
  relieve(): void;
  /** Gives free pages back to the disk, makes a checkpoint, and restores the reserve. */
  tidy(): void;
}

/** A quota, or a limit on the size of files, comes as an error of input or output. */
export const isOutOfRoom = (error: unknown): boolean => /^SQLITE_(FULL|IOERR)|^ENOSPC$/.test(kindOf(error));

export const releaseReserve = (folder: string): void => rmSync(join(folder, RESERVE), { force: true });

const sizeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.size ?? 0;

export function watchDisk(folder: string, file: string, sql: Sql): Disk {
  const [log, reserve] = [`${file}-wal`, join(folder, RESERVE)];
  const { blocks, bsize } = statfsSync(folder);
  // Some file systems tell no size. On those, only a failed write says that they are full.
  const reserveSize = Math.min(LARGEST_RESERVE, Math.floor((blocks * bsize) / 5) || Infinity);
  const longestLog = reserveSize * 0.75;
  let reserveFailed = false;

  const free = (): number => (blocks ? statfsSync(folder).bavail * bsize : Infinity);
  // The log's pages may all be new to the database, and so need their room a second time.
  const room = (): number => (free() - Math.max(reserveSize - sizeOf(reserve), 0) - sizeOf(log)) / 2;

  const unlessOutOfRoom = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!isOutOfRoom(error) && kindOf(error) !== "SQLITE_BUSY") throw error;
    }
  };

  const checkpoint = (): boolean => {
    if (!sizeOf(log)) return true;
    unlessOutOfRoom(() => clearRemnants(sql, pagesInLog(sql, log)));
    // A backup that is reading must not hold up the relay. The next checkpoint makes up for this one.
    sql.exec("PRAGMA busy_timeout = 20");
    unlessOutOfRoom(() => sql.exec("PRAGMA wal_checkpoint(TRUNCATE)"));
    sql.exec("PRAGMA busy_timeout = 2000");
    return !sizeOf(log);
  };

  /** Gives some free pages back to the disk, and tells whether there were any. */
  const shrink = (): boolean => {
    // Where there is room, some stay for the next events.
    const kept = room() > reserveSize ? reserveSize / 4 / PAGE_SIZE : 0;
    // A page that moves passes through the log, and so does the one that points to it.
    const most = longestLog / 3 / PAGE_SIZE;
    const pages = Math.floor(Math.min(sql.value<number>("PRAGMA freelist_count") - kept, most));
    if (pages > 0) unlessOutOfRoom(() => sql.exec(`PRAGMA incremental_vacuum(${pages})`));
    return pages > 0;
  };

  const restoreReserve = (): void => {
    if (reserveFailed || sizeOf(reserve) >= reserveSize || room() <= 0) return;
    try {
      // Zeros would take no room on a disk that compresses.
      const block = randomBytes(2 ** 19);
      for (let size = sizeOf(reserve); size < reserveSize; size += block.length) {
        appendFileSync(reserve, block.subarray(0, reserveSize - size), { mode: 0o600 });
      }
    } catch {
      reserveFailed = true;
    }
  };

  return {
    room,
    checkpoint,
    limitLog() {
      if (sizeOf(log) > longestLog) checkpoint();
    },
    relieve() {
      releaseReserve(folder);
      reserveFailed = false;
      checkpoint();
    },
    tidy() {
      for (let steps = 0; steps < SHRINK_STEPS && shrink(); steps++) checkpoint();
      if (checkpoint()) restoreReserve();
    },
  };
}
