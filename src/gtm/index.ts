import { lstat } from "node:fs/promises";
import { join } from "node:path";
import { type Files, writeTogether } from "../authoring/files.js";
import { InputError } from "../authoring/problems.js";
import { readExport } from "./export.js";
import { type Report, reportOf } from "./report.js";
import { scenarioFiles } from "./scenarios/index.js";
import { convertAndCheck, filesOf } from "./verify.js";

/**
 * The importer reads in this order, and each part needs only those before it: `export.ts` (the file), `findings.ts`,
 * `references.ts` and `settings.ts` (what every converter works with), `triggers/`, `variables/`, `tags/`,
 * `convert.ts` (the manifest), and then `folders.ts`, `yaml.ts`, `verify.ts`, `scenarios/` and `report.ts`.
 */

export interface ImportOptions {
  /** The folder for the manifest, its modules and the report. */
  out: string;
  /** Replaces files that are there already. */
  force?: boolean;
}

async function refuseToOverwrite(out: string, files: Files): Promise<void> {
  for (const path of files.map(([name]) => join(out, name)).reverse()) {
    if (await lstat(path).catch(() => undefined)) {
      throw new InputError(`${path} exists already. Choose another folder, or add --force to replace it.`);
    }
  }
}

/** Turns an export of Google Tag Manager into a manifest that passes `check`. If it throws, nothing was written. */
export async function importGtm(file: string, { out, force }: ImportOptions): Promise<Report> {
  const conversion = await convertAndCheck(await readExport(file));
  const [scenarios, count] = scenarioFiles(conversion.manifest);
  const report = { ...reportOf(conversion), scenarios: count };
  const files: Files = [["report.json", `${JSON.stringify(report, null, 2)}\n`], ...scenarios, ...filesOf(conversion)];
  if (!force) await refuseToOverwrite(out, files);
  await writeTogether(out, files);
  return report;
}
