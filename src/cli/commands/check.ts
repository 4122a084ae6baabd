import type { Command } from "commander";
import { formatProblem, isError } from "../../authoring/problems.js";
import { thousands } from "../../authoring/read/limits.js";

const counted = (count: number, noun: string): string => `${thousands(count)} ${noun}${count === 1 ? "" : "s"}`;

export default function addCheck(program: Command): void {
  program
    .command("check")
    .description("list every problem in a manifest")
    .argument("<manifest>", "a YAML, JSON, CSV, XLSX, TypeScript or JavaScript file")
    .option("--env <name>", "check for this environment only (default: for each one)")
    .option("--json", "print the problems as JSON")
    .action(async (manifest: string, { env, json }: { env?: string; json?: boolean }) => {
      const { checkWhole } = await import("../../build/check.js");
      const { loaded, problems } = await checkWhole(manifest, { env });
      const errors = problems.filter(isError).length;
      const warnings = problems.length - errors;
      process.exitCode = errors ? 1 : 0;
      if (json) return console.log(JSON.stringify({ formatVersion: 1, errors, warnings, problems }, null, 2));

      const summary = problems.length
        ? `${counted(errors, "error")}, ${counted(warnings, "warning")}`
        : `No problems in ${counted(loaded?.manifest.tags.length ?? 0, "tag")}`;
      console.log([...problems.map(formatProblem), summary].join("\n\n"));
    });
}
