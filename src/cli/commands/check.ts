import type { Command } from "commander";
import { formatBriefly } from "../../authoring/groups.js";
import { formatProblem, isError } from "../../authoring/problems.js";
import { thousands } from "../../authoring/read/limits.js";

const counted = (count: number, noun: string): string => `${thousands(count)} ${noun}${count === 1 ? "" : "s"}`;

interface Options {
  env?: string;
  json?: boolean;
  all?: boolean;
  kind?: string;
}

export default function addCheck(program: Command): void {
  program
    .command("check")
    .description("list every problem in a manifest")
    .argument("<manifest>", "a YAML, JSON, CSV, XLSX, TypeScript or JavaScript file")
    .option("--env <name>", "check for this environment only (default: for each one)")
    .option("--all", "list each warning (default: one line for a kind that has many)")
    .option("--kind <name>", "list each warning of this kind, and no other")
    .option("--json", "print the problems as JSON")
    .action(async (manifest: string, { env, json, all, kind }: Options) => {
      const { checkWhole } = await import("../../build/check.js");
      const { loaded, problems } = await checkWhole(manifest, { env });
      const errors = problems.filter(isError).length;
      const warnings = problems.length - errors;
      process.exitCode = errors ? 1 : 0;
      if (json) return console.log(JSON.stringify({ formatVersion: 1, errors, warnings, problems }, null, 2));

      const summary = problems.length
        ? `${counted(errors, "error")}, ${counted(warnings, "warning")}`
        : `No problems in ${counted(loaded?.manifest.tags.length ?? 0, "tag")}`;
      const wanted = problems.filter((problem) => !kind || isError(problem) || problem.kind === kind);
      console.log([...(all || kind ? wanted.map(formatProblem) : formatBriefly(wanted)), summary].join("\n\n"));
    });
}
