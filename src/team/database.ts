import { closeSync, mkdirSync, openSync } from "node:fs";
import { join, resolve } from "node:path";
import Libsql from "libsql";
import { InputError } from "../authoring/problems.js";
import { messageOf } from "../manifest/error.js";
import { type Sql, sqlOf } from "../relay/queue/sqlite/sql.js";

/** `team.db` in the data folder. It is a stored format, and its version is SQLite's `user_version`. */
const FORMAT = 1;

/** The first four tables are better-auth's. A person is its `user`, with a role and a status. */
const SCHEMA = `
CREATE TABLE user (
  id TEXT PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE, emailVerified INTEGER NOT NULL DEFAULT 1,
  image TEXT, createdAt DATE NOT NULL, updatedAt DATE NOT NULL,
  role TEXT NOT NULL DEFAULT 'viewer', status TEXT NOT NULL DEFAULT 'disabled');
CREATE UNIQUE INDEX one_owner ON user (role) WHERE role = 'owner';
CREATE TABLE session (
  id TEXT PRIMARY KEY, expiresAt DATE NOT NULL, token TEXT NOT NULL UNIQUE, createdAt DATE NOT NULL,
  updatedAt DATE NOT NULL, ipAddress TEXT, userAgent TEXT, userId TEXT NOT NULL REFERENCES user ON DELETE CASCADE);
CREATE TABLE account (
  id TEXT PRIMARY KEY, accountId TEXT NOT NULL, providerId TEXT NOT NULL,
  userId TEXT NOT NULL REFERENCES user ON DELETE CASCADE, accessToken TEXT, refreshToken TEXT, idToken TEXT,
  accessTokenExpiresAt DATE, refreshTokenExpiresAt DATE, scope TEXT, password TEXT,
  createdAt DATE NOT NULL, updatedAt DATE NOT NULL);
CREATE TABLE verification (
  id TEXT PRIMARY KEY, identifier TEXT NOT NULL, value TEXT NOT NULL, expiresAt DATE NOT NULL,
  createdAt DATE NOT NULL, updatedAt DATE NOT NULL);

CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE token (
  id TEXT PRIMARY KEY, hash TEXT NOT NULL UNIQUE, name TEXT NOT NULL, createdAt TEXT NOT NULL,
  person TEXT NOT NULL REFERENCES user ON DELETE CASCADE);
CREATE TABLE link (
  hash TEXT PRIMARY KEY, kind TEXT NOT NULL, expires INTEGER NOT NULL, workspace TEXT,
  person TEXT REFERENCES user ON DELETE CASCADE);
CREATE TABLE audit (id INTEGER PRIMARY KEY AUTOINCREMENT, entry TEXT NOT NULL);
CREATE TRIGGER audit_is_not_changed BEFORE UPDATE ON audit BEGIN SELECT raise(ABORT, 'The log only grows'); END;
CREATE TRIGGER audit_is_not_cut BEFORE DELETE ON audit BEGIN SELECT raise(ABORT, 'The log only grows'); END;
CREATE TABLE workspace (name TEXT PRIMARY KEY COLLATE NOCASE, record TEXT NOT NULL);
CREATE TABLE comment (
  id INTEGER PRIMARY KEY, workspace TEXT NOT NULL REFERENCES workspace ON DELETE CASCADE, entry TEXT NOT NULL);
CREATE TABLE publication (id INTEGER PRIMARY KEY AUTOINCREMENT, env TEXT NOT NULL, pending INTEGER, entry TEXT NOT NULL);
`;

export interface Database extends Sql {
  /** The connection itself, for better-auth. */
  database: Libsql.Database;
  /** The rows of a query whose one column is JSON, and is named `item`. */
  items<T>(query: string, ...values: unknown[]): T[];
}

export interface Store extends Database {
  setting<T>(name: string): T | undefined;
  setSetting(name: string, value: unknown): void;
}

export const dataFolderOf = (dir: string, data = join(dir, ".tagwright")): string => resolve(data);

function connect(data: string, name: string): Libsql.Database {
  const file = join(data, name);
  try {
    mkdirSync(data, { recursive: true, mode: 0o700 });
    closeSync(openSync(file, "a", 0o600));
    return new Libsql(file);
  } catch (error) {
    throw new InputError(`Cannot open ${file}: ${messageOf(error)}. Name another folder with --data.`);
  }
}

/** Several processes may have it open at once. */
export function openDatabase(data: string, name: string, format: number, schema: string): Database {
  const database = connect(data, name);
  const sql = sqlOf(database);
  try {
    sql.exec(
      "PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON",
    );
    sql.transaction(() => {
      const version = sql.value<number>("PRAGMA user_version");
      if (version > format) throw Error("a newer Tagwright wrote it");
      if (!version) sql.exec(`${schema} PRAGMA user_version = ${format}`);
    });
  } catch (error) {
    sql.close();
    throw new InputError(`Cannot use ${join(data, name)}: ${messageOf(error)}. Update Tagwright, or restore a backup.`);
  }
  return {
    ...sql,
    database,
    items: (query, ...values) => sql.json(`SELECT json_group_array(json(item)) FROM (${query})`, ...values),
  };
}

export function openStore(data: string): Store {
  const sql = openDatabase(data, "team.db", FORMAT, SCHEMA);
  return {
    ...sql,
    setting: (name) => JSON.parse(sql.value("SELECT value FROM setting WHERE name = ?", name) ?? "null") ?? undefined,
    setSetting: (name, value) => void sql.run("REPLACE INTO setting VALUES (?, ?)", name, JSON.stringify(value)),
  };
}

/** Keeps a second server out of the data folder. The system lifts SQLite's lock however the process ends. */
export function lockFolder(data: string): () => void {
  const database = connect(data, "server.lock");
  try {
    database.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
  } catch {
    database.close();
    throw new InputError(`Another "tagwright serve" is using ${data}. Stop that one first.`);
  }
  return () => {
    database.exec("ROLLBACK");
    database.close();
  };
}
