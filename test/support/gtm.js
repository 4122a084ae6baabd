import { parse } from "yaml";
import { importGtm } from "../../src/gtm/index.ts";
import { exportOf } from "./gtm-export.js";
import { project } from "./project.js";

export * from "./gtm-export.js";

/** Imports an export. `tags` has the manifest's tags by name, and `reports` the report's. */
export async function imported(parts) {
  const folder = project({ "export.json": exportOf(parts) });
  const report = await importGtm(folder.path("export.json"), { out: folder.path("out") });
  const manifest = parse(folder.read("out/manifest.yaml"));
  const byName = (list = []) => Object.fromEntries(list.map((each) => [each.name, each]));
  return { folder, report, manifest, tags: byName(manifest.tags), reports: byName(report.tags) };
}
