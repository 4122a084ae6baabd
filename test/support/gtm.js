import { readdirSync } from "node:fs";
import { parse } from "yaml";
import { importGtm } from "../../src/gtm/index.ts";
import { exportOf } from "./gtm-export.js";
import { project } from "./project.js";
import { vendorSite } from "./vendors.js";

export * from "./gtm-export.js";

/** Imports an export. `tags` has the manifest's tags by name, and `reports` the report's. */
export async function imported(parts) {
  const folder = project({ "export.json": exportOf(parts) });
  const report = await importGtm(folder.path("export.json"), { out: folder.path("out") });
  const manifest = parse(folder.read("out/manifest.yaml"));
  const byName = (list) => Object.fromEntries(list.map((each) => [each.name, each]));
  return { folder, report, manifest, tags: byName(manifest.tags), reports: byName(report.tags) };
}

/** Opens a page that runs an export's import, in which every tag must have been converted. */
export async function importedSite(parts, options) {
  const { folder, report, manifest } = await imported(parts);
  const different = report.tags.filter(({ status }) => status !== "converted");
  if (different.length) throw Error(JSON.stringify(different));
  const modules = readdirSync(folder.path("out"), { recursive: true }).filter((name) => name.endsWith(".js"));
  const files = Object.fromEntries(modules.map((name) => [name, folder.read(`out/${name}`)]));
  return vendorSite(manifest.tags, { manifest, files, ...options });
}
