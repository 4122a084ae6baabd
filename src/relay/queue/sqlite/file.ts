import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import { kindOf, messageOf, RelayError } from "../../errors.js";
import type { QueueOptions } from "../queue.js";
import { type Disk, isOutOfRoom, releaseReserve, watchDisk } from "./disk.js";
import { checkOwner, migrate, rebuildOnce } from "./schema.js";
import { type Sql, sqlOf } from "./sql.js";

export interface QueueFile {
  sql: Sql;
  disk: Disk;
  /** Throws for as long as a full disk keeps the file in an older format. Until then it can only be drained. */
  assertCurrent(): void;
  close(): void;
}

/** Two relays on one folder would each deliver everything. The system frees this lock however the process ends. */
function lockFolder(folder: string): Database.Database {
  const lock = new Database(join(folder, "relay.lock"));
  try {
    lock.exec("PRAGMA busy_timeout = 1000; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return lock;
  } catch (error) {
    lock.close();
    if (kindOf(error) !== "SQLITE_BUSY") throw error;
    throw new RelayError(
      `Another relay is using ${folder}. Stop it, choose another folder, or share a queue on Redis.`,
    );
  }
}

/** A commit returns once it is on disk. Checkpoints are left to `Disk`, which first clears what was deleted. */
const SETTINGS = `
  PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -8000;
  PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 0`;

function connect(folder: string, file: string, options: QueueOptions): QueueFile {
  const database = new Database(file);
  const sql = sqlOf(database);
  try {
    sql.exec("PRAGMA busy_timeout = 2000");
    checkOwner(sql, folder, options);
    if (!sql.value("PRAGMA user_version")) sql.exec("PRAGMA auto_vacuum = INCREMENTAL");
    sql.exec(SETTINGS);
    const disk = watchDisk(folder, file, sql);
    let isCurrent = !options.delivers;
    const assertCurrent = (): void => {
      if (!isCurrent) migrate(sql, options);
      isCurrent = true;
    };
    try {
      disk.checkpoint();
      assertCurrent();
      if (options.delivers) rebuildOnce(sql);
      disk.checkpoint();
    } catch (error) {
      if (!isOutOfRoom(error) || !sql.value("PRAGMA user_version")) throw error;
      options.warn("The disk has no room to bring the queue up to date. What waits is still delivered.");
    }
    const close = (): void => {
      // Leaves one whole file to copy or back up. On a full disk the log stays, and the next start reads it.
      disk.checkpoint();
      sql.close();
    };
    return { sql, disk, assertCurrent, close };
  } catch (error) {
    sql.close();
    throw error;
  }
}

/** The queue's database, made if a relay that `delivers` finds none. */
export function openFile(folder: string, options: QueueOptions): QueueFile {
  const file = join(folder, "queue.sqlite");
  let lock: Database.Database | undefined;
  try {
    if (!existsSync(file)) {
      if (!options.delivers) {
        throw new RelayError(`There is no queue in ${folder}. Name the folder that the relay runs with.`);
      }
      // It holds visitors' data, and SQLite gives its other files this one's permissions.
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      closeSync(openSync(file, "a", 0o600));
    }
    lock = options.delivers ? lockFolder(folder) : undefined;
    let opened: QueueFile;
    try {
      opened = connect(folder, file, options);
    } catch (error) {
      // Even to read the database, SQLite must write a file beside it.
      if (!isOutOfRoom(error)) throw error;
      releaseReserve(folder);
      opened = connect(folder, file, options);
    }
    const close = (): void => {
      opened.close();
      lock?.close();
    };
    return { ...opened, close };
  } catch (error) {
    lock?.close();
    if (error instanceof RelayError) throw error;
    throw new RelayError(`Cannot open the queue in ${folder}: ${messageOf(error)}. Mend it, or choose another folder.`);
  }
}
