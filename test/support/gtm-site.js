import { readdirSync } from "node:fs";
import { imported } from "./gtm.js";
import { vendorSite } from "./vendors.js";

/** Opens a page that runs an export's import, in which every tag must have been converted. */
export async function importedSite(parts, options) {
  const { folder, report, manifest } = await imported(parts);
  const different = report.tags.filter(({ status }) => status !== "converted");
  if (different.length) throw Error(JSON.stringify(different));
  const modules = readdirSync(folder.path("out"), { recursive: true }).filter((name) => /\.(js|tpl)$/.test(name));
  const files = Object.fromEntries(modules.map((name) => [name, folder.read(`out/${name}`)]));
  return vendorSite(manifest.tags, { manifest, files, ...options });
}
