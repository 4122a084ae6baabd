import type { Command } from "commander";

export default function addTemplate(program: Command): void {
  program
    .command("template")
    .description("work with the .tpl files of Google Tag Manager's gallery")
    .command("test")
    .description("run templates' own scenarios, with no network")
    .argument("<files...>", "the .tpl files")
    .option("--json", "print the results as JSON")
    .action(async (files: string[], options: { json?: boolean }) => {
      const { testTemplates } = await import("../../testing/gallery/command.js");
      if (!(await testTemplates(files, options))) process.exitCode = 1;
    });
}
