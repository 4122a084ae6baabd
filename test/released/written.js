import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { project, ROOT } from "../support/project.js";

export const fixture = (name) => join(import.meta.dirname, "fixtures", name);

/** The manifest of the live release in `release/`. */
export const SITE = fixture("site.yaml");

const archive = brotliDecompressSync(readFileSync(fixture("written.tar.br")));

/**
 * A project, for one test, that holds all that the release wrote and has today's package installed.
 * `soonAfter` is five minutes after the files were written: sessions and stored values have not yet expired.
 */
export function written() {
  const folder = project();
  execFileSync("tar", ["-xf", "-"], { cwd: folder.dir, input: archive });
  mkdirSync(folder.path("node_modules"));
  symlinkSync(ROOT, folder.path("node_modules/tagwright"), "junction");
  const json = (name) => JSON.parse(folder.read(name));
  return { ...folder, json, soonAfter: json("written.json").at + 5 * 60_000 };
}
