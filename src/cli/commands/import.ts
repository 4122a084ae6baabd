import type { Command } from "commander";
import type { ImportOptions } from "../../gtm/index.js";

export default function addImport(program: Command): void {
  program
    .command("import")
    .description("turn another tag manager's container into a manifest")
    .command("gtm")
    .description("turn an export of Google Tag Manager into a manifest, and report what did not come along")
    .argument("<export>", "the JSON file from Admin, Export Container")
    .requiredOption("--out <dir>", "the folder for manifest.yaml, its modules and report.json")
    .option("--force", "replace files that are there already")
    .action(async (file: string, options: ImportOptions) => {
      const { importGtm } = await import("../../gtm/index.js");
      const { formatReport } = await import("../../gtm/report.js");
      console.log(formatReport(await importGtm(file, options), options.out));
    });
}
