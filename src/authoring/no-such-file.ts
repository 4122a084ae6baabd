import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, posix } from "node:path";
import { closest } from "./suggest.js";

/** Says that a file is missing, with the one beside it that was most likely meant. `path` is how it was written. */
export function noSuchFile(file: string, path: string): string {
  const folder = dirname(file);
  const name = existsSync(folder) && statSync(folder).isDirectory() && closest(basename(file), readdirSync(folder));
  const mend = name
    ? `Did you mean "${posix.dirname(path)}/${name}"?`
    : "Write its path from the folder of the file that names it.";
  return `there is no file "${path}". ${mend}`;
}
