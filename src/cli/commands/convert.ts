import { type Command, Option } from "commander";
import { formatProblem } from "../../authoring/problems.js";

export default function addConvert(program: Command): void {
  program
    .command("convert")
    .description("print a manifest as it was understood, with its includes merged in")
    .argument("<manifest>", "a YAML, JSON, CSV, XLSX, TypeScript or JavaScript file")
    .addOption(new Option("--to <format>", "the format to print").choices(["json", "yaml"]).default("yaml"))
    .action(async (manifest: string, { to }: { to: "json" | "yaml" }) => {
      const { convert } = await import("../../authoring/convert.js");
      const { text, warnings } = await convert(manifest, to);
      for (const warning of warnings) console.error(formatProblem(warning));
      process.stdout.write(text);
    });
}
