import { readFile } from "node:fs/promises";
import { glob } from "tinyglobby";
import { importExport, importSheet, type Upload } from "../../studio/server/imports.js";
import { Workspace } from "../../studio/server/workspace.js";
import { ENV, type NewFile } from "./protocol.js";

/** The jobs that read an upload. They write into their checkout, which is thrown away. Answers are JSON. */

export const readSheet = async (upload: Upload): Promise<string> => JSON.stringify(await importSheet(upload));

/** The files that an export of Google Tag Manager adds or changes. */
export async function readExport(manifest: string, upload: Upload): Promise<{ json: string; files: NewFile[] }> {
  const had = new Set(await glob("**"));
  const workspace = new Workspace(manifest, ENV);
  await workspace.read();
  const imported = await importExport(workspace, upload);
  const files: NewFile[] = [];
  for (const path of await glob("**")) {
    if (path === manifest || !had.has(path)) files.push({ path, bytes: await readFile(path) });
  }
  return { json: JSON.stringify(imported), files };
}
