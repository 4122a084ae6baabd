import { RelayError } from "../../errors.js";
import { type QueueOptions, refuseNewer, SCHEMA_VERSION } from "../queue.js";
import type { Sql } from "./sql.js";

/** Each brings a database from the version of its index to the next. */
const MIGRATIONS = [
  `CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY, tag TEXT NOT NULL, due INTEGER NOT NULL, since INTEGER NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0, event TEXT NOT NULL
  );
  CREATE INDEX deliveries_due ON deliveries (tag, due);
  CREATE TABLE dead (
    id INTEGER PRIMARY KEY, tag TEXT NOT NULL, time INTEGER NOT NULL, reason TEXT NOT NULL, event TEXT NOT NULL
  );
  CREATE INDEX dead_tag ON dead (tag);
  CREATE TABLE seen (key TEXT PRIMARY KEY, until INTEGER NOT NULL) WITHOUT ROWID`,

  `CREATE TABLE owner (identity TEXT NOT NULL);
  CREATE TABLE marks (id INTEGER PRIMARY KEY, count INTEGER NOT NULL)`,
];

const versionOf = (sql: Sql): number => sql.value("PRAGMA user_version");

const ownerOf = (sql: Sql): string | undefined =>
  versionOf(sql) > 1 ? sql.value("SELECT identity FROM owner") : undefined;

/** An identity is `prefix:id:environment`, or `:environment` for a manifest with neither. */
function nameOf(identity: string): string {
  const parts = identity.split(":");
  const environment = parts.pop();
  const name = parts.filter(Boolean).join(":");
  return `${name ? `container ${name}` : "a container with no id"} (${environment})`;
}

/** Refuses a queue of a newer format, or of another container, before anything is written to it. */
export function checkOwner(sql: Sql, folder: string, { identity, adopt }: QueueOptions): void {
  refuseNewer(folder, versionOf(sql));
  const owner = ownerOf(sql);
  if (owner === undefined || owner === identity || adopt) return;
  throw new RelayError(
    `The queue in ${folder} belongs to ${nameOf(owner)}, and this release is of ${nameOf(identity)}. Give each its own folder. If it is one container under a new name, start its relay once with --adopt.`,
  );
}

/** Brings the queue to the present format, and makes it this container's. */
export function migrate(sql: Sql, { identity, warn }: QueueOptions): void {
  const version = versionOf(sql);
  if (ownerOf(sql) === identity) return;
  sql.transaction(() => {
    for (const migration of MIGRATIONS.slice(version)) sql.exec(migration);
    sql.exec(`PRAGMA user_version = ${SCHEMA_VERSION}; DELETE FROM owner`);
    sql.run("INSERT INTO owner VALUES (?)", identity);
  });
  if (version) warn(`From now on the queue belongs to ${nameOf(identity)}.`);
}

/**
 * A file of version 1 keeps deleted events in its free space, and never shrinks. Writing it afresh mends both.
 * It needs room for a second copy, so on a full disk it is left for the next start.
 */
export function rebuildOnce(sql: Sql): void {
  if (sql.value("PRAGMA auto_vacuum")) return;
  try {
    sql.exec("PRAGMA temp_store = FILE; PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
  } finally {
    sql.exec("PRAGMA temp_store = MEMORY");
  }
}
