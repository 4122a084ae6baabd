import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { RELEASE_FORMAT, SERVER_FORMAT } from "../manifest/formats.js";
import type { PageMaker } from "./types.js";

/** Imports a file as it is now. Node keeps a module by its address, and a folder may hold another release by now. */
export async function importAfresh<T>(file: string): Promise<T> {
  const hash = createHash("sha256").update(await readFile(file));
  return import(`${pathToFileURL(file)}?${hash.digest("hex")}`);
}

function refuseNewer(file: string, version: unknown, newest: number): void {
  if (!(Number(version) > newest)) return;
  throw Error(`${file} has format version ${version}, and this Tagwright reads up to ${newest}. Update Tagwright.`);
}

/** The server's part of a release. */
export async function loadPages(folder: string): Promise<PageMaker> {
  const [summary, file] = [resolve(folder, "release.json"), resolve(folder, "server.mjs")];
  const release = await readFile(summary, "utf8")
    .then((text) => JSON.parse(text.trimStart()) as { formatVersion?: unknown } | null)
    .catch(() => null);
  if (!release) {
    throw Error(`${folder} has no readable release.json. Name the folder that "tagwright build --out" wrote to.`);
  }
  refuseNewer(summary, release.formatVersion, RELEASE_FORMAT);
  const { formatVersion, page } = await importAfresh<{ formatVersion?: number; page?: PageMaker }>(file).catch(
    (cause: Error) => {
      throw Error(`Cannot load ${file}: ${cause?.message}. Mend that, and build the release again.`, { cause });
    },
  );
  refuseNewer(file, formatVersion, SERVER_FORMAT);
  if (!page) throw Error(`${file} is damaged. Build the release again.`);
  return page;
}
