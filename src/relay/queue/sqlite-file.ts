import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import { kindOf, messageOf, RelayError } from "../errors.js";
import { refuseNewer } from "./queue.js";

const SCHEMA_VERSION = 1;

const SCHEMA = `
  BEGIN IMMEDIATE;
  CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY, tag TEXT NOT NULL, due INTEGER NOT NULL, since INTEGER NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0, event TEXT NOT NULL
  );
  CREATE INDEX deliveries_due ON deliveries (tag, due);
  CREATE TABLE dead (
    id INTEGER PRIMARY KEY, tag TEXT NOT NULL, time INTEGER NOT NULL, reason TEXT NOT NULL, event TEXT NOT NULL
  );
  CREATE INDEX dead_tag ON dead (tag);
  CREATE TABLE seen (key TEXT PRIMARY KEY, until INTEGER NOT NULL) WITHOUT ROWID;
  PRAGMA user_version = ${SCHEMA_VERSION};
  COMMIT;`;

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

/** The queue's database, made if a relay that `delivers` finds none. A commit returns once it is on disk. */
export function openDatabase(folder: string, delivers: boolean): [database: Database.Database, close: () => void] {
  const file = join(folder, "queue.sqlite");
  let lock: Database.Database | undefined;
  try {
    if (!existsSync(file)) {
      if (!delivers) throw new RelayError(`There is no queue in ${folder}. Name the folder that the relay runs with.`);
      // It holds visitors' data, and SQLite gives its other files this one's permissions.
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      closeSync(openSync(file, "a", 0o600));
    }
    lock = delivers ? lockFolder(folder) : undefined;
    const database = new Database(file);
    database.exec("PRAGMA busy_timeout = 2000");
    const { user_version: version } = database.prepare("PRAGMA user_version").get() as { user_version: number };
    refuseNewer(folder, version, SCHEMA_VERSION);
    database.exec(`
      PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -8000;
      PRAGMA wal_autocheckpoint = 4000; PRAGMA journal_size_limit = 32000000`);
    if (!version) database.exec(SCHEMA);
    const close = (): void => {
      try {
        // Leaves one whole file to copy or back up.
        if (delivers) database.exec("PRAGMA wal_checkpoint(TRUNCATE)");
      } catch {
        // On a full disk the log stays, and the next start reads it.
      }
      database.close();
      lock?.close();
    };
    return [database, close];
  } catch (error) {
    lock?.close();
    if (error instanceof RelayError) throw error;
    throw new RelayError(`Cannot open the queue in ${folder}: ${messageOf(error)}. Mend it, or choose another folder.`);
  }
}
